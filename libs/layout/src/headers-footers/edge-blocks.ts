import { type Block, isRunningMatter, type Page } from '@pagelake/document';

/** A block at the head or foot of a page, which may be running matter. */
export interface EdgeBlock {
  block: Block;
  edge: 'header' | 'footer';
  /** From the page's edge to the block's inner side, as a share of the page's height; null without a box. */
  depth: number | null;
  key: string;
}

/** Running matter is looked for within this share of the page's height from its edge. */
const EDGE = 0.16;
/** Repeats lie at the same height, give or take a scan's shift. */
const SAME_HEIGHT = 0.02;
/** Bounds the comparisons on a page with many small blocks at its edge. */
const MOST_PER_EDGE = 12;
/** This many characters tell blocks apart, however long they are. */
const KEY_LENGTH = 200;

/** The text's letters, with every number alike and none at either end, where page numbers change sides. */
export function keyOf(text: string): string {
  const masked = text.slice(0, KEY_LENGTH).toLowerCase().replace(/\d+/g, '#');
  return masked.replace(/[^\p{L}#]/gu, '').replace(/^#+|#+$/g, '') || '#';
}

function blocksAt(edge: EdgeBlock['edge'], { blocks }: Page): EdgeBlock[] {
  const depthOf = ({ box }: Block): number | null => box && (edge === 'header' ? box[3] : 1 - box[1]);
  const inward = (edge === 'header' ? blocks : blocks.toReversed()).filter((block) => block.kind !== 'margin');
  const firstContent = inward.findIndex((block) => !isRunningMatter(block));
  const outer = inward.every((block) => block.box)
    ? inward
        .filter((block) => (depthOf(block) ?? 1) < EDGE || block.kind === edge)
        .sort((a, b) => (depthOf(a) ?? 0) - (depthOf(b) ?? 0))
    : inward.slice(0, firstContent + 1);
  return outer.slice(0, MOST_PER_EDGE).map((block) => ({ block, edge, depth: depthOf(block), key: keyOf(block.text) }));
}

/** The blocks at each edge of a page, outermost first. */
export function edgeBlocksOf(page: Page): EdgeBlock[] {
  return [...blocksAt('header', page), ...blocksAt('footer', page)];
}

export function atSameHeight(a: EdgeBlock, b: EdgeBlock): boolean {
  return a.edge === b.edge && (a.depth === null || b.depth === null || Math.abs(a.depth - b.depth) < SAME_HEIGHT);
}
