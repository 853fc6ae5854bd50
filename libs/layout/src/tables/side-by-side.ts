/** Parts a table from a block that merely stands beside or above it, as an invoice's address and number do. */
import { type Line, type Row, rowsOf } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf } from '../statistics.ts';
import { isFigure } from '../text/cues.ts';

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
function blocksSideBySide(region: readonly Row[]): [Line[], Line[]] | null {
  const lines = region.flatMap((row) => row.lines).sort((a, b) => a.left - b.left);
  if (lines.length > MOST_LINES) return null;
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

const hasDigit = ({ text }: Line): boolean => /\d/.test(text);

/** Labels with numbers or dates. The upper rows of a header have digits in all their cells, or in none. */
function areFields(rows: readonly Row[]): boolean {
  const isField = ({ lines: [label, value] }: Row): boolean => !!value && !hasDigit(label!) && hasDigit(value);
  return isLabelled(rows.flatMap((row) => row.lines)) && countOf(rows, isField) > Math.max(1, rows.length / 2);
}

/** Such blocks have no more rows than this. */
const MOST_ROWS_ABOVE = 10;

/** The lines of each block in a stretch of rows that line up by chance, or null if it is one block. */
export function blocksIn(region: readonly Row[], { noisy }: Sheet): Line[][] | null {
  if (noisy) return null;
  const whole = blocksSideBySide(region);
  if (whole) return whole;
  for (const [at, row] of region.slice(0, MOST_ROWS_ABOVE + 1).entries()) {
    const isHeader =
      row.lines.length > 2 && !row.lines.some(hasDigit) && !!region[at + 1]?.lines.some(({ text }) => isFigure(text));
    if (at < 2 || !isHeader) continue;
    const above = region.slice(0, at);
    const blocks = blocksSideBySide(above) ?? (areFields(above) ? [above.flatMap(({ lines }) => lines)] : null);
    if (blocks) return [...blocks, region.slice(at).flatMap(({ lines }) => lines)];
  }
  return null;
}
