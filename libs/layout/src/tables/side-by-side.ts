/** Parts a table from a block that merely stands beside it, as an invoice's address does beside its number and date. */
import { type Line, type Row, rowsOf } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf } from '../statistics.ts';

const orderOf = (line: Line): number => line.order;
const isDrawnBefore = (first: readonly Line[], second: readonly Line[]): boolean =>
  Math.max(...first.map(orderOf)) < Math.min(...second.map(orderOf));

/** Labels with their values, drawn row by row. The values of a table whose labels were drawn first have no labels. */
function isLabelled(lines: readonly Line[]): boolean {
  const rows = rowsOf(lines);
  const isPair = ({ lines: [label, ...values] }: Row): boolean => values.length === 1 && /^\p{L}{2}/u.test(label!.text);
  return (
    countOf(rows, isPair) > Math.max(1, rows.length / 2) &&
    rows.every((row, at) => row.lines.length <= 2 && (at === 0 || isDrawnBefore(rows[at - 1]!.lines, row.lines)))
  );
}

/** A lone line may be a row's label, and bare figures an axis. */
const isText = (lines: readonly Line[]): boolean => lines.length > 1 && lines.some(({ text }) => /\p{L}/u.test(text));

/** Bounds the work. The blocks at the head of a letter or an invoice have fewer lines. */
const MOST_LINES = 60;

/** The lines on each side of a gutter, if the source draws one side whole before the other. Else null. */
export function blocksSideBySide(region: readonly Row[], { noisy }: Sheet): [Line[], Line[]] | null {
  const lines = region.flatMap((row) => row.lines).sort((a, b) => a.left - b.left);
  if (noisy || lines.length > MOST_LINES) return null;
  let edge = -Infinity;
  for (const [at, line] of lines.entries()) {
    if (at > 0 && line.left > edge) {
      const [left, right] = [lines.slice(0, at), lines.slice(at)];
      const areApart = isDrawnBefore(left, right) || isDrawnBefore(right, left);
      if (areApart && [left, right].every(isText) && (isLabelled(right) || isLabelled(left))) return [left, right];
    }
    edge = Math.max(edge, line.right);
  }
  return null;
}
