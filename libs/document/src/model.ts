/** `[left, top, right, bottom]`, with the origin at the page's top left corner. */
export type Box = [number, number, number, number];

/** A word, or several on one baseline in one style, with no gap wider than a space. */
export interface TextRun {
  /** In logical order, also for right-to-left scripts. */
  text: string;
  /** In points. It spans the font's ascent and descent, not just the ink, wherever the font is known. */
  box: Box;
  /** Font size in points, after scaling. OCR estimates it from the line's height. */
  size: number;
  bold: boolean;
  italic: boolean;
  mono: boolean;
  /** The font's name without its subset prefix, where the source gives one. */
  font?: string;
  /** The colour of its first letter as `0xRRGGBB`, where the source gives one. */
  colour?: number;
  /** How far the text is turned clockwise from upright. */
  angle: 0 | 90 | 180 | 270;
  /** Whether the source has white space between this run and the one before it. */
  spaceBefore: boolean;
  /** The tagged PDF element that holds the run: its role (`H1`, `P`, `TD`, `Artifact`) and its place in tree order. */
  tag?: { role: string; order: number };
  /** It is crossed out. */
  struck?: boolean;
  /** The address that a click on it opens. */
  link?: string;
}

/** What a text layer or Tesseract knows of a page, as a viewer shows it (after /Rotate and the crop box). */
export interface PageGeometry {
  source: 'text_layer' | 'ocr';
  width: number;
  height: number;
  /** In the order the source gives them. */
  runs: TextRun[];
  /** Horizontal and vertical lines, the edges of boxes included. */
  rules: Box[];
  /** Pictures and drawings. */
  figures: Box[];
  /** Small drawn shapes, such as the discs that some producers draw for bullets. */
  marks?: Box[];
}

export type SectionKind = 'paragraph' | 'heading' | 'list_item' | 'table' | 'caption' | 'footnote';

/** Headers, footers, page numbers and margin stamps are in the page's text but yield no section. */
export type BlockKind = SectionKind | 'header' | 'footer' | 'page_number' | 'margin';

/** Words that lead to an address. */
export interface Link {
  url: string;
  /** The words, as they stand in the text. */
  text: string;
  /** About where they start in the text. It only chooses between equal words, so an edit need not keep it exact. */
  start: number;
}

/** A cell's place in its table, counted from 0. */
export interface GridCell {
  row: number;
  column: number;
  rowSpan: number;
  columnSpan: number;
  /** Marks a header outside the header rows, such as a row's label. */
  header: boolean;
  /** In fractions of the page. */
  box: Box | null;
}

/** What Markdown cannot say of a table. It holds no text, so a redacted table keeps nothing in it. */
export interface TableGrid {
  rows: number;
  columns: number;
  headerRows: number;
  /** A place that none of these covers is a plain cell. */
  cells: GridCell[];
  /** The page of each row, once the parts of a table that runs over pages are joined. */
  rowPages?: number[];
}

/** The one page model: the text layer, Tesseract and Claude all yield blocks in reading order. */
export interface Block {
  kind: BlockKind;
  /** Lines joined. A table is a Markdown table. */
  text: string;
  /** In fractions of the page's width and height. */
  box: Box | null;
  /** A heading's level, where the source states it. */
  level: number | null;
  /** The main font size in points, where known. */
  size: number | null;
  /** What the document-wide steps need to know of the block's looks, such as `bold` or `indented`. */
  traits: string[];
  /** A table's spans and boxes. `tableBlock` makes it together with the text. */
  grid?: TableGrid | null;
  links?: Link[];
}

export interface Page {
  number: number;
  /** The PDF's own label for the page. */
  label: string | null;
  blocks: Block[];
}

export interface OutlineEntry {
  title: string;
  level: number;
  page: number | null;
}

/** What a file says of itself. Any of it may be wrong. */
export interface DocumentInfo {
  title: string | null;
  author: string | null;
  keywords: string | null;
  outline: OutlineEntry[];
}

export interface Section {
  value: string;
  kind: SectionKind;
  paragraph_number: number;
  /** Its first line in the document's `text`. */
  line_number: number;
  page_number: number;
  /** The page on which it ends. */
  last_page_number: number;
  empirical_page_number: string | null;
  heading_level: number | null;
  section_name: string | null;
  /** The headings above it, outermost first. The last is `section_name`, so a heading's path ends with itself. */
  section_path: string[];
  /** On the page where it starts, in fractions of the page. */
  bbox: Box | null;
  /** Absent where it has none. */
  links?: Link[];
}

export interface Metadata {
  title: string | null;
  authors: string[];
  abstract: string | null;
  keywords: string[];
  sections_found: string[];
}

export interface ParsedDocument {
  /** Each page's Markdown after a line `--- PDF Page N ---`; a text file as it is. */
  text: string;
  /** Markdown of all that is on each page. */
  pages: { number: number; text: string }[];
  sections: Section[];
  /** The grids of tables, by their sections' `line_number`. */
  grids?: ReadonlyMap<number, TableGrid>;
  metadata: Metadata;
}

export interface ParseOptions {
  /** Shorter paragraphs yield no section. Headings are exempt. Unset, it is 10, and figures and their labels stay. */
  minParagraphLength?: number;
  info?: DocumentInfo;
}
