import { pageNumberIn } from '../text/folios.ts';
import { type Line, lineOf, type Row } from '../page/line.ts';
import { type Passage, passageOf } from '../page/passage.ts';
import { overlapY } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';

export type Edge = 'header' | 'footer';

/** The rows at one edge of a page that space sets apart from the rest. */
export interface Band {
  edge: Edge;
  /** From the edge inwards. */
  rows: Row[];
  lines: Line[];
  /** From the paper's edge to the band's inner side, as a share of the page's height. */
  depth: number;
  /** The space to the next row. */
  gap: number;
  /** The other rows, from the band inwards. */
  body: Row[];
}

/** Running matter has at least this much more space to the body than the body's lines have between them. */
const CLEARANCE = 0.45;
/** Even a long imprint has no more rows than this. */
const MOST_ROWS = 6;
/** In ems: wider than any space between the words of a title. */
const NUMBER_GAP = 0.75;
/** In ems: double spacing does not push the header further off, so the leading counts only up to this. */
const LOOSEST_LEADING = 1.6;

export function bandAt(edge: Edge, rows: readonly Row[], sheet: Sheet): Band | null {
  for (const [at, last] of rows.slice(0, MOST_ROWS).entries()) {
    const next = rows[at + 1];
    const gap = next ? -overlapY(last, next) / Math.min(last.size, sheet.body.size) : Infinity;
    const isNumber = at === 0 && last.lines.some((line) => pageNumberIn(line.text) !== null);
    if (gap < Math.min(sheet.leading, LOOSEST_LEADING) - 1 + (isNumber ? CLEARANCE / 2 : CLEARANCE)) continue;
    const depth = (edge === 'header' ? last.bottom : sheet.height - last.top) / sheet.height;
    const own = rows.slice(0, at + 1);
    // A row without lines stands for a table.
    if (own.some((row) => row.lines.length === 0)) return null;
    return { edge, rows: own, lines: own.flatMap((row) => row.lines), depth, gap, body: rows.slice(at + 1) };
  }
  return null;
}

/** Parts a page number from the running title beside it, where more than a space stands between them. */
export function withNumberApart(passage: Passage): Passage[] {
  const { words = [], mirrored = false } = passage.lines[0] ?? {};
  for (const at of words.length > 2 ? [1, words.length - 1] : []) {
    const gap = (words[at]?.left ?? 0) - (words[at - 1]?.right ?? 0);
    const parts =
      gap > NUMBER_GAP * passage.size
        ? [words.slice(0, at), words.slice(at)].map((part) => lineOf(part, mirrored))
        : [];
    const number = parts.find((line) => pageNumberIn(line.text) !== null);
    if (number)
      return parts.map((line) => passageOf(line === number ? 'page_number' : passage.kind, [line], passage.flags));
  }
  return [passage];
}
