import {
  type Block,
  blockToMarkdown,
  has,
  isRunningMatter,
  leadingLines,
  linesOf,
  numberSections,
  type Page,
  pageMarker,
  type ParsedDocument,
  type ParseOptions,
  type SectionDraft,
  type SectionKind,
  withoutEmphasis,
} from '@pagelake/document';
import { mainSize } from './statistics.ts';
import { barredPageNumberIn, namedPageNumberIn, pageNumberCandidates, pageNumberIn } from './text/folios.ts';
import { joinLines, type Vocabulary, vocabularyOf } from './text/hyphens.ts';
import { carriesOn, isAside, usesIndents } from './paragraphs/continuations.ts';
import { reviewHeadings } from './headings/across-pages.ts';
import { metadataOf } from './metadata/front-matter.ts';
import { inferPageNumbers, type PageNumberClues } from './headers-footers/page-numbers.ts';
import { reviewRunningMatter } from './headers-footers/across-pages.ts';
import { reviewHyphens, unmendedText } from './paragraphs/hyphenation.ts';

/** A paragraph may run on past a page or two of plates. */
const MOST_PAGES_BETWEEN = 2;
const SCRAP_LINES = 3;

const plainText = (block: Block): string => (has(block, 'markdown') ? withoutEmphasis(block.text) : block.text);

function bodySizeOf(pages: readonly Page[]): number {
  const prose = pages.flatMap((page) =>
    page.blocks.filter((block) => block.kind === 'paragraph' || block.kind === 'list_item'),
  );
  return mainSize(prose.flatMap(({ size, text }) => (size === null ? [] : [{ size, text }]))) || Infinity;
}

function cluesOf({ number, label, blocks }: Page): PageNumberClues {
  const running = blocks.filter(isRunningMatter);
  const numbers = running.flatMap((block) => (block.kind === 'page_number' && pageNumberIn(plainText(block))) || []);
  // A year alone in a header is no page number, unless the next page counts on from it.
  const printed = numbers.find((text) => !/^(?:19|20)\d\d$/.test(text));
  const candidates = running.flatMap((block) => pageNumberCandidates(plainText(block)));
  const named = running
    .map(plainText)
    .map((text) => namedPageNumberIn(text) ?? barredPageNumberIn(text))
    .find((text) => text !== null);
  return { number, label, printed: printed ?? named, candidates: [...numbers, ...candidates] };
}

/** Each page's Markdown, and the line of the document's text on which each block starts. */
function writeText(pages: readonly Page[]): Pick<ParsedDocument, 'text' | 'pages'> & { lineOf: Map<Block, number> } {
  const lineOf = new Map<Block, number>();
  let line = 1;
  const written = pages.map(({ number, blocks }) => {
    const parts: string[] = [];
    line++;
    for (const block of blocks) {
      const markdown = blockToMarkdown(block);
      if (markdown === '') continue;
      lineOf.set(block, line + leadingLines(block));
      parts.push(markdown);
      line += markdown.split('\n').length + 1;
    }
    if (parts.length === 0) line++;
    return { number, text: parts.join('\n\n') };
  });
  const text = written.map((page) => `${pageMarker(page.number)}\n${page.text && `${page.text}\n`}`).join('\n');
  return { text, pages: written, lineOf };
}

/** A draft for each block of content, with paragraphs that run over a page break made whole. */
function draftSections(
  pages: readonly Page[],
  lineOf: ReadonlyMap<Block, number>,
  vocabulary: Vocabulary,
): SectionDraft[] {
  const printed = inferPageNumbers(pages.map(cluesOf));
  const indents = usesIndents(pages.flatMap((page) => page.blocks));
  const drafts: { draft: Omit<SectionDraft, 'value'>; parts: string[] }[] = [];
  let open: { end: Block; at: number; parts: string[] } | undefined;
  pages.forEach((page, at) => {
    // Text must not be joined across a page that is missing or could not be read.
    if (page.blocks.length === 0 || pages[at - 1]?.number !== page.number - 1) open = undefined;
    for (const block of page.blocks) {
      const line = lineOf.get(block);
      if (line === undefined || isRunningMatter(block)) continue;
      const isNear = open && open.at < at && at - open.at <= MOST_PAGES_BETWEEN + 1;
      // The scraps of a float are passed over on later pages too, but running text in another size is not.
      const isScrap = isNear && linesOf(block) <= SCRAP_LINES;
      const aside = isAside(block, open && (at - open.at <= 1 || isScrap) ? open.end : undefined);
      if (open && isNear && !aside && carriesOn(open.end, block, indents)) {
        open.parts.push(plainText(block));
        open = { end: block, at, parts: open.parts };
        continue;
      }
      const parts = [plainText(block)];
      const draft = {
        kind: block.kind as SectionKind,
        line_number: line,
        page_number: page.number,
        empirical_page_number: printed[at] ?? null,
        heading_level: block.kind === 'heading' ? block.level : null,
        bbox: block.box,
      };
      drafts.push({ draft, parts });
      if (!aside) open = { end: block, at, parts };
    }
  });
  return drafts.map(({ draft, parts }) => ({
    value: parts.length > 1 ? joinLines(parts, vocabulary) : (parts[0] ?? ''),
    ...draft,
  }));
}

/** The steps that need a whole document: its text, its sections and its metadata from the blocks of its pages. */
export function parsePages(unordered: readonly Page[], { minParagraphLength, info }: ParseOptions): ParsedDocument {
  const given = unordered.toSorted((a, b) => a.number - b.number);
  const bodySize = bodySizeOf(given);
  // Many documents split no word, and never ask.
  let words: Vocabulary | undefined;
  const texts = given.values().flatMap((page) => page.blocks.map(unmendedText));
  const vocabulary: Vocabulary = { has: (word) => (words ??= vocabularyOf(texts)).has(word) };
  const mended = reviewHyphens(given, vocabulary);
  const pages = reviewHeadings(reviewRunningMatter(mended, bodySize), bodySize, info?.outline ?? []);
  const { lineOf, ...written } = writeText(pages);
  const drafts = draftSections(pages, lineOf, vocabulary);
  // Metadata is read before short paragraphs go, since a label or a name may be one.
  return { ...written, sections: numberSections(drafts, minParagraphLength), metadata: metadataOf(drafts, info) };
}
