import type { Box } from '@pagelake/document';
import type { Raster } from '../scan/raster.ts';
import type { Region } from './detect.ts';

/** The height at which the recogniser takes a line. */
export const STRIP_HEIGHT = 48;
/** A longer line is squeezed, which bounds the memory that it takes. It is some 500 characters. */
const MAX_STRIP_WIDTH = 6400;
/** A line that is this many times its height is prose. Book type is wide, and reads better and faster when squeezed. */
const PROSE = { length: 20, squeeze: 0.85 };

/** A region, cut out and laid level. */
export interface Strip extends Raster {
  region: Region;
}

export function stripWidth({ length, height }: Region): number {
  const squeeze = length > PROSE.length * height ? PROSE.squeeze : 1;
  return Math.min(MAX_STRIP_WIDTH, Math.max(1, Math.round((squeeze * STRIP_HEIGHT * length) / height)));
}

export function cutStrip(page: Raster, region: Region): Strip {
  const width = stripWidth(region);
  const [cos, sin] = [Math.cos(region.angle), Math.sin(region.angle)];
  const [stepX, stepY] = [region.length / width, region.height / STRIP_HEIGHT];
  // Large type is averaged over several samples, or thin strokes would fall between them.
  const samples = Math.max(1, Math.round(stepY));
  const pixels = new Uint8Array(width * STRIP_HEIGHT);
  for (let at = 0; at < pixels.length; at++) {
    let sum = 0;
    for (let sample = 0; sample < samples ** 2; sample++) {
      const u = ((at % width) + ((sample % samples) + 0.5) / samples) * stepX - region.length / 2;
      const v = (Math.floor(at / width) + (Math.floor(sample / samples) + 0.5) / samples) * stepY - region.height / 2;
      sum += shadeAt(page, region.x + u * cos - v * sin - 0.5, region.y + u * sin + v * cos - 0.5);
    }
    pixels[at] = Math.round(sum / samples ** 2);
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

/** Bilinear, with the page's edge repeated beyond it. */
function shadeAt({ pixels, width, height }: Raster, atX: number, atY: number): number {
  const x = Math.max(0, Math.min(width - 1, atX));
  const y = Math.max(0, Math.min(height - 1, atY));
  const left = Math.floor(x);
  const right = Math.ceil(x);
  const above = Math.floor(y) * width;
  const below = Math.ceil(y) * width;
  const upper = pixels[above + left]! + (pixels[above + right]! - pixels[above + left]!) * (x - left);
  const lower = pixels[below + left]! + (pixels[below + right]! - pixels[below + left]!) * (x - left);
  return upper + (lower - upper) * (y - Math.floor(y));
}
