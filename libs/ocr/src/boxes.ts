import type { Block, Box } from '@pagelake/document';

/** The block with its box, and those of its cells, moved by `move`. */
export function withBoxes(block: Block, move: (box: Box) => Box): Block {
  const moved = <T extends { box: Box | null }>(item: T): T => ({ ...item, box: item.box && move(item.box) });
  return { ...moved(block), ...(block.grid && { grid: { ...block.grid, cells: block.grid.cells.map(moved) } }) };
}
