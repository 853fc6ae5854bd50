/** Decides whether the cells that a grid's rules mark out are the table's own. */
import { holdsCentre, type Rect } from '../geometry/rect.ts';
import { type Line, onSameRow, rowsOf } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf, shareOf } from '../statistics.ts';
import { afterBullet, isAmount, isFigure, opensCaption, startsLowerCase } from '../text/cues.ts';
import { type Grid, latticeOf } from './lattice.ts';
import { FREE_LINE } from './records.ts';
import { type Cell, filledCellsOf, type Table, tableFrom } from './table.ts';

/** In ems: a narrower gap within a cell is a stretched space. */
const COLUMN_GAP = 0.8;
/** Where a larger share of the cells' baselines hold text side by side, some columns have no rule. */
const MOST_SPLIT_BASELINES = 0.12;

function hidesColumns(cells: readonly Cell[]): boolean {
  const isSplit = ({ lines }: { lines: Line[] }): boolean =>
    lines.some((line, at) => line.left - (lines[at - 1]?.right ?? Infinity) > COLUMN_GAP * line.size);
  return shareOf(cells.flatMap(rowsOf), isSplit) > MOST_SPLIT_BASELINES;
}

/** So many labels in one cell, each level with the start of other text, are rows without rules. */
const FEWEST_HIDDEN_ROWS = 3;
/** In a table of more rows than this, the rules are those of rows, and a cell with many lines is just that. */
const MOST_BANDS = 4;

function hidesRows(row: readonly Cell[], rows: number): boolean {
  const cells = filledCellsOf(row);
  const starts = (cell: Cell): Line[] =>
    cell.filter((line) => !startsLowerCase(line.text) && !line.text.startsWith('(') && afterBullet(line.text) === null);
  const level = (cell: Cell, lines: readonly Line[]): Line[] =>
    lines.filter((line) => cells.some((other) => other !== cell && starts(other).some((own) => onSameRow(own, line))));
  const stacksFigures = (cell: Cell): boolean =>
    level(
      cell,
      starts(cell).filter((line) => isFigure(line.text)),
    ).length > 1;
  const afterGaps = (cell: Cell): Line[] =>
    cell.filter((line, at) => line.top - (cell[at - 1]?.bottom ?? Infinity) > FREE_LINE * line.size);
  const [labels = [], ...others] = cells;
  const opensRow = (label: Line): boolean =>
    others.length > 0 && others.every((other) => afterGaps(other).some((line) => onSameRow(line, label)));
  return (
    cells.some(stacksFigures) ||
    afterGaps(labels).some(opensRow) ||
    (rows <= MOST_BANDS && labels.length > 0 && level(labels, starts(labels)).length >= FEWEST_HIDDEN_ROWS)
  );
}

/** The first row, the rows that its cells reach into, and the row under each header that spans columns. */
function headerRowsOf(places: readonly Cell[][]): number {
  const isData = (row: readonly Cell[]): boolean => {
    const values = filledCellsOf(row.slice(1));
    return values.length > 0 && shareOf(values, (cell) => cell.every((line) => isFigure(line.text))) > 1 / 2;
  };
  if (isData(places[0] ?? [])) return 0;
  let count = 1;
  for (; count < places.length - 1; count++) {
    const [above, row] = [places[count - 1]!, places[count]!];
    const isParted = above.some((cell, at) => cell === above[at + 1] && row[at] !== row[at + 1]);
    if (!row.some((cell, at) => cell === above[at]) && (!isParted || isData(row))) break;
  }
  return count;
}

/** A list in a frame of one column is a table if it has so many rows, fewer under a bold header, and most have no more lines than this. */
const ONE_COLUMN = { rows: 4, headedRows: 3, lines: 2, share: 0.75 };
/** With a smaller share of places filled, a grid needs a header or labels to be a table that is yet to be filled in. */
const FEWEST_FILLED = 0.4;
/** The share of a header's or a first column's places that are filled. A corner is often empty. */
const LABELLED = 0.6;

/** The boxes of a diagram, which connectors join into one grid, have free space between both rows and columns. */
function areBoxes(cells: readonly string[][]): boolean {
  const hasGap = (filled: boolean[]): boolean =>
    filled.slice(filled.indexOf(true), filled.lastIndexOf(true)).includes(false);
  const columns = (cells[0] ?? []).map((_, at) => cells.some((row) => row[at]));
  return hasGap(columns) && hasGap(cells.map((row) => row.some(Boolean)));
}

function isTabular({ places, cells, filled, records }: Table, grid: Rect, { figures }: Sheet): boolean {
  const [header = []] = cells;
  if (header.length === 1) {
    const isShort = ([cell = []]: Cell[]): boolean => cell.length > 0 && cell.length <= ONE_COLUMN.lines;
    const hasWords = cells.some(([text = '']) => !isAmount(text));
    const isHeaded = places.every(([cell = []], at) => cell.every((line) => line.bold === (at === 0)));
    return (
      places.length >= (isHeaded ? ONE_COLUMN.headedRows : ONE_COLUMN.rows) &&
      hasWords &&
      shareOf(places, isShort) >= ONE_COLUMN.share
    );
  }
  if (places.length < 2 || areBoxes(cells)) return false;
  const isWorded = (text: string | undefined): boolean => !!text && /\p{L}/u.test(text);
  const hasHeader = filledCellsOf(places[0]!).length > 1 && shareOf(header, isWorded) >= LABELLED;
  const hasLabels = shareOf(cells, ([label]) => isWorded(label)) >= LABELLED;
  const pictures = countOf(figures, (figure) => holdsCentre(grid, figure));
  const isFilled = records > 1 && filled + pictures / cells.flat().length >= FEWEST_FILLED;
  return isFilled || ((hasHeader || hasLabels) && (places.length > 2 || (hasHeader && pictures > 0)));
}

/** The table in a grid that has a rule for each row and column, else null. A caption in its frame is left out. */
export function gridTable(grid: Grid, lines: readonly Line[], sheet: Sheet): Table | null {
  const all = latticeOf(grid, lines);
  if (!all) return null;
  const [first, ...others] = filledCellsOf(all[0] ?? []);
  const hasCaption = others.length === 0 && opensCaption(first?.[0]?.text ?? '');
  const places = hasCaption ? all.filter((row) => !row.includes(first!)) : all;
  const table = tableFrom(places, headerRowsOf(places));
  const hasHiddenRows = places.some((row, at) => at >= table.headerRows && hidesRows(row, places.length));
  return !hasHiddenRows && !hidesColumns(filledCellsOf(places.flat())) && isTabular(table, grid, sheet) ? table : null;
}
