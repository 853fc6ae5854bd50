import { axisOf, gapBetween, shareLine, type DrawnWord } from './drawn-word.ts';

/** In ems. With less letter spacing, the gap between two words is still no wider than a loose space. */
const LEAST_TRACKING = 0.1;
/** Spacing between two characters may set the columns of a table. */
const FEWEST_LETTERS = 3;
/** In ems: the widest space character, and the gap that is left of one. */
const SPACE = { widest: 0.65, left: 0.45 };

/** The gap that a word leaves between all its letters, in points, or 0. */
function trackingOf({ run, edges }: DrawnWord): number {
  if (!edges || edges.length < 2 * FEWEST_LETTERS || edges[2]! - edges[1]! < LEAST_TRACKING * run.size) return 0;
  const last = edges.at(-2)! - edges.at(-3)!;
  return last < LEAST_TRACKING * run.size || !/^\p{L}/u.test(run.text) ? 0 : Math.max(last, edges[2]! - edges[1]!);
}

/** Letter spacing widens spaces too, until they pass for gutters. This gives the extra room to the words beside them. */
export function closeTrackedSpaces(words: readonly DrawnWord[]): void {
  let tracking = 0;
  words.forEach((word, at) => {
    const next = words[at + 1];
    const own = trackingOf(word);
    // A short word takes the spacing of its neighbours.
    tracking = own || (word.run.text.length < FEWEST_LETTERS ? tracking : 0);
    const widest = next ? Math.max(tracking, trackingOf(next)) : 0;
    if (!next || widest === 0) return;
    const { run } = word;
    const axis = axisOf(run);
    const gap = gapBetween(run, next.run);
    if (!shareLine(word, next) || next.run.box[axis] < run.box[axis] || gap > 2 * widest + SPACE.widest * run.size) {
      tracking = 0;
    } else run.box[axis + 2]! += Math.max(0, gap - SPACE.left * run.size);
  });
}
