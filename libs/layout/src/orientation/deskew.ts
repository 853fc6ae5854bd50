import { median, splitWhere } from '../statistics.ts';
import type { Frame } from './frames.ts';
import type { Word } from '../page/line.ts';
import { overlapY } from '../geometry/rect.ts';

/** Typeset words change size between neighbours now and then; those of some OCR layers do so more often than this. */
const WAVERING = 0.3;
/** Lines within this ratio of the page's usual size are taken to have it. */
const SAME_SIZE = 1.22;
const FEWEST_WORDS = 30;
const SAMPLE = 200;

const followsOn = (word: Word, previous: Word): boolean =>
  overlapY(word, previous) > 0 &&
  word.left >= previous.left &&
  word.left - previous.right < 3 * Math.max(word.size, previous.size);

function wavers(words: readonly Word[]): boolean {
  let [pairs, changes] = [0, 0];
  words.forEach((word, at) => {
    const previous = words[at - 1];
    if (!previous || word.text.length < 3 || previous.text.length < 3 || !followsOn(word, previous)) return;
    pairs++;
    if (Math.abs(word.size - previous.size) > 0.01 * word.size) changes++;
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
    return line.map((word) => ({ ...word, size, base, top: base - 0.8 * size, bottom: base + 0.2 * size }));
  });
  return { ...frame, words, scanned: true };
}
