import type { Box } from '@pagelake/document';
import { inkPatches, inkShare, type Sheet } from './ink.ts';
import { erase, paperShade, rotate, type Raster } from './raster.ts';

/** In letter heights. No stroke of a letter is this long and thin, not even in a heading. */
const MIN_LENGTH = 4;
const MAX_THICKNESS = 0.7;
const MIN_ASPECT = 16;
/** A rule has paper on both sides, unlike a dark streak in a picture. */
const MAX_INK_BESIDE = 0.25;
/** Less than this share of a pale rule is as dark as the print. */
const PALE = 0.4;

/**
 * The horizontal and vertical lines of a level page, which show where a table's cells are, and the page without the
 * vertical ones and the pale ones, which Tesseract would read as bars, brackets and stray figures.
 */
export async function liftRules(sheet: Sheet): Promise<{ rules: Box[]; raster: Raster }> {
  const { raster } = sheet;
  const vertical = horizontalRules({ ...sheet, raster: await rotate(raster, 90) }).map(
    ([left, top, right, bottom]): Box => [top, raster.height - right, bottom, raster.height - left],
  );
  const withFringe = vertical.map(([left, top, right, bottom]): Box => [left - 1, top, right + 1, bottom]);
  // One pass at a lighter shade finds the black rules and the pale ones, which fall into crumbs at the usual shade.
  const lighter = Math.max(sheet.threshold, (sheet.threshold + paperShade(raster)) / 2);
  const level = horizontalRules({ ...sheet, threshold: lighter });
  const pale = level.filter((box) => inkShare(raster, sheet.threshold, box) < PALE * inkShare(raster, lighter, box));
  const crumbs = pale.map(([left, top, right, bottom]): Box => [left - 2, top, right + 2, bottom]);
  return { rules: [...level, ...vertical], raster: erase(raster, [...withFringe, ...crumbs]) };
}

function horizontalRules({ raster, threshold, letterSize }: Sheet): Box[] {
  return inkPatches(raster, threshold, Math.round(MIN_LENGTH * letterSize)).filter(([left, top, right, bottom]) => {
    if (bottom - top > Math.min(MAX_THICKNESS * letterSize, (right - left) / MIN_ASPECT)) return false;
    return [top - 3, bottom + 2].every((y) => inkShare(raster, threshold, [left, y, right, y + 1]) <= MAX_INK_BESIDE);
  });
}
