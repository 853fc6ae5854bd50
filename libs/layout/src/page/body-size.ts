import type { Page } from '@pagelake/document';
import { mainSize } from '../statistics.ts';

/** The size of a whole document's prose; infinite where no block has a size, so that nothing is larger. */
export function bodySizeOf(pages: readonly Page[]): number {
  const prose = pages.flatMap((page) =>
    page.blocks.filter((block) => block.kind === 'paragraph' || block.kind === 'list_item'),
  );
  return mainSize(prose.flatMap(({ size, text }) => (size === null ? [] : [{ size, text }]))) || Infinity;
}
