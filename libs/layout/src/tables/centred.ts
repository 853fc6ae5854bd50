/** Rows whose cells are centred on one level, so that a tall cell starts above its row's label. */
import type { Line, Row } from '../page/line.ts';
import { startsLowerCase } from '../text/cues.ts';
import { type Column, spanOf } from './columns.ts';

/** In ems: how exactly the middles of a row's cells agree. */
const SAME_MIDDLE = 0.15;
/** In ems: the lines of one cell lie no further apart. */
const WIDEST_WRAP = 1.7;
/** In ems: padding parts two rows by at least this much more than the lines of a cell. */
const PADDING = 0.1;
/** In baselines; keeps the work linear. */
const TALLEST_ROW = 15;

interface CentredRow {
  rows: Row[];
  cells: Line[][];
}

/** The fewest baselines from `start` on that hold a label and further cells, all with one middle. */
function centredRowAt(rows: readonly Row[], start: number, columns: readonly Column[]): CentredRow | null {
  for (let end = start + 1; end <= Math.min(rows.length, start + TALLEST_ROW); end++) {
    const own = rows.slice(start, end);
    const byColumn = Map.groupBy(
      own.flatMap((row) => row.lines),
      (line) => spanOf(line, columns)[0],
    );
    const cells = [...byColumn.values()];
    const middles = cells.map((cell) => (cell[0]!.base + cell.at(-1)!.base) / 2);
    const isCentred = Math.max(...middles) - Math.min(...middles) < SAME_MIDDLE * own[0]!.size;
    if (isCentred && byColumn.has(0) && cells.length > 1) return { rows: own, cells };
  }
  return null;
}

/** The lines of each row, or null unless all rows are centred, some have a tall cell, and spacing agrees. */
export function centredRecords(rows: readonly Row[], columns: readonly Column[]): Line[][] | null {
  const records: CentredRow[] = [];
  for (let at = 0; at < rows.length; at += records.at(-1)!.rows.length) {
    const record = centredRowAt(rows, at, columns);
    if (!record) return null;
    records.push(record);
  }
  const tall = records.flatMap(({ cells }) => cells.filter((cell) => cell.length > 1));
  if (tall.length === 0 || tall.some((cell) => startsLowerCase(cell[0]!.text))) return null;
  const wrap = Math.max(...tall.flatMap((cell) => cell.slice(1).map((line, at) => line.base - cell[at]!.base)));
  const { size } = rows[0]!;
  const arePadded = records
    .slice(1)
    .every((record, at) => record.rows[0]!.base - records[at]!.rows.at(-1)!.base > wrap + PADDING * size);
  return arePadded && wrap < WIDEST_WRAP * size ? records.map((own) => own.rows.flatMap((row) => row.lines)) : null;
}
