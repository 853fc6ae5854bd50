import { sortedBy } from '../statistics.ts';
import type { Passage } from '../page/passage.ts';
import { byLeft, byTop, type Rect } from '../geometry/rect.ts';

/** A passage, or a picture that only takes up room. */
export interface Tile extends Rect {
  passage: Passage | null;
  /** Its first and last place in the order of the source. */
  first: number;
  last: number;
}

/** Bands are gathered into columns only up to so many tiles, which keeps the work on any page near linear. */
export const MOST_TILES = 400;
/** In points: boxes may overlap by this much and still be cut apart. */
export const SLACK = 1.5;

export function cut(tiles: readonly Tile[], across: 'x' | 'y'): Tile[][] {
  const parts: Tile[][] = [];
  let reach = -Infinity;
  let part: Tile[] | undefined;
  for (const tile of sortedBy([...tiles], across === 'x' ? byLeft : byTop)) {
    if ((across === 'x' ? tile.left : tile.top) >= reach - SLACK) parts.push((part = []));
    part?.push(tile);
    reach = Math.max(reach, across === 'x' ? tile.right : tile.bottom);
  }
  return parts;
}

export const textsOf = (tiles: readonly Tile[]): Tile[] => tiles.filter((tile) => tile.passage);
