import { has, numberSections, type Page, type ParsedDocument, type ParseOptions } from '@pagelake/document';
import { reviewRunningMatter } from './headers-footers/index.ts';
import { reviewHeadings } from './headings/index.ts';
import { metadataOf, withTypes } from './metadata/index.ts';
import { bodySizeOf } from './page/body-size.ts';
import { reviewHyphens, unmendedText } from './paragraphs/index.ts';
import { parseStated } from './parse-stated.ts';
import { draftSections, writeText } from './sections/index.ts';
import { joinTables } from './tables/across-pages.ts';
import { withStrayRows } from './tables/stray-rows.ts';
import { type Vocabulary, vocabularyOf } from './text/hyphens.ts';

/** The document's words, gathered at the first question: many documents split no word, and never ask. */
function lazyVocabularyOf(pages: readonly Page[]): Vocabulary {
  let words: Vocabulary | undefined;
  const texts = pages.values().flatMap((page) => page.blocks.map(unmendedText));
  return { has: (word) => (words ??= vocabularyOf(texts)).has(word) };
}

/** The steps that need a whole document, in order: from the blocks of its pages to its text, sections and metadata. */
export function parsePages(unordered: readonly Page[], { minParagraphLength, info }: ParseOptions): ParsedDocument {
  const given = unordered.toSorted((a, b) => a.number - b.number);
  if (given.some(({ blocks }) => blocks.some((block) => has(block, 'stated')))) {
    return parseStated(given, { minParagraphLength, info });
  }
  const bodySize = bodySizeOf(given);
  const vocabulary = lazyVocabularyOf(given);

  const withHyphens = reviewHyphens(given, vocabulary);
  const withRunningMatter = reviewRunningMatter(withHyphens, bodySize);
  const pages = reviewHeadings(withStrayRows(withRunningMatter), bodySize, info);

  const { lineOf, ...written } = writeText(pages);
  const { drafts, grids } = joinTables(draftSections(pages, lineOf, vocabulary), pages, lineOf);
  const sections = numberSections(drafts, minParagraphLength);
  // Metadata is read from the drafts, since a short paragraph that is no section may be a label or a name.
  const metadata = metadataOf(withTypes(drafts, lineOf), info);
  return { ...written, sections, grids, metadata };
}
