import type { Block, Page, TableGrid } from '@pagelake/document';

/** The grid of each table, by the line of the document's text on which the table starts. */
export function gridsOf(pages: readonly Page[], lineOf: ReadonlyMap<Block, number>): Map<number, TableGrid> {
  const grids = new Map<number, TableGrid>();
  for (const block of pages.flatMap((page) => page.blocks)) {
    const line = lineOf.get(block);
    if (block.grid && line !== undefined) grids.set(line, block.grid);
  }
  return grids;
}
