import type { Box, PageGeometry } from '@pagelake/document';
import type { Rect } from '../geometry/rect.ts';
import type { Word } from './line.ts';

/**
 * The text of one direction, turned upright and, for right-to-left scripts, mirrored. Every later step can then take
 * lines to run from left to right and to follow each other downwards.
 */
export interface Frame {
  width: number;
  height: number;
  mirrored: boolean;
  scanned: boolean;
  words: Word[];
  rules: Rect[];
  figures: Rect[];
  marks: Rect[];
  fromPage(box: Box): Rect;
  /** In points, as the page is shown. */
  toPage(rect: Rect): Box;
}

/** Four decimals place a box to within a tenth of a point. */
const BOX_PRECISION = 1e4;

/** A box in points as fractions of the page, which is how blocks are stored. */
export function fractionsOf(box: Box, { width, height }: PageGeometry): Box {
  const share = (value: number, whole: number): number =>
    Math.round(Math.min(1, Math.max(0, value / whole || 0)) * BOX_PRECISION) / BOX_PRECISION;
  return [share(box[0], width), share(box[1], height), share(box[2], width), share(box[3], height)];
}
