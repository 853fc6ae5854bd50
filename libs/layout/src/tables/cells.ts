import { boundsOf, centreX } from '../geometry/rect.ts';
import type { Line, Row } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf } from '../statistics.ts';
import { withRowsAsDrawn } from './as-drawn.ts';
import { cellsIn, withSignsJoined } from './cell-lines.ts';
import { centredRecords } from './centred.ts';
import { type Column, columnsOf, spanOf } from './columns.ts';
import { headerDepth, headerOf } from './header.ts';
import { recordsOf } from './records.ts';
import { isTypedRule } from './regions.ts';
import { withRowSpans } from './row-spans.ts';
import { entriesOf, opensWithDate } from './statements.ts';
import { type Cell, type Table, tableFrom } from './table.ts';

export interface AlignedTable extends Table {
  columns: Column[];
}

/** In lines. A longer first row is no header, and sorting out its spans would be slow. */
const LARGEST_HEADER = 150;

/** In ems. */
const CENTRED = 3;

const parted = (row: Row, columns: readonly Column[]): Row => ({
  ...row,
  lines: row.lines.flatMap((line) => cellsIn(line, columns)),
});

function rowOf(record: readonly Line[], columns: readonly Column[]): Cell[] {
  const row = Array.from({ length: Math.max(1, columns.length) }, (): Cell => []);
  const [only] = record;
  const [first, last] = only && record.length === 1 ? spanOf(only, columns) : [0, 0];
  if (only && first > 0 && last > first) {
    // A subheading over the figures stands for all their columns if it is centred on them.
    const middle = ((columns[1]?.left ?? 0) + (columns.at(-1)?.right ?? 0)) / 2;
    return Math.abs(centreX(only) - middle) < CENTRED * only.size
      ? row.fill([only], 1)
      : row.fill([only], first, last + 1);
  }
  for (const line of record) row[Math.max(0, spanOf(line, columns)[0])]?.push(line);
  return row;
}

/** Puts each line in its row and column, by how the text lines up. */
export function tableOf(given: readonly Row[], sheet: Sheet): AlignedTable {
  const whole = given.filter((row) => !isTypedRule(row)).map((row) => ({ ...row, lines: withSignsJoined(row.lines) }));
  const columns = columnsOf(whole, sheet.rules);
  const rows = whole.map((row) => parted(row, columns));
  const centred = centredRecords(rows, columns);
  const all = centred ?? withRowsAsDrawn(recordsOf(rows, columns, sheet), columns, sheet);
  const first = new Set(all[0]);
  const firstRecord = countOf(rows, (row) => row.lines.some((line) => first.has(line)));
  const mayHaveHeader =
    columns.length > 1 && first.size < LARGEST_HEADER && !(opensWithDate(rows[0]) && entriesOf(rows, columns));
  const depth = mayHaveHeader ? headerDepth(rows, columns, firstRecord, sheet) : 0;

  const inHeader = new Set(rows.slice(0, depth).flatMap((row) => row.lines));
  const entries = centred ? null : entriesOf(rows.slice(depth), columns);
  const records =
    (entries && withRowsAsDrawn(entries, columns, sheet)) ??
    all.map((record) => record.filter((line) => !inHeader.has(line))).filter((record) => record.length > 0);
  // Heads that span columns blur their edges, so the body's own columns are the better measure.
  const below = depth > 1 ? columnsOf(rows.slice(depth), sheet.rules) : columns;
  const exact = below.length === columns.length ? below : columns;
  const heads = whole.slice(0, depth).map((row) => parted(row, exact));
  const header = headerOf(heads, exact, boundsOf(rows), sheet);
  const body = records.map((record) => rowOf(record, columns));
  return { ...tableFrom([...header, ...withRowSpans(body, records, columns, sheet.rules)], header.length), columns };
}
