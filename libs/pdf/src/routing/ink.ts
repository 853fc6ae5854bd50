import type { Box } from '@pagelake/document';
import type { Raster } from '../engine.ts';
import { blots } from './blots.ts';

/** Grey levels by which ink differs from paper. Pencil does; most show-through does not. */
const INK_CONTRAST = 48;
/** Scanners leave shadows along the edges. */
const EDGE = 0.03;
/** A page with more ink than this is not worth a closer look. */
const INKED_SHARE = 0.01;
/** As a share of the page's long side: 1.4 mm on A4, less than a digit and more than dust. */
const SPECK = 0.0047;

/** True for a page of bare paper, dust and edge shadows. */
export function isBlank({ pixels, width, height }: Raster): boolean {
  const paper = median(pixels);
  const [left, top] = [Math.floor(width * EDGE), Math.floor(height * EDGE)];
  const mask = new Uint8Array(pixels.length);
  let inked = 0;
  for (let y = top; y < height - top; y++) {
    for (let at = y * width + left, end = (y + 1) * width - left; at < end; at++) {
      if (Math.abs(pixels[at]! - paper) < INK_CONTRAST) continue;
      mask[at] = 1;
      inked++;
    }
    if (inked > INKED_SHARE * pixels.length) return false;
  }
  const speck = SPECK * Math.max(width, height);
  return inked === 0 || blots(mask, width, 1, 1).every((box) => Math.max(box[2] - box[0], box[3] - box[1]) < speck);
}

// The height of a letter in pixels, on a page rendered at about 100 dpi.
const SMALLEST_LETTER = 4;
const LARGEST_LETTER = 60;
/** Shorter rows turn up by chance in photographs and drawings. */
const LETTERS_IN_A_ROW = 5;

/** Estimates how many letters a grey image shows outside the `known` boxes: upright or turned, dark or light. */
export function countLetters({ pixels, width }: Raster, known: Box[]): number {
  const threshold = splitLevel(pixels);
  const isKnown = ([left, top, right, bottom]: Box): boolean => {
    const [x, y] = [(left + right) / 2, (top + bottom) / 2];
    return known.some((box) => box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3]);
  };
  const [dark, light] = [blots(pixels, width, 0, threshold), blots(pixels, width, threshold + 1, 255)];
  const counts = [dark, light].flatMap((all) => {
    const boxes = known.length > 0 ? all.filter((box) => !isKnown(box)) : all;
    const turned = boxes.map(([left, top, right, bottom]): Box => [top, left, bottom, right]);
    return [lettersInRows(boxes), lettersInRows(turned)];
  });
  return Math.max(...counts);
}

function lettersInRows(boxes: Box[]): number {
  const letters = boxes
    .filter(([left, top, right, bottom]) => {
      const height = bottom - top;
      return height >= SMALLEST_LETTER && height <= LARGEST_LETTER && right - left <= 4 * height;
    })
    .sort((a, b) => a[0] - b[0]);
  let rows: { last: Box; length: number }[] = [];
  const all: typeof rows = [];
  for (const letter of letters) {
    rows = rows.filter(({ last }) => letter[0] - last[2] <= last[3] - last[1]);
    const row = rows.find(({ last }) => continuesRow(last, letter));
    if (row) Object.assign(row, { last: letter, length: row.length + 1 });
    else all.push((rows[rows.length] = { last: letter, length: 1 }));
  }
  return all.reduce((sum, row) => sum + (row.length >= LETTERS_IN_A_ROW ? row.length : 0), 0);
}

/** Neighbouring letters are alike in height, do not overlap, and share a baseline or a top line. */
function continuesRow(a: Box, b: Box): boolean {
  const [low, high] = [Math.min(a[3] - a[1], b[3] - b[1]), Math.max(a[3] - a[1], b[3] - b[1])];
  const offLine = Math.min(Math.abs(a[3] - b[3]), Math.abs(a[1] - b[1]));
  return high <= 2 * low && b[0] >= a[2] - 1 && offLine <= Math.max(1, low / 8);
}

function histogram(pixels: Uint8Array): number[] {
  const counts = Array.from({ length: 256 }, () => 0);
  for (let at = 0; at < pixels.length; at += 7) counts[pixels[at]!]!++;
  return counts;
}

function median(pixels: Uint8Array): number {
  const counts = histogram(pixels);
  let left = counts.reduce((sum, count) => sum + count) / 2;
  return counts.findIndex((count) => (left -= count) <= 0);
}

/** Otsu's threshold: the grey level that best parts ink from paper. */
function splitLevel(pixels: Uint8Array): number {
  const counts = histogram(pixels);
  const total = counts.reduce((sum, count) => sum + count);
  const mass = counts.reduce((sum, count, level) => sum + count * level, 0);
  let [below, massBelow, best, bestSpread] = [0, 0, 127, 0];
  counts.forEach((count, level) => {
    below += count;
    massBelow += count * level;
    const spread = below * (total - below) * (massBelow / below - (mass - massBelow) / (total - below)) ** 2;
    if (spread > bestSpread) [best, bestSpread] = [level, spread];
  });
  return best;
}
