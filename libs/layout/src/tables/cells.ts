import { boundsOf } from '../geometry/rect.ts';
import type { Line, Row } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf } from '../statistics.ts';
import { cellsIn, withSignsJoined } from './cell-lines.ts';
import { type Column, columnsOf, spanOf } from './columns.ts';
import { headerDepth, headerOf } from './header.ts';
import { recordsOf } from './records.ts';
import { withRowSpans } from './row-spans.ts';
import { entriesOf } from './statements.ts';
import { type Cell, type Table, tableFrom } from './table.ts';

export interface AlignedTable extends Table {
  columns: Column[];
}

/** In lines. A longer first row is no header, and sorting out its spans would be slow. */
const LARGEST_HEADER = 150;

function rowOf(record: readonly Line[], columns: readonly Column[]): Cell[] {
  const row = Array.from({ length: Math.max(1, columns.length) }, (): Cell => []);
  for (const line of record) row[Math.max(0, spanOf(line, columns)[0])]?.push(line);
  return row;
}

/** Puts each line in its row and column, by how the text lines up. */
export function tableOf(given: readonly Row[], sheet: Sheet): AlignedTable {
  const whole = given.map((row) => ({ ...row, lines: withSignsJoined(row.lines) }));
  const columns = columnsOf(whole, sheet.rules);
  const rows = whole.map((row) => ({ ...row, lines: row.lines.flatMap((line) => cellsIn(line, columns)) }));
  const all = recordsOf(rows, columns, sheet);
  const first = new Set(all[0]);
  const firstRecord = countOf(rows, (row) => row.lines.some((line) => first.has(line)));
  const depth = columns.length > 1 && first.size < LARGEST_HEADER ? headerDepth(rows, columns, firstRecord, sheet) : 0;

  const inHeader = new Set(rows.slice(0, depth).flatMap((row) => row.lines));
  const records =
    entriesOf(rows.slice(depth), columns) ??
    all.map((record) => record.filter((line) => !inHeader.has(line))).filter((record) => record.length > 0);
  const header = headerOf(rows.slice(0, depth), columns, boundsOf(rows), sheet);
  const body = records.map((record) => rowOf(record, columns));
  return { ...tableFrom([...header, ...withRowSpans(body, records, columns, sheet.rules)], header.length), columns };
}
