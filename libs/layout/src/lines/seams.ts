/** Borders between cells that lie no further apart than words do, as a spreadsheet's figures and the text after them. */
import { RectIndex } from '../geometry/rect-index.ts';
import { onSameRow, type Word } from '../page/line.ts';
import { splitWhere } from '../statistics.ts';
import { isClauseNumber, isListMarker } from '../text/cues.ts';

interface Gap {
  before: Word;
  after: Word;
}

/** In ems: how exactly the cells of a column start or end together, and how far apart its rows may be. */
const IN_LINE = { slack: 0.03, reach: 6 };
/** Two rows may line up by chance. */
const FEWEST_ROWS = 3;
/** In ems. A narrower gap is kerning, or the step to a superscript. */
const NARROWEST = 0.12;

/** What is set at a tab before its text, or kept apart from its figure only to line up, and is no cell. */
export const leadsIn = ({ text }: Word): boolean =>
  isListMarker(text) || isClauseNumber(text) || text.endsWith(':') || !/[\p{L}\p{N}]/u.test(text);

/** Whether a word between two rows writes across the strip that their gaps share. */
function isCrossed(upper: Gap, lower: Gap, index: RectIndex<Word>): boolean {
  const left = Math.max(upper.before.right, lower.before.right);
  const right = Math.min(upper.after.left, lower.after.left);
  return index
    .touching({ left, right, top: upper.after.base, bottom: lower.after.base })
    .some((word) => word.left < left && word.right > right);
}

function stacksOf(gaps: readonly Gap[], edge: (gap: Gap) => number, index: RectIndex<Word>): Gap[][] {
  const areApart = (gap: Gap, above: Gap): boolean =>
    gap.after.base - above.after.base > IN_LINE.reach * gap.after.size || isCrossed(above, gap, index);
  return splitWhere(
    gaps.toSorted((a, b) => edge(a) - edge(b)),
    (gap, _, [first = gap]) => edge(gap) - edge(first) > IN_LINE.slack * gap.after.size,
  ).flatMap((aligned) =>
    splitWhere(
      aligned.sort((a, b) => a.after.base - b.after.base),
      areApart,
    ),
  );
}

/** The words that open a cell: no space is typed before them, and other rows have such a gap in the same place. */
export function cellOpeners(words: readonly Word[]): Set<Word> {
  const gaps = words.flatMap((after, at): Gap[] => {
    const before = words[at - 1];
    if (!after.run.untyped || !before || !onSameRow(before, after) || leadsIn(before)) return [];
    return after.left - before.right > NARROWEST * after.size ? [{ before, after }] : [];
  });
  if (gaps.length < FEWEST_ROWS) return new Set();
  const index = new RectIndex(words);
  // Lines that open with the same words line up by themselves.
  const isBorder = (stack: readonly Gap[]): boolean =>
    stack.length >= FEWEST_ROWS && stack.some(({ before }) => before.text !== stack[0]?.before.text);
  const stacks = [
    ...stacksOf(gaps, ({ after }) => after.left, index),
    ...stacksOf(gaps, ({ before }) => before.right, index),
  ];
  return new Set(stacks.filter(isBorder).flatMap((stack) => stack.map(({ after }) => after)));
}
