import { type Block, type Box, type SourceCell, tableBlock } from '@pagelake/document';
import { boundsOf, type Rect } from '../geometry/rect.ts';
import { type Line, rowsOf, textOfRow } from '../page/line.ts';
import { type Passage, passageOf } from '../page/passage.ts';
import { countOf, shareOf } from '../statistics.ts';
import { joinLines } from '../text/hyphens.ts';

/** The lines of one cell, in reading order. A cell that spans is the same array in each place that it covers. */
export type Cell = Line[];

export interface Table {
  places: Cell[][];
  headerRows: number;
  /** The text in each place, row by row. */
  cells: string[][];
  /** The share of places that hold text. */
  filled: number;
  /** How many rows have text in several cells. */
  records: number;
}

function textOf(cell: Cell): string {
  const text = cell.length > 1 ? joinLines(rowsOf(cell).map(textOfRow)) : (cell[0]?.text ?? '');
  // Dot leaders carry the eye from a label to its figures, and are no part of the cell.
  return text.replace(/(?<=\w) ?(?:\. ?){4,}$/, '');
}

export const filledCellsOf = (row: readonly Cell[]): Cell[] => [...new Set(row)].filter((cell) => cell.length > 0);

export function tableFrom(places: Cell[][], headerRows: number): Table {
  const texts = new Map([...new Set(places.flat())].map((cell) => [cell, textOf(cell)]));
  const cells = places.map((row) => row.map((cell) => texts.get(cell) ?? ''));
  const records = countOf(places, (row) => filledCellsOf(row).length > 1);
  return { places, headerRows, cells, filled: shareOf(cells.flat(), Boolean), records };
}

/** Those of the page's lines that are in a table, in reading order. Its cells may hold them joined or parted. */
export function linesOfTable({ places }: Table, lines: readonly Line[]): Line[] {
  const words = new Set(places.flat(2).flatMap((line) => line.words));
  return rowsOf(lines.filter((line) => words.has(line.words[0]!))).flatMap((row) => row.lines);
}

/** The passage of a table made of these lines. Its grid's boxes are in the frame's points. */
export function passageOfTable(lines: Line[], { places, cells, headerRows }: Table): Passage {
  const rows = places.map((row, at) =>
    row.flatMap((cell, column): SourceCell[] => {
      if (row[column - 1] === cell || places[at - 1]?.[column] === cell) return [];
      let [rowSpan, columnSpan] = [1, 1];
      while (places[at + rowSpan]?.[column] === cell) rowSpan++;
      while (row[column + columnSpan] === cell) columnSpan++;
      const { left, top, right, bottom } = boundsOf(cell);
      const box = cell.length > 0 ? ([left, top, right, bottom] satisfies Box) : null;
      return [{ text: cells[at]?.[column] ?? '', rowSpan, columnSpan, box }];
    }),
  );
  const { text, grid } = tableBlock(rows, { headerRows });
  return { ...passageOf('table', lines, [], text), grid };
}

/** A table's block with its grid, whose boxes `boxOf` puts on the page. Other blocks stay as they are. */
export function withGrid(block: Block, { grid }: Passage, boxOf: (rect: Rect) => Box): Block {
  if (!grid || block.kind !== 'table') return block;
  const placed = ([left, top, right, bottom]: Box): Box => boxOf({ left, top, right, bottom });
  return {
    ...block,
    grid: { ...grid, cells: grid.cells.map((cell) => ({ ...cell, box: cell.box && placed(cell.box) })) },
  };
}
