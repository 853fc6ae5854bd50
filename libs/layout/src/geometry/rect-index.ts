import { boundsOf, heightOf, type Rect, widthOf } from './rect.ts';

/** No legible page crowds more into one cell. The rest go unseen as neighbours, which keeps every search short. */
const CELL_CAPACITY = 48;
/** Fewer items than this are searched faster without a grid. */
const FEW = 16;
/** Cells this small keep searches short, and still cost little to set up. */
const ITEMS_PER_CELL = 2;
/** A cell's width over its height. */
const FLATNESS = 6;

/** An item with its first cell. All entries have one shape, whatever their items', which keeps the search fast. */
interface Entry<T> extends Rect {
  row: number;
  column: number;
  item: T;
}

/** Finds the rectangles that touch an area without looking at them all. Its cells are wide and flat, as text is. */
export class RectIndex<T extends Rect> {
  readonly #cells: (Entry<T>[] | undefined)[] = [];
  readonly #bounds: Rect;
  readonly #columns: number;
  readonly #rows: number;

  constructor(items: readonly T[]) {
    const bounds = (this.#bounds = boundsOf(items));
    const cells = items.length < FEW ? 1 : items.length / ITEMS_PER_CELL;
    const ideal = Math.sqrt((cells * FLATNESS * (heightOf(bounds) + 1)) / (widthOf(bounds) + 1)) || 1;
    const rows = (this.#rows = Math.max(1, Math.floor(Math.min(ideal, cells))) | 0);
    const columns = (this.#columns = Math.max(1, Math.floor(cells / rows)) | 0);
    for (let at = 0; at < rows * columns; at++) this.#cells.push(undefined);
    for (const item of items) {
      const { left, top, right, bottom } = item;
      const entry = {
        left,
        top,
        right,
        bottom,
        row: rowAt(top, bounds, rows),
        column: columnAt(left, bounds, columns),
        item,
      };
      const lastColumn = columnAt(right, bounds, columns);
      for (let row = entry.row, last = rowAt(bottom, bounds, rows); row <= last; row++) {
        for (let column = entry.column; column <= lastColumn; column++) {
          const cell = this.#cells[row * columns + column];
          if (!cell) this.#cells[row * columns + column] = [entry];
          else if (cell.length < CELL_CAPACITY) cell.push(entry);
        }
      }
    }
  }

  touching({ left, top, right, bottom }: Rect): T[] {
    const found: T[] = [];
    const bounds = this.#bounds;
    const columns = this.#columns;
    const firstRow = rowAt(top, bounds, this.#rows);
    const lastRow = rowAt(bottom, bounds, this.#rows);
    const firstColumn = columnAt(left, bounds, columns);
    const lastColumn = columnAt(right, bounds, columns);
    for (let row = firstRow; row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) {
        const cell = this.#cells[row * columns + column];
        if (!cell) continue;
        for (const entry of cell) {
          if (entry.top > bottom || entry.bottom < top || entry.left > right || entry.right < left) continue;
          const metBefore = (row > firstRow && entry.row < row) || (column > firstColumn && entry.column < column);
          if (!metBefore) found.push(entry.item);
        }
      }
    }
    return found;
  }
}

const rowAt = (y: number, { top, bottom }: Rect, rows: number): number => slot((y - top) / (bottom - top), rows);
const columnAt = (x: number, { left, right }: Rect, columns: number): number =>
  slot((x - left) / (right - left), columns);

function slot(share: number, count: number): number {
  return share > 0 ? (share < 1 ? (share * count) | 0 : count - 1) : 0;
}
