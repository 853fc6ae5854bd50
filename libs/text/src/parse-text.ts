import { numberSections, type ParsedDocument, type ParseOptions, type SectionDraft } from '@pagelake/document';
import { inferPageNumbers, joinLines, metadataOf, vocabularyOf } from '@pagelake/layout';
import { stripFurniture } from './furniture.ts';
import { linesOf } from './lines.ts';
import { markdownPassages } from './markdown.ts';
import { pagesOf, stretchesOf, withEdits, type TextPage } from './pages.ts';
import { plainPassages } from './plain.ts';

export interface TextOptions extends ParseOptions {
  markdown: boolean;
  /** What phase-1 processors made of `splitTextPages(text)`. The document's text is rebuilt from them. */
  editedPages?: readonly TextPage[];
}

/** Sections and metadata of a text with LF line ends. Each `line_number` is a line of the returned `text`. */
export function parseText(text: string, options: TextOptions): ParsedDocument {
  const original = stretchesOf(text);
  const stretches = options.editedPages ? withEdits(original, options.editedPages) : original;
  const whole = stretches.map((stretch) => stretch.opener + stretch.text).join('');
  const pages = stripFurniture(linesOf(stretches));
  const printed = new Map(inferPageNumbers(pages).map((number, index) => [pages[index]!.number, number]));

  const lines = pages.flatMap((page) => page.lines);
  const vocabulary = vocabularyOf(lines.map((line) => line.text));
  const read = options.markdown ? markdownPassages : plainPassages;
  const passages = read(lines, (texts) => joinLines(texts, vocabulary));
  const grids = new Map(passages.flatMap(({ first, grid }) => (grid ? [[first.number, grid] as const] : [])));
  const drafts = passages.map(({ kind, value, first, last = first, level }): SectionDraft => ({
    value,
    kind,
    line_number: first.number,
    page_number: first.page,
    last_page_number: last.page,
    empirical_page_number: printed.get(first.page) ?? null,
    heading_level: level ?? null,
    bbox: null,
  }));
  const sections = numberSections(drafts, options.minParagraphLength);
  return { text: whole, pages: pagesOf(stretches), sections, grids, metadata: metadataOf(sections, options.info) };
}
