// What a benchmark document holds, before any producer sets it.

export interface TableItem {
  kind: 'table';
  caption: string;
  /** Headers over pairs of columns, from the second column on. */
  groups: string[];
  rows: string[][];
  rules: 'grid' | 'horizontal' | 'none';
  /** The columns whose cells wrap. */
  wraps: number[];
  /** All columns but the first are flush right. */
  figures: boolean;
}

export type Item = (
  | { kind: 'heading'; text: string; level: 1 | 2 }
  | { kind: 'paragraph'; text: string; footnote?: string }
  | { kind: 'list'; items: string[]; numbered: boolean }
  | { kind: 'references'; items: string[] }
  | { kind: 'contents'; entries: [title: string, page: number][] }
  | { kind: 'figure'; caption: string }
  | { kind: 'sidebar' | 'quote'; text: string }
  | TableItem
) & {
  /** Across all columns, or on a landscape page of its own. */
  place?: 'wide' | 'turned';
};

export interface Design {
  columns: 1 | 2 | 3;
  font: 'serif' | 'sans';
  size: 10 | 11 | 12;
  leading: number;
  justified: boolean;
  /** Paragraphs are indented, or else have space between them. */
  indented: boolean;
  marginMm: number;
  /** The page number stands beside the header or the footer. */
  numberAt: 'top' | 'bottom';
  /** Bare page numbers that start elsewhere than at 1. */
  folios?: { first: number; roman: boolean };
  /** Each first-level heading starts a page, and is the header of its pages. */
  chapters?: boolean;
}

export interface Source {
  genre: string;
  title: string | null;
  header: string;
  /** In place of `header` on even pages, and on the first page. */
  evenHeader?: string;
  firstHeader?: string;
  footer: string;
  /** What a library adds to each page of a download: up the margin, and under the footer. */
  stamp?: string;
  notice?: string;
  design: Design;
  items: Item[];
}

export const opensChapter = (item: Item | undefined, { chapters }: Design): boolean =>
  !!chapters && item?.kind === 'heading' && item.level === 1;

/** The items in stretches that have the same place, with a new one for each chapter. */
export function stretchesOf({ items, design }: Source): Item[][] {
  const stretches: Item[][] = [];
  items.forEach((item, at) => {
    if (at === 0 || item.place !== items[at - 1]!.place || opensChapter(item, design)) stretches.push([]);
    stretches.at(-1)!.push(item);
  });
  return stretches;
}

const ROMAN_UNITS = ['', 'i', 'ii', 'iii', 'iv', 'v', 'vi', 'vii', 'viii', 'ix'];

/** The number that is printed on a page. */
export function folioOf(page: number, { folios }: Design): string {
  const value = page + (folios?.first ?? 1) - 1;
  return folios?.roman ? 'x'.repeat(Math.floor(value / 10)) + ROMAN_UNITS[value % 10] : String(value);
}
