import { countOf, splitWhere } from '../statistics.ts';
import { isAmount } from '../text/cues.ts';
import { onSameRow, type Placed, type Word } from '../page/line.ts';

interface Stretch extends Placed {
  words: Word[];
}

/** No line of a column is longer than this. */
const MOST_WORDS = 24;
/** In ems: narrower gaps are kerning. */
const THINNEST_SPACE = 0.15;
/** In ems: the next line of a paragraph is no further down than this, even with wide spacing. */
const WIDEST_LEADING = 2.2;
/** In ems: the lines of one column start within an indent of each other. */
const WIDEST_INDENT = 3;
/** In ems: how much the spaces and the ends of justified lines may differ. OCR measures ink, so it needs more. */
const SLACK = { set: 0.2, scanned: 0.4 };

function spacesOf(words: readonly Word[]): { left: number; right: number; afterStop: boolean }[] {
  return words.slice(1).flatMap((word, at) => {
    const { right, text } = words[at] ?? word;
    return word.left - right > THINNEST_SPACE * word.size
      ? [{ left: right, right: word.left, afterStop: /[.,;:!?]$/.test(text) }]
      : [];
  });
}

const endsLevel = (end: Stretch | undefined, last: Stretch, slack: number): boolean =>
  !!end &&
  Math.abs(end.base - last.base) <= WIDEST_LEADING * last.size &&
  Math.abs(end.right - last.right) <= slack * last.size;

function isJustified(
  row: readonly Stretch[],
  neighbours: readonly (readonly Stretch[] | undefined)[],
  slack: number,
): boolean {
  const last = row.at(-1);
  const level = last ? neighbours.filter((other) => endsLevel(other?.at(-1), last, slack)) : [];
  if (!last || level.length === 0) return false;
  const words = row.flatMap((stretch) => stretch.words);
  if (words.length > MOST_WORDS) return false;
  // TeX stretches the spaces after punctuation more than the others.
  const widths = spacesOf(words)
    .filter((space) => !space.afterStop)
    .map((space) => space.right - space.left);
  if (Math.max(...widths) - Math.min(...widths) > slack * last.size) return false;
  if (2 * countOf(words, (word) => isAmount(word.text)) > words.length) return false;
  return level.some((other = []) => {
    const closes = (x: number): boolean => other.some((stretch) => stretch.left < x && stretch.right > x);
    const isNear = Math.abs((other[0]?.left ?? 0) - (row[0]?.left ?? 0)) < WIDEST_INDENT * last.size;
    const flows = other.length === 1 || words.some((word) => /^\p{Ll}/u.test(word.text));
    return isNear && flows && row.slice(1).some((stretch, at) => closes((stretch.left + (row[at]?.right ?? 0)) / 2));
  });
}

/**
 * Narrow justified columns have spaces as wide as gutters. Such a line shows in the order of the source: its words come
 * together, evenly spaced, and end where the line before or after does.
 */
export function justifiedLines<T extends Stretch>(stretches: readonly T[], scanned: boolean): T[][] {
  const rows = splitWhere(stretches, (next, last) => !onSameRow(last, next) || next.left < last.right);
  return rows.filter(
    (row, at) => row.length > 1 && isJustified(row, [rows[at - 1], rows[at + 1]], scanned ? SLACK.scanned : SLACK.set),
  );
}
