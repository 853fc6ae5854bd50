import type { Box } from '@pagelake/document';
import type { Line, Word } from './scan.ts';
import { inkShare, type Sheet } from './ink.ts';
import type { Raster } from './raster.ts';

/** A dot fills 79% of its box, and a square all of it. */
const BULLET_FILL = 0.62;
const BULLET_CORE_FILL = 0.95;
/** In line heights. Anything smaller is a full stop or dust. */
const MIN_BULLET = 0.18;

/** Adds what Tesseract does not tell: how heavy each word's strokes are, and which "letters" are bullets. */
export function withLooks(lines: Line[], { raster, threshold }: Sheet): Line[] {
  return lines.map((line) => ({
    ...line,
    words: line.words.map((word, index) => ({
      ...word,
      text: index === 0 && line.words.length > 1 && isBullet(word, line, raster, threshold) ? '•' : word.text,
      stroke: strokeWidth(word.box, raster, threshold),
    })),
  }));
}

/** Tesseract's alphabet has no bullet, so it writes ©, ¢, e or = for one. Unlike those, a bullet is solid. */
function isBullet({ text, box }: Word, line: Line, raster: Raster, threshold: number): boolean {
  const [left, top, right, bottom] = box;
  const [width, height] = [right - left, bottom - top];
  const squarish = Math.max(width, height) <= 1.4 * Math.min(width, height);
  if (text.length > 2 || !squarish || height < MIN_BULLET * line.height) return false;
  const core = [left + width / 4, top + height / 4, right - width / 4, bottom - height / 4].map(Math.round) as Box;
  return inkShare(raster, threshold, box) >= BULLET_FILL && inkShare(raster, threshold, core) >= BULLET_CORE_FILL;
}

/** Twice the ink's area over the length of its outline, in pixels. */
function strokeWidth([left, top, right, bottom]: Box, { pixels, width }: Raster, threshold: number): number {
  let area = 0;
  let entries = 0;
  for (let y = top; y < bottom; y++) {
    for (let at = y * width + left; at < y * width + right; at++) {
      if (pixels[at]! > threshold) continue;
      area++;
      // Each stroke is entered once from the left and once from above, which makes half of its outline.
      if (pixels[at - 1]! > threshold) entries++;
      if (pixels[at - width]! > threshold) entries++;
    }
  }
  return Math.round((100 * area) / (entries || 1)) / 100;
}
