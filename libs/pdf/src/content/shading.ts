import type { Box } from '@pagelake/document';

/** A filled rectangle. A `thin` one is a rule in itself. */
export interface Fill {
  box: Box;
  /** As 0xRRGGBB. */
  colour: number;
  thin: boolean;
}

export const PAPER = 0xffffff;
/** In points: how far to each side of an edge the colour is read. A narrower gap between two fills does not show. */
const BESIDE = 0.3;
/** In points: fills are indexed by bands of this height. */
const BAND = 16;
/** Where along an edge the colours are compared. Most of these places must show it. */
const SAMPLES = [0.2, 0.5, 0.8];
/** In points: a shorter edge is the end of a strip, not a border. */
const SHORTEST_EDGE = 4;

function colourReader(fills: readonly Fill[]): (x: number, y: number) => number {
  const bands = new Map<number, Fill[]>();
  for (const fill of fills) {
    for (let band = Math.floor(fill.box[1] / BAND); band <= fill.box[3] / BAND; band++) {
      if (!bands.get(band)?.push(fill)) bands.set(band, [fill]);
    }
  }
  return (x, y) =>
    bands.get(Math.floor(y / BAND))?.findLast(({ box }) => x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3])
      ?.colour ?? PAPER;
}

/**
 * The borders that a reader sees among fills, which are given in the order of painting. Word processors shade one cell
 * with a rectangle for each line and each margin, and the seams between those are no borders. A white line across
 * shading is one.
 */
export function visibleEdges(fills: readonly Fill[]): Box[] {
  const colourAt = colourReader(fills);
  const shows = ([left, top, right, bottom]: Box, differ: (a: number, b: number) => boolean): boolean => {
    const isLevel = right - left >= bottom - top;
    const seen = SAMPLES.filter((share) => {
      const [x, y] = [left + share * (right - left), top + share * (bottom - top)];
      return isLevel
        ? differ(colourAt(x, top - BESIDE), colourAt(x, bottom + BESIDE))
        : differ(colourAt(left - BESIDE, y), colourAt(right + BESIDE, y));
    });
    return seen.length > SAMPLES.length / 2;
  };
  return fills.flatMap(({ box, colour, thin }) => {
    if (thin) return shows(box, (a, b) => a !== colour || b !== colour) ? [box] : [];
    const [left, top, right, bottom] = box;
    const edges: Box[] = [
      [left, top, right, top],
      [left, bottom, right, bottom],
      [left, top, left, bottom],
      [right, top, right, bottom],
    ];
    const isLong = (edge: Box): boolean => edge[2] - edge[0] + edge[3] - edge[1] >= SHORTEST_EDGE;
    return edges.filter((edge) => isLong(edge) && shows(edge, (a, b) => a !== b));
  });
}
