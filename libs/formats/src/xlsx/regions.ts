import type { Block } from '@pagelake/document';
import { blockOf, tableOf, type Cell } from '../blocks.ts';
import type { ReadingOptions } from '../model.ts';
import type { Value } from './cells.ts';

/** A cell that is not empty. A merged one ends at `lastRow` and `lastColumn`. */
export interface Placed extends Value {
  row: number;
  column: number;
  lastRow: number;
  lastColumn: number;
}

type Row = Placed[];

/** Sorts the filled rows of a sheet into tables, and the titles and remarks that stand above, between and below them. */
export function regionBlocks(rows: Row[], options: ReadingOptions): Block[] {
  const regions: (Placed | Row[])[] = [];
  for (const band of bandsOf(rows)) {
    const start = startOfTable(band);
    const open = regions.at(-1);
    if (Array.isArray(open) && start < band.length && carriesOn(open, band[start]!)) {
      for (const row of band) open.push(row);
      continue;
    }
    for (const [cell] of band.slice(0, start)) regions.push(cell!);
    if (start < band.length) regions.push(band.slice(start));
  }
  return regions.flatMap((region) =>
    Array.isArray(region) ? tableBlocks(region, options) : blockOf('paragraph', region),
  );
}

/** Runs of rows with no empty row between them. */
function bandsOf(rows: Row[]): Row[][] {
  const bands: Row[][] = [];
  let reach = -Infinity;
  for (const row of rows) {
    if (row[0]!.row > reach + 1) bands.push([]);
    bands.at(-1)!.push(row);
    for (const cell of row) reach = Math.max(reach, cell.lastRow);
  }
  return bands;
}

/** A cell alone in its row above a table is a title, unless it stands over only the later columns, as their label. */
function startOfTable(band: Row[]): number {
  const first = band.findIndex((row) => row.length > 1);
  if (first < 0) return band.length > 1 && band.slice(1).every(([cell]) => cell!.isFigure) ? 0 : band.length;
  const [above] = band[first - 1] ?? [];
  const left = (band[first + 1] ?? band[first]!)[0]!.column;
  const labelsColumns =
    above && (above.lastRow > above.row || (above.column > left && above.lastColumn > above.column));
  return labelsColumns ? first - 1 : first;
}

/** Empty rows also part the groups of one table. A new table opens with labels where the old one had figures, or in other columns. */
function carriesOn(table: Row[], row: Row): boolean {
  const [header, last] = [table[0]!, table.at(-1)!];
  const end = (cells: Row): number => cells.at(-1)!.lastColumn;
  if (end(row) > Math.max(end(header), end(last)) || end(row) < header[0]!.column) return false;
  if (row.some((cell) => cell.isFigure)) return true;
  return !last.some((cell) => cell.isFigure) && end(row) === end(header);
}

/** Rows and columns without any text are left out. */
function tableBlocks(rows: Row[], options: ReadingOptions): Block[] {
  const columns = [...new Set(rows.flatMap((row) => row.map(({ column }) => column)))].sort((a, b) => a - b);
  options.spend(rows.length * columns.length);
  const coveredUntil = columns.map(() => -1);
  const grid = rows.map((row, at) => {
    const cells = new Map(row.map((cell) => [cell.column, cell]));
    const line: Cell[] = [];
    for (let index = 0; index < columns.length; index++) {
      const cell = cells.get(columns[index]!);
      if (coveredUntil[index]! >= at) continue;
      let [rowSpan, columnSpan] = [1, 1];
      while (cell && (rows[at + rowSpan]?.[0]!.row ?? Infinity) <= cell.lastRow) rowSpan++;
      while (
        cell &&
        (columns[index + columnSpan] ?? Infinity) <= cell.lastColumn &&
        coveredUntil[index + columnSpan]! < at
      )
        columnSpan++;
      coveredUntil.fill(at + rowSpan - 1, index, index + columnSpan);
      line.push(cell ? { text: cell.text, links: cell.links, rowSpan, columnSpan } : EMPTY);
    }
    return line;
  });
  // Under a label that spans columns stands a second row of labels.
  const isGrouped = grid[0]!.some(({ columnSpan = 1 }) => columnSpan > 1) && rows.length > 2;
  return tableOf(grid, options, isGrouped && !rows[1]!.some((cell) => cell.isFigure) ? 2 : 1);
}

const EMPTY: Cell = { text: '' };
