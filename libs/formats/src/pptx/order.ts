import type { Box } from '@pagelake/document';

/** Boxes are often drawn larger than their text, so this share at each edge may overlap a neighbour. */
const SLACK = 0.1;
/** A slide with more shapes is a drawing, and keeps the order of its file. */
const MOST_SHAPES = 200;

/** Cuts a slide at its widest empty band, across or down, and then each side again (a recursive XY cut). */
export function inReadingOrder<T extends { box: Box | undefined }>(shapes: readonly T[]): T[] {
  if (shapes.length < 2 || shapes.length > MOST_SHAPES || shapes.some(({ box }) => !box)) return [...shapes];
  let best: { gap: number; sorted: T[]; at: number } | undefined;
  for (const axis of [1, 0]) {
    const edge = ({ box }: T, share: number): number => box![axis]! + (box![axis + 2]! - box![axis]!) * share;
    const sorted = shapes.toSorted((a, b) => edge(a, SLACK) - edge(b, SLACK));
    let reach = edge(sorted[0]!, 1 - SLACK);
    for (let at = 1; at < sorted.length; at++) {
      const gap = edge(sorted[at]!, SLACK) - reach;
      if (gap > (best?.gap ?? 0)) best = { gap, sorted, at };
      reach = Math.max(reach, edge(sorted[at]!, 1 - SLACK));
    }
  }
  if (!best) return [...shapes];
  return [...inReadingOrder(best.sorted.slice(0, best.at)), ...inReadingOrder(best.sorted.slice(best.at))];
}
