import type { Word } from '../page/line.ts';

/** In ems: the room that fixed-width faces give a letter, and how exactly. */
const ADVANCE = { least: 0.45, most: 0.65, slack: 0.008 };
/** Figures are of one width in most faces, so it takes this many different letters to tell. */
const FEWEST = { words: 5, letters: 10 };
/** A word under this length has few letters to share the error in its box, so it gets this many times the slack. */
const SHORT_WORD = { length: 3, slack: 4 };

const advanceOf = ({ left, right, size, text }: Word): number => (right - left) / text.length / size;

/** Not every fixed-width font says that it is one, but all its words take the same room for each letter. */
export function withFixedWidthMarked(words: Word[]): Word[] {
  let marked = words;
  let start = 0;
  for (let at = 1; at <= words.length; at++) {
    const first = words[start];
    const word = words[at];
    if (!first) break;
    const advance = advanceOf(first);
    if (
      word &&
      Math.abs(advanceOf(word) - advance) <
        ADVANCE.slack * (word.text.length < SHORT_WORD.length ? SHORT_WORD.slack : 1)
    )
      continue;
    if (at - start >= FEWEST.words && !first.run.mono && advance > ADVANCE.least && advance < ADVANCE.most) {
      const stretch = words.slice(start, at);
      if (new Set(stretch.flatMap(({ text }) => text.match(/\p{L}/gu) ?? [])).size >= FEWEST.letters) {
        if (marked === words) marked = [...words];
        stretch.forEach((other, offset) => (marked[start + offset] = { ...other, run: { ...other.run, mono: true } }));
      }
    }
    start = at;
  }
  return marked;
}
