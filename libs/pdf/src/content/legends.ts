/** The keys of a chart's legend look like bullets, but each has a colour of its own. */
import type { Box } from '@pagelake/document';
import type { Run } from '@pagelake/layout';

export interface Swatch {
  box: Box;
  colour: number;
}

interface Entry extends Swatch {
  run: Run;
}

/** In points. */
const SWATCH = { least: 3, widest: 30, tallest: 14 };
/** In ems: how far after its key a label starts. */
const LABEL_GAP = 1.5;
/** In points: how exactly the keys of one legend match in size, and line up. Word rounds them to its pixels. */
const ALIKE = 1.2;
/** In ems: how far apart two of them may be, one under the other. */
const ROW_STEP = 3;

export function isSwatch([left, top, right, bottom]: Box): boolean {
  const [width, height] = [right - left, bottom - top];
  return Math.min(width, height) >= SWATCH.least && width <= SWATCH.widest && height <= SWATCH.tallest;
}

function isLabelOf({ box: [, top, right, bottom] }: Swatch, { box, size, angle, text }: Run): boolean {
  const middle = (top + bottom) / 2;
  const gap = box[0] - right;
  return (
    gap > 0 && gap < LABEL_GAP * size && box[1] < middle && middle < box[3] && angle === 0 && /[\p{L}\d]/u.test(text)
  );
}

function areNeighbours({ box: a, run }: Entry, { box: b }: Entry): boolean {
  const [left, top, right, bottom] = a.map((edge, side) => edge - b[side]!) as Box;
  if (Math.abs(left - right) > ALIKE || Math.abs(top - bottom) > ALIKE) return false;
  return Math.abs(top) < ALIKE || (Math.abs(left) < ALIKE && Math.abs(top) < ROW_STEP * run.size);
}

/** Marks the first word after each key. */
export function markKeyed(swatches: readonly Swatch[], runs: readonly Run[]): void {
  if (new Set(swatches.map(({ colour }) => colour)).size < 2) return;
  const entries = swatches.flatMap((swatch) => {
    const run = runs.find((one) => isLabelOf(swatch, one));
    return run ? [{ ...swatch, run }] : [];
  });
  const keys = entries.filter((entry) => {
    const others = entries.filter((other) => other.run !== entry.run && areNeighbours(entry, other));
    return others.length > 0 && others.every(({ colour }) => colour !== entry.colour);
  });
  for (const { run } of keys) run.keyed = true;
}
