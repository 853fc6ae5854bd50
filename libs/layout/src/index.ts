export { metadataOf } from './metadata/front-matter.ts';
export { inferPageNumbers, type PageNumberClues } from './headers-footers/page-numbers.ts';
export { parsePages } from './parse-pages.ts';
export { withEditedText } from './markdown/edit.ts';
export { blocksFromMarkdown } from './markdown/read.ts';
export { layoutPage } from './layout-page.ts';
export {
  afterBullet,
  endsSentence,
  enumeratorOf,
  isCommonSectionName,
  opensCaption,
  startsLowerCase,
} from './text/cues.ts';
export { pageNumberCandidates, pageNumberIn, parseFolio } from './text/folios.ts';
export { joinLines, vocabularyOf } from './text/hyphens.ts';
export { median, quantile } from './statistics.ts';
export { isEnglishWord } from './text/dictionary.ts';
