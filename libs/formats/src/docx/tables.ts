import type { Block } from '@pagelake/document';
import { flattened, tableOf, type Cell } from '../blocks.ts';
import type { ReadingOptions } from '../model.ts';
import { child, descendants, integer, valueOf, type Element } from '../tree.ts';
import { isOn } from './styles.ts';

/** `read` gives the blocks of a cell. */
export function tableBlocks(table: Element, read: (cell: Element) => Block[], options: ReadingOptions): Block[] {
  // Content controls may wrap rows and cells.
  const rows = descendants(table, 'tr').map((row) => ({ row, cells: descendants(row, 'tc') }));
  // A table of one cell is a frame around text.
  if (rows.length === 1 && rows[0]!.cells.length === 1) return read(rows[0]!.cells[0]!);

  let above = new Map<number, Cell>();
  const grid = rows.map(({ row, cells }) => {
    const line: Cell[] = [];
    const starts = new Map<number, Cell>();
    let column = Math.max(0, integer(valueOf(row, 'trPr', 'gridBefore')) ?? 0);
    if (column > 0) line.push({ text: '', columnSpan: column });
    for (const element of cells) {
      const columnSpan = Math.max(1, integer(valueOf(element, 'tcPr', 'gridSpan')) ?? 1);
      const content = flattened(read(element));
      const upper = continues(element, 'vMerge') ? above.get(column) : undefined;
      const left = continues(element, 'hMerge') ? line.at(-1) : undefined;
      if (upper) upper.rowSpan = (upper.rowSpan ?? 1) + 1;
      else if (left) left.columnSpan = (left.columnSpan ?? 1) + columnSpan;
      else if (!continues(element, 'hMerge')) line.push({ ...content, columnSpan });
      const owner = upper ?? (continues(element, 'hMerge') ? undefined : line.at(-1));
      if (owner) starts.set(column, owner);
      column += columnSpan;
    }
    above = starts;
    return line;
  });
  const body = rows.findIndex(({ row }) => !isOn(child(row, 'trPr', 'tblHeader')));
  return tableOf(grid, options, body > 0 ? body : undefined);
}

/** A merged cell is written once for each place that it covers. All but the first continue it. */
function continues(cell: Element, direction: 'vMerge' | 'hMerge'): boolean {
  const merge = child(cell, 'tcPr', direction);
  return merge !== undefined && merge.attributes.val !== 'restart';
}
