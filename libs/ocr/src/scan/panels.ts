import type { Box } from '@pagelake/document';
import { inkPatches, inkShare, type Sheet } from './ink.ts';
import { crop, histogram, type Raster } from './raster.ts';

/** In letter heights: room for a short word, and a margin around it. */
const MIN_PANEL = { width: 4, height: 1.4 };
/** Letters take less of a panel than this leaves them. A drawing or a table's grid has more paper. */
const MIN_DARK_SHARE = 0.62;
/** A panel has one shade, give or take this many levels, over most of its area. A photograph does not. */
const GROUND = { spread: 20, share: 0.55 };
const MIN_LETTERS = 2;
/** In pixels: the blurred border of a panel. */
const FRINGE = 2;

/**
 * The page with its light-on-dark panels, such as the header bands of tables, turned to dark on light. Tesseract would
 * take them for pictures or make letters of their edges. Their upper and lower edges become rules.
 */
export async function invertPanels(sheet: Sheet): Promise<{ raster: Raster; edges: Box[] }> {
  const panels: { box: Box; ground: number }[] = [];
  for (const box of darkAreas(sheet)) {
    const cut = await crop(sheet.raster, box);
    const ground = groundOf(cut, sheet.threshold);
    if (ground !== null && holdsLetters(cut, sheet)) panels.push({ box, ground });
  }
  if (panels.length === 0) return { raster: sheet.raster, edges: [] };
  const pixels = new Uint8Array(sheet.raster.pixels);
  const counts = histogram(sheet.raster).fill(0, 0, sheet.threshold + 1);
  const paper = counts.indexOf(Math.max(...counts));
  for (const { box, ground } of panels) invert(sheet, box, { ground, paper }, pixels);
  const edges = panels.flatMap(({ box: [left, top, right, bottom] }) =>
    [top, bottom].map((y): Box => [left, y, right, y + 1]),
  );
  return { raster: { ...sheet.raster, pixels }, edges };
}

/** Found on a coarse sample of the page, so that a page without any costs next to nothing. */
function darkAreas({ raster, threshold, letterSize }: Sheet): Box[] {
  const step = Math.max(1, Math.round(letterSize / 5));
  const [width, height] = [Math.floor(raster.width / step), Math.floor(raster.height / step)];
  const coarse = { pixels: new Uint8Array(width * height), width, height };
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) coarse.pixels[y * width + x] = raster.pixels[(y * raster.width + x) * step]!;
  }
  // Rules that touch a panel are too thin to count as a part of it, and too long to be held by it.
  const solid = {
    ...coarse,
    pixels: coarse.pixels.map((shade, at) => Math.max(shade, coarse.pixels[at + width] ?? 0)),
  };
  return inkPatches(solid, threshold, 3)
    .map(([left, top, right, bottom]): Box => [left, top, right, Math.min(height, bottom + 1)])
    .filter((box) => inkShare(coarse, threshold, box) >= MIN_DARK_SHARE)
    .map((box) => box.map((edge) => edge * step) as Box)
    .filter(([left, top, right, bottom]) => {
      return right - left >= MIN_PANEL.width * letterSize && bottom - top >= MIN_PANEL.height * letterSize;
    });
}

function groundOf(cut: Raster, threshold: number): number | null {
  const counts = [...histogram(cut)];
  const ground = counts.indexOf(Math.max(...counts.slice(0, threshold + 1)));
  const sum = (part: number[]): number => part.reduce((total, count) => total + count, 0);
  const near = counts.slice(Math.max(0, ground - GROUND.spread), ground + GROUND.spread + 1);
  return sum(near) >= GROUND.share * sum(counts) ? ground : null;
}

function holdsLetters(cut: Raster, { threshold, letterSize }: Sheet): boolean {
  const light = inkPatches({ ...cut, pixels: cut.pixels.map((shade) => 255 - shade) }, 254 - threshold);
  const letters = light.filter(([, top, , bottom]) => top > 0 && bottom < cut.height && bottom - top >= letterSize / 2);
  return letters.length >= MIN_LETTERS;
}

/** Column by column, from the first dark pixel to the last, so that the paper around a slanted panel stays light. */
function invert(
  { raster: { pixels, width, height }, threshold, letterSize }: Sheet,
  [left, top, right, bottom]: Box,
  { ground, paper }: { ground: number; paper: number },
  into: Uint8Array,
): void {
  const reach = Math.ceil(letterSize / 5) + FRINGE;
  for (let x = Math.max(0, left - reach); x < Math.min(width, right + reach); x++) {
    const [from, to] = [Math.max(0, top - reach), Math.min(height - 1, bottom + reach)];
    let [first, last] = [from, to];
    while (first <= to && pixels[first * width + x]! > threshold) first++;
    while (last > first && pixels[last * width + x]! > threshold) last--;
    const atSide = x < left + FRINGE || x >= right - reach;
    for (let y = from; y <= to; y++) {
      const inside = !atSide && y >= first + FRINGE && y <= last - FRINGE;
      const lightness = inside ? (pixels[y * width + x]! - ground) / (paper - ground) : 0;
      into[y * width + x] = paper * (1 - Math.max(0, Math.min(1, lightness)));
    }
  }
}
