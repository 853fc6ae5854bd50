import type { Box } from '@pagelake/document';
import { histogram, type Raster } from './raster.ts';

/** A level page, with what parts its ink from its paper and the usual height of its letters. */
export interface Sheet {
  raster: Raster;
  threshold: number;
  letterSize: number;
}

/** Otsu's threshold: pixels of this shade or darker are ink. */
export function inkThreshold(raster: Raster): number {
  const counts = histogram(raster);
  const total = counts.reduce((sum, count) => sum + count, 0);
  const totalShade = counts.reduce((sum, count, shade) => sum + count * shade, 0);
  let best = { threshold: 0, spread: 0 };
  let dark = 0;
  let darkShade = 0;
  for (let shade = 0; shade < 255; shade++) {
    dark += counts[shade]!;
    darkShade += counts[shade]! * shade;
    const spread = dark * (total - dark) * (darkShade / dark - (totalShade - darkShade) / (total - dark)) ** 2;
    if (spread > best.spread) best = { threshold: shade, spread };
  }
  return best.threshold;
}

/** How much of a box is ink, from 0 to 1. */
export function inkShare({ pixels, width }: Raster, threshold: number, [left, top, right, bottom]: Box): number {
  let ink = 0;
  for (let y = top; y < bottom; y++) for (let x = left; x < right; x++) if (pixels[y * width + x]! <= threshold) ink++;
  return ink / ((right - left) * (bottom - top) || 1);
}

/** In pixels. Smaller marks are dust, dots or halftone, of which a page can have millions. */
const MIN_PATCH = 5;

interface Stretch {
  start: number;
  end: number;
  shape: Shape;
}

interface Shape {
  box: Box;
  mergedInto: Shape | null;
  ended: boolean;
}

/** The box of each patch of touching ink. Ink in stretches shorter than `minStretch` along a row is passed over. */
export function inkPatches({ pixels, width, height }: Raster, threshold: number, minStretch = 1): Box[] {
  const patches: Box[] = [];
  let above: Stretch[] = [];
  // The empty row past the last one ends the shapes that reach the page's foot.
  for (let y = 0; y <= height; y++) {
    const row = y * width;
    const end = y < height ? width : 0;
    const stretches: Stretch[] = [];
    let next = 0;
    for (let x = 0; (x = nextInk(pixels, row + x, row + end, threshold) - row) < end;) {
      const start = x;
      while (x < width && pixels[row + x]! <= threshold) x++;
      if (x - start < minStretch) continue;
      while (next < above.length && above[next]!.end < start) next++;
      let shape: Shape | undefined;
      for (let i = next; i < above.length && above[i]!.start <= x; i++) shape = merge(shape, rootOf(above[i]!.shape));
      if (shape) grow(shape.box, start, y, x, y + 1);
      else shape = { box: [start, y, x, y + 1], mergedInto: null, ended: false };
      stretches.push({ start, end: x, shape });
    }
    for (const stretch of above) {
      const shape = rootOf(stretch.shape);
      const { box } = shape;
      if (box[3] !== y || shape.ended) continue;
      shape.ended = true;
      if (Math.max(box[2] - box[0], box[3] - box[1]) >= MIN_PATCH) patches.push(box);
    }
    above = stretches;
  }
  return patches;
}

/** Most of a page is paper, and this small loop is compiled long before its caller. */
function nextInk(pixels: Uint8Array, from: number, end: number, threshold: number): number {
  while (from < end && pixels[from]! > threshold) from++;
  return from;
}

function rootOf(shape: Shape): Shape {
  let root = shape;
  while (root.mergedInto) root = root.mergedInto;
  if (root !== shape) shape.mergedInto = root;
  return root;
}

function merge(kept: Shape | undefined, other: Shape): Shape {
  if (!kept || kept === other) return other;
  grow(kept.box, ...other.box);
  other.mergedInto = kept;
  return kept;
}

function grow(box: Box, left: number, top: number, right: number, bottom: number): void {
  if (left < box[0]) box[0] = left;
  if (top < box[1]) box[1] = top;
  if (right > box[2]) box[2] = right;
  if (bottom > box[3]) box[3] = bottom;
}
