import type { TextRun } from '@pagelake/document';
import { mainSize, median, sortedBy, splitWhere } from '../statistics.ts';
import { isClauseNumber } from '../text/cues.ts';
import { isPlain, normalise, subscripted, superscripted } from '../text/normalise.ts';
import { hasRightToLeft, logicalLine } from './bidi.ts';
import { boundsOf, byLeft, overlapX, type Rect } from '../geometry/rect.ts';

/** Text with a place, a size and a baseline. Distances in the layout code are in ems: multiples of `size`. */
export interface Placed extends Rect {
  size: number;
  base: number;
}

/** A run of a text layer, which may know more of its spaces than OCR can. */
export interface Run extends TextRun {
  /** The page types its spaces, but has none before this run: it was put in its place, as a cell's text is. */
  untyped?: boolean;
  /** It follows one of several small shapes that each have their own colour, as in a chart's legend. */
  keyed?: boolean;
}

export interface Word extends Placed {
  text: string;
  /** Its place in the order of the source. */
  order: number;
  run: Run;
  /** It was set as a stacked fraction. */
  fraction?: boolean;
}

/** Words that are read in one go: a line of one column, or of one table cell. */
export interface Line extends Placed {
  words: Word[];
  text: string;
  order: number;
  bold: boolean;
  italic: boolean;
  mono: boolean;
  /** It starts with a superscript, as a footnote does. */
  raised: boolean;
  mirrored: boolean;
  tag: TextRun['tag'];
}

/** The shares of a word's box that lie above and below its baseline. */
export const ASCENT = 0.8;
export const DESCENT = 0.2;

/** Kerning stays below this; the thinnest spaces lie above it. */
const SPACE = 0.14;
/** A line has a style if this share of its characters do, which allows for a number or a symbol in another. */
const STYLE_SHARE = 0.85;
/** A gap wider than this after a clause's number is a tab. */
const TAB = 0.9;
/** Superscripts and indices have less than this share of their line's size. */
const SCRIPT_SIZE = 0.87;
/** A superscript's baseline is raised by more than this; one that shifts by less than `LEVEL` has not moved. */
const RAISED = 0.15;
const LEVEL = 0.1;
/** Text on one row has baselines within `shift` of each other, and shares `overlap` of the smaller box's height. */
const SAME_ROW = { shift: 0.55, overlap: 0.45 };
/** It takes this many lone letters to show letter spacing, in which a space is this many times the usual gap. */
const LETTER_SPACED = { fewest: 5, space: 1.5 };
/** A gap this wide is a space whatever stands beside it. */
const SURE_SPACE = 2 * SPACE;
/** The furthest that a listing moves a bracket or a comma from its word. */
const NUDGE = 1.5 * SPACE;
/** Words that overlap by more than this are stacked, so a space that the source reports between them is real. */
const STACKED = 0.3;
/** In characters: what is no longer than this may be a variable, and a letter raised after it a power. */
const LONGEST_VARIABLE = 2;
/** In ems: a note's mark follows this closely. One in type of full size is raised by this much; a numerator is higher. */
const MARK = { gap: 0.35, leastRise: 0.25, mostRise: 0.55 };
const FIGURE_END = /\d[.,;:%)\]”’"]*$/;
const STOPS = /^[.,;:%)\]”’"]+$/;
/** Markdown's mark on either side of text that is crossed out. */
export const STRUCK = '~~';
/** Text that hangs directly from one of these has no place of its own in the structure tree. */
const CONTAINERS = new Set(['Document', 'Part', 'Art', 'Sect', 'Div']);

export function onSameRow(a: Placed, b: Placed): boolean {
  if (!(Math.abs(a.base - b.base) <= SAME_ROW.shift * Math.max(a.size, b.size))) return false;
  const { top, bottom } = a;
  return (
    Math.min(bottom, b.bottom) - Math.max(top, b.top) >= SAME_ROW.overlap * Math.min(bottom - top, b.bottom - b.top)
  );
}

function isLetterSpaced(words: readonly Word[]): boolean {
  return (
    words.length >= LETTER_SPACED.fewest &&
    words.every(({ text, run }) => text.length === 1 && !run.italic && !run.struck && /\p{Lu}|\p{Ll}/u.test(text))
  );
}

/** In "T H E  E N D" only the wider gaps are spaces. */
function withoutLetterSpacing(letters: readonly Word[]): string {
  const gaps = letters.map((letter, at) => letter.left - (letters[at - 1]?.right ?? letter.left));
  const space = Math.max(LETTER_SPACED.space * median(gaps.slice(1)), SPACE * (letters[0]?.size ?? 0));
  return letters.map(({ text }, at) => ((gaps[at] ?? 0) > space ? ` ${text}` : text)).join('');
}

const isRaised = (word: Word, previous: Word): boolean =>
  word.size < SCRIPT_SIZE * previous.size && word.base < previous.base - RAISED * previous.size;

/** A power or a note's mark after a figure, which as plain text would make 10³ a hundred and three. */
function isPower(word: Word, figure: Word, previous: Word): boolean {
  const gap = -overlapX(previous, word) / figure.size;
  if (gap > MARK.gap) return false;
  const rise = (figure.base - word.base) / figure.size;
  return (
    isRaised(word, figure) ||
    (word.size <= figure.size && Math.abs(gap) < LEVEL && rise > MARK.leastRise && rise < MARK.mostRise)
  );
}

/** A base or an index after a digit, which as plain text would make 101₂ a thousand and twelve. */
const isBase = (word: Word, previous: Word): boolean =>
  word.size < SCRIPT_SIZE * previous.size &&
  word.base > previous.base + LEVEL * previous.size &&
  Math.abs(overlapX(previous, word)) < LEVEL * previous.size &&
  /\d$/.test(previous.text);

/** TeX takes the minus of a power from another font than its digits, so it is a word of its own. */
const isPowerSign = (word: Word, next: Word | undefined): boolean =>
  word.text === '−' && !!next && /^\d+$/.test(next.text) && Math.abs(next.base - word.base) < LEVEL * word.size;

/** Whether a word ends in a digit, or in a digit and the stops that may stand between a figure and its note's mark. */
const endsFigure = (text: string): boolean => FIGURE_END.test(text);

/** A letter that points from a word to an affiliation or a note, and would otherwise be read as the word's last. */
const isLetterMark = (word: Word, previous: Word): boolean =>
  isRaised(word, previous) &&
  /^[a-h](?:,|$)/.test(word.text) &&
  /\p{L}{2}$/u.test(previous.text) &&
  previous.text.length > LONGEST_VARIABLE;

/** A letter after a variable's lowered index, which would otherwise be read as more of the index. */
const followsIndex = (word: Word, index: Word): boolean =>
  index.run.italic &&
  index.size < SCRIPT_SIZE * word.size &&
  index.base > word.base + LEVEL * word.size &&
  /^\p{L}{2}$/u.test(index.text.slice(-1) + word.text[0]);

function hasSpaceBetween(previous: Word, word: Word, trustSource: boolean): boolean {
  const gap = -overlapX(previous, word) / Math.max(word.size, previous.size);
  if (gap > SURE_SPACE) return true;
  // Without a space, what stands beside a fraction would be read as part of its numerator or denominator.
  if ((word.fraction && /[\p{L}\d]$/u.test(previous.text)) || (previous.fraction && /^[\p{L}\d(]/u.test(word.text)))
    return true;
  // Listings nudge their brackets and commas, but a space in a fixed-width face is as wide as a letter.
  if (
    previous.run.mono &&
    word.run.mono &&
    gap > 0 &&
    gap < NUDGE &&
    /[^\p{L}\d]/u.test(previous.text.slice(-1) + word.text[0])
  )
    return false;
  // Readers of PDF report a space wherever the baseline shifts, as it does after a superscript.
  const isLevel = Math.abs(word.base - previous.base) < LEVEL * word.size;
  if (trustSource && word.run.spaceBefore && word.order === previous.order + 1 && (isLevel || gap < -STACKED))
    return true;
  const turns = /[a-z]$/i.test(previous.text) && hasRightToLeft(word.text[0]!) && /^\p{L}/u.test(word.text);
  // Right-to-left words are met in either order, so a stop at a word's start says nothing there.
  if (!trustSource) return gap > SPACE || turns;
  return isLetterMark(word, previous) || followsIndex(word, previous) || (gap > SPACE && !/^[),.;:]/.test(word.text));
}

/** `mark` is a note's mark at the start of the line, which a space must follow. */
function joinWords(words: readonly Word[], mark: Word | undefined): string {
  let text = '';
  let previous: Word | undefined;
  /** The last word of a figure, while only its marks have come since. */
  let figure: Word | undefined;
  for (const [at, word] of words.entries()) {
    const isMark = !!figure && !!previous && isPower(word, figure, previous);
    const plain = previous && isBase(word, previous) ? subscripted(word.text) : word.text;
    const own = !isMark ? plain : isPowerSign(word, words[at + 1]) ? '⁻' : superscripted(word.text);
    const isSpaced = !!previous && (previous === mark || hasSpaceBetween(previous, word, true));
    if (previous?.run.struck && !word.run.struck) text += STRUCK;
    if (isSpaced) text += ' ';
    if (word.run.struck && !previous?.run.struck) text += STRUCK;
    text += own;
    if (!isMark)
      figure =
        endsFigure(word.text) || (figure?.size === word.size && !isSpaced && STOPS.test(word.text)) ? word : undefined;
    previous = word;
  }
  return previous?.run.struck ? text + STRUCK : text;
}

/** For a line with right-to-left words, or on a page of them. */
function joinBothWays(words: readonly Word[], mark: Word | undefined, mirrored: boolean): string {
  const inOrder = words.map((word, at) => {
    const previous = words[at - 1];
    const isMark = !!previous && /\d/.test(previous.text) && isPower(word, previous, previous);
    const text = isMark ? superscripted(word.text) : word.text;
    const spaced = !!previous && (previous === mark || hasSpaceBetween(previous, word, false));
    return { text: word.run.struck ? STRUCK + text + STRUCK : text, spaced };
  });
  const standing = mirrored
    ? inOrder.map(({ text }, at) => ({ text, spaced: inOrder[at + 1]?.spaced ?? false })).reverse()
    : inOrder;
  return logicalLine(standing, mirrored).replace(/~~( ?)~~/g, '$1');
}

function textOf(words: readonly Word[], mirrored: boolean, raised: boolean): string {
  const mark = raised ? words[0] : undefined;
  if (mirrored) return normalise(joinBothWays(words, mark, true));
  const text = isLetterSpaced(words) ? withoutLetterSpacing(words) : joinWords(words, mark);
  if (isPlain(text)) return text;
  return normalise(hasRightToLeft(text) ? joinBothWays(words, mark, false) : text);
}

/** A line of the words, which are in the order in which they stand. */
export function lineOf(words: Word[], mirrored: boolean): Line {
  const size = mainSize(words);
  let left = Infinity;
  let right = -Infinity;
  let all = 0;
  let bold = 0;
  let italic = 0;
  let mono = 0;
  let order = words[0]?.order ?? 0;
  let main: Word | undefined;
  for (const word of words) {
    const { length } = word.text;
    all += length;
    if (word.run.bold) bold += length;
    if (word.run.italic) italic += length;
    if (word.run.mono) mono += length;
    if (word.left < left) left = word.left;
    if (word.right > right) right = word.right;
    if (word.order < order) order = word.order;
    if (word.size === size && length > (main?.text.length ?? 0)) main = word;
  }

  const { top, bottom, base } = main ?? { top: 0, bottom: 0, base: 0 };
  const first = words[0];
  const second = words[1];
  const raised = !!first && !!second && first.size < SCRIPT_SIZE * size && first.base < second.base - RAISED * size;
  const most = STYLE_SHARE * all;
  return {
    left,
    top,
    right,
    bottom,
    size,
    base,
    words,
    text: textOf(words, mirrored, raised),
    order,
    bold: bold > most,
    italic: italic > most,
    mono: mono > most,
    raised,
    mirrored,
    tag: CONTAINERS.has(main?.run.tag?.role ?? '') ? undefined : main?.run.tag,
  };
}

export function mergeLines(lines: readonly Line[]): Line {
  const [first] = lines;
  if (first && lines.length === 1) return first;
  const merged = lineOf(lines.flatMap((line) => line.words).sort(byLeft), first?.mirrored ?? false);
  const inRow = lines.toSorted(byLeft);
  // Lines that were given more than their words, such as a leader or a drop cap, keep it.
  const areApart = inRow.every((line, at) => line.left - (inRow[at - 1]?.right ?? -Infinity) > SPACE * line.size);
  return areApart && !hasRightToLeft(merged.text) && !merged.mirrored
    ? { ...merged, text: inRow.map((line) => line.text).join(' ') }
    : merged;
}

/** Lines that share a baseline, from left to right. */
export interface Row extends Placed {
  lines: Line[];
}

export function rowsOf(lines: readonly Line[]): Row[] {
  const sorted = sortedBy([...lines], (a, b) => a.base - b.base);
  return splitWhere(sorted, (line, _, row) => !onSameRow(row[0] ?? line, line)).map((row) => {
    const { left, top, right, bottom } = boundsOf(row);
    const base = row[row.length >> 1]?.base ?? bottom;
    return { left, top, right, bottom, base, size: mainSize(row), lines: sortedBy(row, byLeft) };
  });
}

export function textOfRow(row: Row): string {
  return row.lines.map((line) => line.text).join(' ');
}

/** Whether a line starts with a clause's number and a tab. After a mere space it may be an amount or an initial. */
export function opensClause({ words, size }: Line): boolean {
  const number = words[0];
  const word = words[1];
  return (
    !!number &&
    !!word &&
    word.left - number.right > TAB * size &&
    isClauseNumber(number.text) &&
    /^\p{L}/u.test(word.text)
  );
}
