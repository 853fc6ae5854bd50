import type { Box } from '@pagelake/document';
import type { Raster } from '../scan/raster.ts';
import type { Region } from './detect.ts';

/** The height at which the recogniser takes a line. */
export const STRIP_HEIGHT = 48;
/** A longer line is squeezed, which bounds the memory that it takes. It is some 500 characters. */
const MAX_STRIP_WIDTH = 6400;
/** A line that is this many times its height is prose. Book type is wide, and reads better and faster when squeezed. */
const PROSE_LENGTH = 20;
/** The same on a page that is mostly prose, for the ends of its paragraphs. A figure is shorter. */
const SHORT_PROSE_LENGTH = 8;

/** A region, cut out and laid level. */
export interface Strip extends Raster {
  region: Region;
}

/** Tells which of a page's regions are prose. */
export function proseAmong(regions: readonly Region[]): (region: Region) => boolean {
  const isLong = ({ length, height }: Region): boolean => length > PROSE_LENGTH * height;
  const lead = regions.reduce((sum, region) => sum + (isLong(region) ? region.length : -region.length), 0);
  return lead > 0 ? ({ length, height }) => length > SHORT_PROSE_LENGTH * height : isLong;
}

/** `share` is how much of its width the region keeps. */
export function stripWidth({ length, height }: Region, share: number): number {
  return Math.min(MAX_STRIP_WIDTH, Math.max(1, Math.round((share * STRIP_HEIGHT * length) / height)));
}

export function cutStrip(page: Raster, region: Region, width: number): Strip {
  // Large type is averaged over several samples, or thin strokes would fall between them.
  const samples = Math.max(1, Math.round(region.height / STRIP_HEIGHT));
  const [cos, sin] = [Math.cos(region.angle), Math.sin(region.angle)];
  const step = region.length / width / samples;
  const start = (step - region.length) / 2;
  const pixels = new Uint8Array(width * STRIP_HEIGHT);
  const sums = new Float32Array(width);
  for (let row = 0; row < STRIP_HEIGHT; row++) {
    for (let sample = 0; sample < samples; sample++) {
      const v = ((row + (sample + 0.5) / samples) / STRIP_HEIGHT - 0.5) * region.height;
      const [x, y] = [region.x + start * cos - v * sin - 0.5, region.y + start * sin + v * cos - 0.5];
      addShades(page, sums, samples, x, y, step * cos, step * sin);
    }
    for (let column = 0; column < width; column++)
      pixels[row * width + column] = sums[column]! / (samples * samples) + 0.5;
    sums.fill(0);
  }
  return { pixels, width, height: STRIP_HEIGHT, region };
}

/** Where a point of the strip lies on the page. */
export function pointOnPage({ region, width }: Strip, x: number, y: number): [number, number] {
  const [u, v] = [(x / width - 0.5) * region.length, (y / STRIP_HEIGHT - 0.5) * region.height];
  const [cos, sin] = [Math.cos(region.angle), Math.sin(region.angle)];
  return [region.x + u * cos - v * sin, region.y + u * sin + v * cos];
}

export function boxOnPage(strip: Strip, [left, top, right, bottom]: Box): Box {
  const corners = [left, right].flatMap((x) => [top, bottom].map((y) => pointOnPage(strip, x, y)));
  const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)].map(Math.round) as Box;
}

/** Walks along a line, and adds `samples` shades to each sum. Bilinear, with the page's edge repeated beyond it. */
function addShades(
  page: Raster,
  sums: Float32Array,
  samples: number,
  atX: number,
  atY: number,
  dx: number,
  dy: number,
): void {
  const { pixels, width, height } = page;
  for (let column = 0, columns = sums.length; column < columns; column++) {
    for (let sample = 0; sample < samples; sample++, atX += dx, atY += dy) {
      const x = atX < 0 ? 0 : atX > width - 1 ? width - 1 : atX;
      const y = atY < 0 ? 0 : atY > height - 1 ? height - 1 : atY;
      const left = x | 0;
      const top = y | 0;
      const above = top * width + left;
      const below = y > top ? above + width : above;
      const right = x > left ? 1 : 0;
      const upper = pixels[above]! + (pixels[above + right]! - pixels[above]!) * (x - left);
      const lower = pixels[below]! + (pixels[below + right]! - pixels[below]!) * (x - left);
      sums[column]! += upper + (lower - upper) * (y - top);
    }
  }
}
