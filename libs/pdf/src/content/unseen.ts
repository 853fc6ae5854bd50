import type { Box, TextRun } from '@pagelake/document';
import { liesOn } from './doubles.ts';
import { area, intersect } from './matrix.ts';

/** When a text operator was drawn, counted from 0, and the bounds of its clipping path. */
export interface Drawing {
  operator: number;
  clip: Box | null;
}

/** A picture or a filled box, with the number of text operators that were drawn before it. */
export interface Cover {
  box: Box;
  after: number;
}

/** A page that shows less of its text than this hides it on purpose, as an OCR layer may, and it is all there is. */
const LEAST_SEEN = 0.1;
/** In points. Smaller text is a speck: equation editors keep their source in it. */
const LEAST_SIZE = 0.5;
/** The share of the words below a cover that must be written over. */
const WRITTEN_OVER = 0.25;
/** These bound the work on pages with thousands of boxes or words. */
const MOST_COVERS = 32;
const MOST_COMPARED = 300;

const lengthOf = (runs: Iterable<TextRun>): number => [...runs].reduce((sum, run) => sum + run.text.length, 0);

/**
 * The words that a viewer does not show, and that would mix with those it does: the rest of a page from which a figure
 * was cropped, a slide template's text under a picture, or what a correction was pasted over.
 */
export function unseenRuns(runs: TextRun[], drawings: Drawing[], covers: Cover[]): Set<TextRun> {
  const last = drawings.reduce((most, { operator }) => Math.max(most, operator), 0);
  const largest = covers
    .filter(({ after }) => after <= last)
    .sort((a, b) => area(b.box) - area(a.box))
    .slice(0, MOST_COVERS);
  const unseen = new Set([
    ...runs.filter(({ size, box }) => size < LEAST_SIZE && area(box) < LEAST_SIZE),
    ...clipped(runs, drawings),
    ...largest.flatMap((cover) => covered(runs, drawings, cover)),
  ]);
  return unseen.size > 0 && lengthOf(unseen) > (1 - LEAST_SEEN) * lengthOf(runs) ? new Set() : unseen;
}

/** Text that is partly seen stays whole, as in a spreadsheet's cell that is too narrow for it. */
function clipped(runs: TextRun[], drawings: Drawing[]): TextRun[] {
  if (drawings.every(({ clip }) => !clip)) return [];
  const seen = new Set(drawings.filter(({ clip }, at) => !clip || intersect(clip, runs[at]!.box)));
  return runs.filter((_, at) => !seen.has(drawings[at]!));
}

/** A cover may be transparent. It is known not to be where other text is written on it, across what lies below. */
function covered(runs: TextRun[], drawings: Drawing[], { box, after }: Cover): TextRun[] {
  const below: TextRun[] = [];
  const above: TextRun[] = [];
  runs.forEach((run, at) => {
    const x = (run.box[0] + run.box[2]) / 2;
    const y = (run.box[1] + run.box[3]) / 2;
    if (x < box[0] || x > box[2] || y < box[1] || y > box[3]) return;
    (drawings[at]!.operator < after ? below : above).push(run);
  });
  // A stamp or a watermark says much less than the text that shows through under it.
  if (below.length === 0 || lengthOf(above) < lengthOf(below) / 2) return [];
  const [sample, others] = [below.slice(0, MOST_COMPARED), above.slice(0, MOST_COMPARED)];
  const writtenOver = sample.filter((run) => others.some((other) => run.text !== other.text && liesOn(run, other)));
  return writtenOver.length >= WRITTEN_OVER * sample.length ? below : [];
}
