export { metadataOf } from './metadata/index.ts';
export { inferPageNumbers, type PageNumberClues } from './headers-footers/index.ts';
export { parsePages } from './parse-pages.ts';
export { blocksFromMarkdown, withEditedText } from './markdown/index.ts';
export { blocksFromHtmlTable, htmlTableEnds, opensHtmlTable } from './markdown/html-table.ts';
export { type Doubt, doubtsOf } from './doubt/index.ts';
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
export type { Run } from './page/line.ts';
