/** Borders between cells that lie no further apart than words do, as a spreadsheet's figures and the text after them. */
import { RectIndex } from '../geometry/rect-index.ts';
import { onSameRow, type Word } from '../page/line.ts';
import { countOf, splitWhere } from '../statistics.ts';
import { isClauseNumber, isListMarker } from '../text/cues.ts';

interface Gap {
  before: Word;
  after: Word;
  /** Its row has another gap like it. */
  inRecord: boolean;
}

/** In ems: how exactly the cells of a column start or end together. */
const SLACK = 0.03;
/** In ems: how far apart a column's cells may be. In records of several cells, a column may be empty for many rows. */
const REACH = { lines: 6, records: 60 };
/** Two lines may line up by chance, but hardly two records. */
const FEWEST_ROWS = { lines: 3, records: 2 };
/** In ems. A narrower gap is kerning, or the step to a superscript. */
const NARROWEST = 0.12;

/** What is set at a tab before its text, or kept apart from its figure only to line up, and is no cell. */
export function leadsIn({ text }: Word, opensRow: boolean): boolean {
  // Further along a row, 34.73 is an amount and no clause.
  const isMarker = isListMarker(text) || (opensRow && isClauseNumber(text));
  return isMarker || text.endsWith(':') || !/[\p{L}\p{N}]/u.test(text);
}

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
    gap.after.base - above.after.base >
      (gap.inRecord && above.inRecord ? REACH.records : REACH.lines) * gap.after.size || isCrossed(above, gap, index);
  return splitWhere(
    gaps.toSorted((a, b) => edge(a) - edge(b)),
    (gap, _, [first = gap]) => edge(gap) - edge(first) > SLACK * gap.after.size,
  ).flatMap((aligned) =>
    splitWhere(
      aligned.sort((a, b) => a.after.base - b.after.base),
      areApart,
    ),
  );
}

function gapsIn(row: readonly Word[]): Gap[] {
  const gaps = row.flatMap((after, at) => {
    const before = row[at - 1];
    if (!after.run.untyped || !before || leadsIn(before, at === 1)) return [];
    return after.left - before.right > NARROWEST * after.size ? [{ before, after }] : [];
  });
  return gaps.map((gap) => ({ ...gap, inRecord: gaps.length > 1 }));
}

/** The words that open a cell: no space is typed before them, and other rows have such a gap in the same place. */
export function cellOpeners(words: readonly Word[]): Set<Word> {
  if (!words.some(({ run }) => run.untyped)) return new Set();
  const gaps = splitWhere(words, (word, previous) => !onSameRow(previous, word)).flatMap(gapsIn);
  if (gaps.length < FEWEST_ROWS.lines) return new Set();
  const index = new RectIndex(words);
  // Lines that open with the same words line up by themselves.
  const isBorder = (stack: readonly Gap[]): boolean =>
    (stack.length >= FEWEST_ROWS.lines || countOf(stack, ({ inRecord }) => inRecord) >= FEWEST_ROWS.records) &&
    stack.some(({ before }) => before.text !== stack[0]?.before.text);
  const stacks = [
    ...stacksOf(gaps, ({ after }) => after.left, index),
    ...stacksOf(gaps, ({ before }) => before.right, index),
  ];
  return new Set(stacks.filter(isBorder).flatMap((stack) => stack.map(({ after }) => after)));
}
