import { isLooseAccent, withAccent } from '../text/normalise.ts';
import type { Word } from '../page/line.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import { centreX, overlapY, widthOf } from '../geometry/rect.ts';

/** Letters differ in width, so the one under an accent may be this many places from where an even spread puts it. */
const OFFSETS = [0, 1, -1];
/** In ems: an accent shares this much height with its own word, and less with the line above. */
const LEAST_OVERLAP = 0.4;

function accented(word: Word, accent: Word): string | null {
  const share = (centreX(accent) - word.left) / widthOf(word);
  if (!(share > 0 && share < 1) || overlapY(word, accent) < LEAST_OVERLAP * accent.size) return null;
  const near = OFFSETS.map((offset) => Math.floor(share * word.text.length) + offset);
  const isVowel = (at: number): boolean => /[aeiouı]/i.test(word.text[at] ?? '');
  for (const at of [...near.filter(isVowel), ...near]) {
    const letter = withAccent(word.text[at] ?? '', accent.text);
    if (letter) return word.text.slice(0, at) + letter + word.text.slice(at + 1);
  }
  return null;
}

/** Puts accents that were drawn apart from their word on the letters under them. */
export function withAccentsPlaced(words: Word[]): Word[] {
  const accents = words.filter((word) => isLooseAccent(word.text) && !word.run.mono);
  if (accents.length === 0) return words;
  // The source may give an accent anywhere in its line.
  const index = new RectIndex(words);
  const changed = new Map<Word, Word | null>();
  for (const accent of accents) {
    for (const under of index.touching(accent)) {
      const word = changed.get(under) ?? under;
      const text = accented(word, accent);
      if (!text) continue;
      changed.set(under, { ...word, text }).set(accent, null);
      break;
    }
  }
  return words.filter((word) => changed.get(word) !== null).map((word) => changed.get(word) ?? word);
}
