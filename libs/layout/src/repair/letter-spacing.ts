import { countOf, median, splitWhere } from '../statistics.ts';
import type { Frame } from '../page/frame.ts';
import { onSameRow, type Word } from '../page/line.ts';
import { centreX } from '../geometry/rect.ts';
import { Rules } from '../geometry/rules.ts';

/** In ems. Letters further apart than `widest` stand in columns. Below `marginal`, kerning closes some of the gaps. */
const TRACKING = { least: 0.08, marginal: 0.24, widest: 1.25 };
/** In ems: a space adds at least `least`, and `share` of it, to the gap between letters, and at most `most` to two such gaps. */
const SPACE = { least: 0.16, share: 0.4, most: 0.9 };
/** So many lone letters show letter spacing. Variables are in lower case, so it takes more of those. */
const FEWEST = { capitals: 4, others: 6 };
/** The share of a line's pieces that must be lone characters, and the share of its gaps that must be alike. */
const SHARE = { lone: 0.5, even: 0.5 };
/** In ems: kerning changes a gap by less, and the letters of a grid stand this exactly under each other. */
const KERNING = 0.14;
/** In ems: the next row of a grid is nearer than this. */
const NEXT_ROW = 3;
const PIECE = /^[\p{Lu}\p{Ll}\d&'’.,:;!?()/–—-]+$/u;
const LONE = /^(?:.|f[fil]|.[.,:;!?'’])$/u;
const VOWEL_OR_OTHER_SCRIPT = /[aeiouy]|[^\0-\x7f]/i;

const gapOf = (word: Word, previous: Word): number => (word.left - previous.right) / Math.max(word.size, previous.size);
const isLone = ({ text }: Word): boolean => LONE.test(text);
const gapsOf = (row: readonly Word[]): number[] => row.slice(1).map((word, at) => gapOf(word, row[at]!));

/** Whether letters spell a word, rather than a scale, a row of answers or the days of the week. */
function spellsWord(text: string): boolean {
  const letters = [...text.toLowerCase().replace(/\P{L}/gu, '')];
  const follows = (letter: string, at: number): boolean => letter.charCodeAt(0) - 1 === letters[at - 1]?.charCodeAt(0);
  const isAlphabet = countOf(letters, follows) >= letters.length - 2;
  return new Set(letters).size >= 3 && VOWEL_OR_OTHER_SCRIPT.test(letters.join('')) && !isAlphabet;
}

/** The row as one word with its true spaces, or null if it is not letter-spaced. */
function closed(row: readonly Word[]): Word | null {
  const lone = row.filter(isLone);
  const letters = lone.filter(({ text }) => /\p{L}/u.test(text));
  const inCapitals = letters.every(({ text }) => text === text.toUpperCase());
  if (letters.length < (inCapitals ? FEWEST.capitals : FEWEST.others) || lone.length < SHARE.lone * row.length)
    return null;
  if (!inCapitals && row.some(({ run }) => run.mono || run.italic !== row[0]!.run.italic)) return null;
  const gaps = gapsOf(row);
  // Among short words half of the gaps are spaces, so the lower of two middle gaps is the letters'.
  const tracking = -median(gaps.map((gap) => -gap));
  if (tracking < TRACKING.least || tracking > TRACKING.widest) return null;
  const isSpace = (gap: number, at: number): boolean =>
    isLone(row[at]!) && isLone(row[at + 1]!)
      ? gap > tracking + Math.max(SPACE.least, SPACE.share * tracking)
      : gap > TRACKING.marginal;
  const even = countOf(gaps, (gap, at) => !isSpace(gap, at) && Math.abs(gap - tracking) < KERNING);
  if (even < SHARE.even * gaps.length) return null;
  let at = 0;
  const words = splitWhere(row, () => isSpace(gaps[at]!, at++));
  const textOf = (pieces: readonly Word[]): string => pieces.map((piece) => piece.text).join('');
  if (!words.some((pieces) => pieces.length > 1 && spellsWord(textOf(pieces)))) return null;
  const main = row.reduce((largest, word) => (word.size > largest.size ? word : largest));
  const { left, order } = row[0]!;
  return { ...main, left, order, right: row.at(-1)!.right, text: words.map(textOf).join(' ') };
}

function standsOver(row: readonly Word[], other: readonly Word[] | undefined): boolean {
  const { size, base } = row[0]!;
  if (other?.length !== row.length || Math.abs(other[0]!.base - base) > NEXT_ROW * size) return false;
  return row.every((word, at) => Math.abs(centreX(word) - centreX(other[at]!)) < KERNING * size);
}

/** Whether two neighbours in the source may be pieces of one letter-spaced line. */
function mayJoin(word: Word, previous: Word): boolean {
  if (word.text.length > 2 && previous.text.length > 2) return false;
  const gap = gapOf(word, previous);
  const areLone = isLone(word) && isLone(previous);
  return (
    gap > -KERNING / 2 &&
    gap < (areLone ? 2 * TRACKING.widest + SPACE.most : TRACKING.marginal + SPACE.most / 2) &&
    onSameRow(word, previous) &&
    word.run.struck === previous.run.struck &&
    word.run.link === previous.run.link &&
    PIECE.test(word.text + previous.text)
  );
}

/** Makes one word of "P L A N S  F O R", so that its gaps are taken neither for spaces nor for gutters. */
export function withLetterSpacingClosed(words: Word[], frame: Frame): Word[] {
  const isLetter = (word: Word | undefined): boolean => word?.text.length === 1;
  if (frame.mirrored || !words.some((word, at) => isLetter(word) && isLetter(words[at + 1]) && isLetter(words[at + 2])))
    return words;
  let rules: Rules | undefined;
  const rows = splitWhere(words, (word, previous) => !mayJoin(word, previous)).flatMap((row) => {
    if (row.length < FEWEST.capitals) return [row];
    const widest = 2 * median(gapsOf(row)) + SPACE.most;
    const divided = (rules ??= new Rules(frame.rules));
    return splitWhere(row, (word, previous) => gapOf(word, previous) > widest || divided.divides(previous, word));
  });
  const long = rows.filter((row) => row.length >= FEWEST.capitals);
  const inGrid = new Set(long.filter((row, at) => standsOver(row, long[at - 1]) || standsOver(row, long[at + 1])));
  return rows.flatMap((row) => (row.length >= FEWEST.capitals && !inGrid.has(row) && closed(row)) || row);
}
