import type { Box, TextRun } from '@pagelake/document';
import { RectIndex } from '@pagelake/layout/rect-index';
import { axisOf, markedBetween, type DrawnWord } from './drawn-word.ts';

/** A part of the page to which an annotation gives a meaning: a link, or a strike. */
export interface Zone {
  box: Box;
  marks: Pick<TextRun, 'link' | 'struck'>;
}

/** The areas of an annotation: those of its `QuadPoints`, one for each line, or else its rectangle. */
export function areasOf(quadPoints: ArrayLike<number>, rectangle: Box): Box[] {
  const areas = Array.from({ length: Math.floor(quadPoints.length / 8) }, (_, quad): Box => {
    const [xs, ys] = [0, 1].map((axis) => [0, 2, 4, 6].map((corner) => quadPoints[8 * quad + corner + axis]!));
    return [Math.min(...xs!), Math.min(...ys!), Math.max(...xs!), Math.max(...ys!)];
  });
  return areas.length > 0 ? areas : [rectangle];
}

const rectOf = ([left, top, right, bottom]: Box): Record<'left' | 'top' | 'right' | 'bottom', number> => ({
  left,
  top,
  right,
  bottom,
});

/** Gives each zone's marks to the characters whose middles lie in it. */
export function withZonesMarked(words: DrawnWord[], zones: readonly Zone[]): DrawnWord[] {
  if (zones.length === 0) return words;
  const index = new RectIndex(zones.map((zone) => ({ ...rectOf(zone.box), ...zone })));
  return words.flatMap((word) => {
    const along = axisOf(word.run);
    const across = 1 - along;
    const middle = (word.run.box[across]! + word.run.box[across + 2]!) / 2;
    let parts = [word];
    for (const { box, marks } of index.touching(rectOf(word.run.box))) {
      if (middle < box[across]! || middle > box[across + 2]!) continue;
      parts = parts.flatMap((part) => markedBetween(part, box[along], box[along + 2]!, marks));
    }
    return parts;
  });
}
