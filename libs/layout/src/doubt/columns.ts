import { type Block, type Box, has } from '@pagelake/document';

/** Reading goes back up the page once for each new column, so up to three columns in two bands stay under this. */
const FEWEST_CLIMBS = 5;
/** Blocks of running text lie apart. Two are tangled when this share of the smaller one lies in the other. */
const OVERLAP = 0.3;
const FEWEST_OVERLAPS = 2;
/** Only so many blocks further on are compared, which keeps the work linear. */
const REACH = 4;

const areaOf = ([left, top, right, bottom]: Box): number => Math.max(0, right - left) * Math.max(0, bottom - top);

function overlap(a: Box, b: Box): boolean {
  const shared = areaOf([Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.min(a[2], b[2]), Math.min(a[3], b[3])]);
  return shared > OVERLAP * Math.min(areaOf(a), areaOf(b));
}

/** The reading order jumps about the page, or its blocks lie across each other. */
export function isTangled(body: Block[]): boolean {
  const boxes = body.flatMap((block) => (block.box && !has(block, 'figure') ? [block.box] : []));
  const climbs = boxes.filter((box, at) => at > 0 && box[3] <= boxes[at - 1]![1]).length;
  const overlaps = boxes.filter((box, at) => boxes.slice(at + 1, at + 1 + REACH).some((next) => overlap(box, next)));
  return climbs >= FEWEST_CLIMBS || overlaps.length >= FEWEST_OVERLAPS;
}
