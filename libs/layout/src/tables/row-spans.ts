import type { Line } from '../page/line.ts';
import { boundsOf, centreY, grown, type Rect } from '../geometry/rect.ts';
import { RULE_TOLERANCE, type Rules } from '../geometry/rules.ts';
import { shareOf, splitWhere } from '../statistics.ts';
import { bordersIn, type Column } from './columns.ts';
import type { Cell } from './table.ts';

/** Below these shares of rows and cells, the rules are those of a chart or of pictures in the cells. */
const FEWEST_RULED = 0.8;
const FEWEST_FILLED = 0.55;

/** In a grid, a rule between rows stops short of a cell that spans them. */
export function withRowSpans(
  cells: Cell[][],
  records: readonly Line[][],
  columns: readonly Column[],
  rules: Rules,
): Cell[][] {
  const rows = records.map(boundsOf);
  const table = boundsOf(rows);
  if (rules.vertical.length === 0 || bordersIn(table, rules).length < (columns.length - 1) / 2) return cells;
  // An underline meets no upright.
  const isBorder = (rule: Rect): boolean =>
    rules.verticalIn(grown({ ...rule, right: rule.left }, RULE_TOLERANCE, RULE_TOLERANCE)).length > 0;
  const between = rows.map((row, at) =>
    rules.horizontalIn({ ...table, top: centreY(rows[at - 1] ?? row), bottom: centreY(row) }).filter(isBorder),
  );
  if (
    shareOf(between.slice(1), (borders) => borders.length > 0) < FEWEST_RULED ||
    shareOf(cells.flat(), (cell) => cell.length > 0) < FEWEST_FILLED
  )
    return cells;
  const filled = cells.map((row, at) => ({ row: [...row], above: between[at] ?? [] }));
  columns.forEach((column, at) => {
    const x = (column.left + column.right) / 2;
    const spans = splitWhere(
      filled,
      ({ above }) => above.length === 0 || above.some((rule) => rule.left < x && rule.right > x),
    );
    for (const span of spans) {
      const [cell, another] = span.map(({ row }) => row[at]).filter((own) => own?.length);
      if (cell && !another && !span.some(({ row }) => row[at - 1] === cell || row[at + 1] === cell))
        for (const { row } of span) row[at] = cell;
    }
  });
  return filled.map(({ row }) => row);
}
