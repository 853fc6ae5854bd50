/** Most producers draw a table cell by cell. Where a row has a tall cell, that order shows where the row ends. */
import { boundsOf, overlapY } from '../geometry/rect.ts';
import { type Line, rowsOf } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf, splitWhere } from '../statistics.ts';
import { isFigure } from '../text/cues.ts';
import { type Column, spanOf } from './columns.ts';
import { FREE_LINE } from './records.ts';

/** In ems: the least step back up from one cell to the next, and how far the boxes of two rows may overlap. */
const RISE = 0.4;
const TOUCHING = 0.2;
/** More than a page holds. Rows are compared in pairs, so this bounds the work. */
const MOST_ROWS = 300;

/** The rows with a tall cell, if the source steps back up to a later cell. It would not if it went line by line. */
function tallRowsOf(lines: readonly Line[], columnOf: (line: Line) => number, { rules }: Sheet): Line[][] {
  const inOrder = lines.toSorted((a, b) => a.order - b.order);
  const drawn = splitWhere(inOrder, (line, previous) => columnOf(line) < columnOf(previous));
  const bounds = drawn.map(boundsOf);
  const rises = (row: readonly Line[]): boolean =>
    row.some((line, at) => line.base < (row[at - 1]?.base ?? 0) - RISE * line.size);
  const areParted = (upper: Line, lower: Line): boolean =>
    rules.between(upper, lower).length > 0 ||
    (columnOf(lower) === 0 && lower.top - upper.bottom > FREE_LINE * lower.size);
  // Some authors make several rows of one, with line breaks in its cells.
  const isSeveral = (row: readonly Line[]): boolean =>
    [...Map.groupBy(row, columnOf).values()].some(
      (cell) =>
        countOf(cell, (line) => isFigure(line.text)) > 1 ||
        cell.some((line, at) => at > 0 && areParted(cell[at - 1]!, line)),
    );
  const standsAlone = (row: readonly Line[], at: number): boolean =>
    bounds.every((other, place) => place === at || overlapY(other, bounds[at]!) < TOUCHING * row[0]!.size);
  // Cells that are set at the foot of their row need no step up, if the first of them is the tallest.
  const opensTall = (row: readonly Line[]): boolean =>
    row.length > 2 && columnOf(row[0]!) === columnOf(row[1]!) && columnOf(row[0]!) < columnOf(row.at(-1)!);
  if (drawn.length < 2 || drawn.length > MOST_ROWS || !drawn.some(rises)) return [];
  return drawn.filter((row, at) => (rises(row) || opensTall(row)) && standsAlone(row, at) && !isSeveral(row));
}

/** Corrects the records that spacing and wording gave, wherever the order of the source knows better. */
export function withRowsAsDrawn(records: Line[][], columns: readonly Column[], sheet: Sheet): Line[][] {
  if (sheet.noisy) return records;
  const columnOf = (line: Line): number => spanOf(line, columns)[0];
  const recordOf = new Map(records.flatMap((record) => record.map((line) => [line, record] as const)));
  const tall = tallRowsOf(records.flat(), columnOf, sheet).map((row) => {
    // A subheading is drawn in the same column as the label under it, so the order cannot part the two.
    const top = Math.min(...row.filter((line) => columnOf(line) > columnOf(row[0]!)).map((line) => line.base));
    const isSubheading = (line: Line): boolean =>
      line.base < top && recordOf.get(line)!.every((other) => columnOf(other) === 0);
    return row.filter((line) => !isSubheading(line));
  });
  if (tall.length === 0) return records;
  const moved = new Set(tall.flat());
  return [
    ...tall.map((row) => rowsOf(row).flatMap(({ lines }) => lines)),
    ...records.map((record) => record.filter((line) => !moved.has(line))).filter((record) => record.length > 0),
  ].sort((a, b) => a[0]!.base - b[0]!.base);
}
