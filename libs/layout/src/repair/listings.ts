import { countOf, splitWhere } from '../statistics.ts';
import { onSameRow, type Word } from '../page/line.ts';

/** In ems: the gaps between the letters of a word in such a listing, the widest beside a bracket, and a space in prose. */
const LETTER_GAP = { least: 0.08, most: 0.22 };
const WIDEST_IN_WORD = 0.4;
/** So many lone letters in a row, on so many rows, show a listing. */
const FEWEST = { letters: 3, rows: 2 };
/** A row with more wide spaces between whole words than this, and no spread letters, is loosely set prose. */
const MOST_SPACES = 3;

const gapOf = (word: Word, previous: Word): number => (word.left - previous.right) / word.size;

function isSpreadPair(word: Word, previous: Word | undefined): boolean {
  if (word.text.length > 1 || previous?.text.length !== 1 || !/^[a-z]{2}$/.test(previous.text + word.text))
    return false;
  const gap = gapOf(word, previous);
  return gap > LETTER_GAP.least && gap < LETTER_GAP.most && onSameRow(previous, word);
}

function hasSpreadWord(row: readonly Word[]): boolean {
  let letters = 1;
  return row.some((word, at) => (letters = isSpreadPair(word, row[at - 1]) ? letters + 1 : 1) >= FEWEST.letters);
}

/** Whole words with ordinary spaces between them, or several with no gap inside any. */
function isProse(row: readonly Word[]): boolean {
  const gaps = row.slice(1).map((word, at) => gapOf(word, row[at] ?? word));
  const partsWords = (gap: number, at: number): boolean =>
    gap > LETTER_GAP.most && /\p{L}{2}$/u.test(row[at]?.text ?? '') && /^\p{L}{2}/u.test(row[at + 1]?.text ?? '');
  if (gaps.some((gap, at) => gap < WIDEST_IN_WORD && partsWords(gap, at))) return true;
  return (
    countOf(gaps, partsWords) > MOST_SPACES && !gaps.some((gap) => gap > LETTER_GAP.least && gap < LETTER_GAP.most)
  );
}

function asCode(row: readonly Word[]): Word[] {
  return splitWhere(row, (word, previous) => gapOf(word, previous) > WIDEST_IN_WORD).flatMap((parts) => {
    const [first] = parts;
    if (!first) return [];
    const text = parts.map((part) => part.text).join('');
    return { ...first, text, right: parts.at(-1)?.right ?? first.right, run: { ...first.run, mono: true } };
  });
}

/** LaTeX's listings spread a proportional face over fixed columns, so that words fall apart. This makes them code again. */
export function withListingsWhole(words: Word[]): Word[] {
  if (countOf(words, (word, at) => isSpreadPair(word, words[at - 1])) < FEWEST.rows * (FEWEST.letters - 1))
    return words;
  const rows = splitWhere(words, (word, previous) => !onSameRow(previous, word));
  const areApart = (row: Word[], above: Word[]): boolean =>
    row.at(-1)?.size !== above.at(-1)?.size || isProse(row) || isProse(above);
  return splitWhere(rows, areApart).flatMap((stretch) =>
    countOf(stretch, hasSpreadWord) >= FEWEST.rows ? stretch.flatMap(asCode) : stretch.flat(),
  );
}
