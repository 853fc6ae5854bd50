import type { Box } from '@pagelake/document';
import { liesOn } from './doubles.ts';
import { axisOf, type DrawnWord } from './drawn-word.ts';
import { area, intersect } from './matrix.ts';
import type { Replacement } from './replacements.ts';

/** When a text operator was drawn, counted from 0, and the bounds of its clipping path. */
export interface Drawing {
  operator: number;
  clip: Box | null;
  /** It is in a layer that is switched off. */
  switchedOff?: boolean;
  replacement?: Replacement;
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
/** In ems. A line of which a clip shows less, such as the tops of its letters, cannot be read. */
const LEAST_HEIGHT = 0.35;
/** The share of the words below a cover that must be written over. */
const WRITTEN_OVER = 0.25;
/** These bound the work on pages with thousands of boxes or words. */
const MOST_COVERS = 32;
const MOST_COMPARED = 300;

const lengthOf = (words: Iterable<DrawnWord>): number => [...words].reduce((sum, { run }) => sum + run.text.length, 0);

/**
 * The words that a viewer does not show, and that would mix with those it does: a layer that is switched off, the rest
 * of a page from which a figure was cropped, a slide template's text under a picture, or what a correction was pasted over.
 */
export function unseenWords(all: DrawnWord[], covers: Cover[]): Set<DrawnWord> {
  // Text without ink is an OCR layer, which reads the page's picture whether it is switched on or not.
  const isOff = ({ style }: DrawnWord): boolean => !!style.drawing.switchedOff && !style.invisible;
  const off = all.filter(isOff);
  const words = off.length > 0 ? all.filter((word) => !isOff(word)) : all;
  const last = words.reduce((most, { style }) => Math.max(most, style.drawing.operator), 0);
  const largest = covers
    .filter(({ after }) => after <= last)
    .sort((a, b) => area(b.box) - area(a.box))
    .slice(0, MOST_COVERS);
  const unseen = new Set([
    ...words.filter(({ run: { size, box } }) => size < LEAST_SIZE && area(box) < LEAST_SIZE),
    ...words.filter(isClippedAway),
    ...largest.flatMap((cover) => covered(words, cover)),
  ]);
  const hidesAll = unseen.size > 0 && lengthOf(unseen) > (1 - LEAST_SEEN) * lengthOf(words);
  return new Set(hidesAll ? off : [...off, ...unseen]);
}

function isClippedAway({ run, style, cut }: DrawnWord): boolean {
  const clip = cut ?? style.drawing.clip;
  if (!clip) return false;
  const shown = intersect(clip, run.box);
  if (!shown) return true;
  const across = 1 - axisOf(run);
  const height = shown[across + 2]! - shown[across]!;
  return height < LEAST_HEIGHT * Math.min(run.size, clip[across + 2]! - clip[across]!);
}

/** A cover may be transparent. It is known not to be where other text is written on it, across what lies below. */
function covered(words: DrawnWord[], { box, after }: Cover): DrawnWord[] {
  const below: DrawnWord[] = [];
  const above: DrawnWord[] = [];
  for (const word of words) {
    const { run, style } = word;
    const x = (run.box[0] + run.box[2]) / 2;
    const y = (run.box[1] + run.box[3]) / 2;
    if (x < box[0] || x > box[2] || y < box[1] || y > box[3]) continue;
    (style.drawing.operator < after ? below : above).push(word);
  }
  // A stamp or a watermark says much less than the text that shows through under it.
  if (below.length === 0 || lengthOf(above) < lengthOf(below) / 2) return [];
  const [sample, others] = [below.slice(0, MOST_COMPARED), above.slice(0, MOST_COMPARED)];
  const writtenOver = sample.filter(({ run }) =>
    others.some(({ run: other }) => run.text !== other.text && liesOn(run, other)),
  );
  return writtenOver.length >= WRITTEN_OVER * sample.length ? below : [];
}
