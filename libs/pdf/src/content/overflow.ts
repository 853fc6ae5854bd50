import type { Box, TextRun } from '@pagelake/document';
import { axisOf, gapBetween, shareLine, type DrawnWord } from './drawn-word.ts';
import { isRightToLeft } from './right-to-left.ts';

/** In ems. Words further apart are not one cell's text, unless one operator draws them. */
const WIDEST_SPACE = 1;
/** In ems: the padding that a cut word is given inside its clip. */
const INSET = 0.25;

export function isSameClip(a: Box | null, b: Box | null): boolean {
  return a === b || (!!a && !!b && a.every((edge, side) => edge === b[side]));
}

function isOutside({ run, cut }: DrawnWord): boolean {
  const axis = axisOf(run);
  return !!cut && (run.box[axis] >= cut[axis + 2]! || run.box[axis + 2]! <= cut[axis]);
}

/** Whether `hidden` carries on the text of `word`, which is shown or has joined a word that is. */
function carriesOn(hidden: DrawnWord, word: DrawnWord): boolean {
  if (!isOutside(hidden) || !shareLine(hidden, word)) return false;
  if (hidden.style.drawing === word.style.drawing) return true;
  const axis = axisOf(word.run);
  const [start, end] = [word.run.box[axis], word.run.box[axis + 2]!];
  const isUnderClip = word.cut
    ? isSameClip(word.cut, hidden.cut)
    : start >= hidden.cut![axis] && end <= hidden.cut![axis + 2]!;
  return isUnderClip && gapBetween(hidden.run, word.run) < WIDEST_SPACE * word.run.size;
}

/** `hidden` are in order of their distance from `shown`. */
function withHidden(shown: TextRun, hidden: readonly TextRun[], step: 1 | -1): void {
  const axis = axisOf(shown);
  hidden.forEach((run, at) => {
    const nearer = hidden[at - 1] ?? shown;
    const space = (step > 0 ? run : nearer).spaceBefore ? ' ' : '';
    const isAhead = run.box[axis] > shown.box[axis] === shown.angle < 180;
    const isAfter = isAhead !== isRightToLeft(shown.text);
    shown.text = isAfter ? shown.text + space + run.text : run.text + space + shown.text;
  });
}

/**
 * A spreadsheet draws all of a cell's text and clips what does not fit. That text stays whole, but is moved into the
 * last word that shows, so that it does not mix with the cells on which it would lie. Gives the words that remain.
 */
export function withOverflowPulledIn(words: DrawnWord[]): DrawnWord[] {
  if (!words.some((word) => word.cut)) return words;
  const pulled = new Set<DrawnWord>();
  words.forEach((word, at) => {
    if (isOutside(word)) return;
    for (const step of [1, -1] as const) {
      const hidden: DrawnWord[] = [];
      for (let next = at + step; words[next] && !pulled.has(words[next]!); next += step) {
        if (!carriesOn(words[next]!, hidden.at(-1) ?? word)) break;
        hidden.push(words[next]!);
      }
      if (hidden.length === 0) continue;
      for (const one of hidden) pulled.add(one);
      const runs = hidden.map(({ run }) => run);
      withHidden(word.run, runs, step);
      word.edges = null;
    }
  });
  return words.filter((word) => !pulled.has(word));
}

/** Ends a word's box where its clip does. */
export function fitToClip({ run, cut }: DrawnWord): void {
  const axis = axisOf(run);
  if (!cut || run.box[axis] >= cut[axis + 2]! || run.box[axis + 2]! <= cut[axis]) return;
  // Inside the clip, since its edge is also where the cell's border is drawn.
  const inset = Math.min(run.size, cut[axis + 2]! - cut[axis]) * INSET;
  const end = Math.min(run.box[axis + 2]!, cut[axis + 2]! - inset);
  run.box[axis] = Math.min(Math.max(run.box[axis], cut[axis] + inset), end - inset);
  run.box[axis + 2] = Math.max(end, cut[axis] + 2 * inset);
}
