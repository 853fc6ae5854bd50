import { median, splitWhere } from '../statistics.ts';
import type { Frame } from '../page/frame.ts';
import { ASCENT, DESCENT, type Word } from '../page/line.ts';
import { overlapY } from '../geometry/rect.ts';

/** Typeset words change size between neighbours now and then; those of some OCR layers do so more often than this. */
const WAVERING = 0.3;
/** Lines within this ratio of the page's usual size are taken to have it. */
const SAME_SIZE = 1.22;
/** Fewer pairs of neighbours than this show nothing. */
const FEWEST_WORDS = 30;
/** The first words of a page tell as well as all of them. */
const SAMPLE = 200;
/** In ems: a wider gap than this parts two lines on one row. */
const WIDEST_SPACE = 3;
/** Shorter words may be marks or indices, whose size differs in typeset text too. */
const SHORTEST_WORD = 3;
/** Sizes that differ by a smaller share than this differ only by rounding. */
const SIZE_ROUNDING = 0.01;

const followsOn = (word: Word, previous: Word): boolean =>
  overlapY(word, previous) > 0 &&
  word.left >= previous.left &&
  word.left - previous.right < WIDEST_SPACE * Math.max(word.size, previous.size);

function wavers(words: readonly Word[]): boolean {
  let [pairs, changes] = [0, 0];
  words.forEach((word, at) => {
    const previous = words[at - 1];
    if (
      !previous ||
      word.text.length < SHORTEST_WORD ||
      previous.text.length < SHORTEST_WORD ||
      !followsOn(word, previous)
    )
      return;
    pairs++;
    if (Math.abs(word.size - previous.size) > SIZE_ROUNDING * word.size) changes++;
  });
  return pairs >= FEWEST_WORDS && changes > WAVERING * pairs;
}

/** An OCR layer may size and place each word by its own ink. This gives the words of a line one size and baseline. */
export function steadied(frame: Frame): Frame {
  if (frame.scanned || !wavers(frame.words.slice(0, SAMPLE))) return frame;
  const usual = median(frame.words.map((word) => word.size));
  const words = splitWhere(frame.words, (word, previous) => !followsOn(word, previous)).flatMap((line) => {
    const own = median(line.map((word) => word.size));
    const size = own < SAME_SIZE * usual && usual < SAME_SIZE * own ? usual : own;
    const base = median(line.map((word) => word.base));
    return line.map((word) => ({ ...word, size, base, top: base - ASCENT * size, bottom: base + DESCENT * size }));
  });
  return { ...frame, words, scanned: true };
}
