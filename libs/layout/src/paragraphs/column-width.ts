import type { Flag } from '@pagelake/document';
import { countOf, quantile } from '../statistics.ts';
import { endsSentence, startsLowerCase } from '../text/cues.ts';
import type { Line } from '../page/line.ts';
import { boundsOf, centreX, heightOf, type Rect, widthOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';

/** The edges between which some lines were set. */
export interface Measure {
  left: number;
  right: number;
  justified: boolean;
  centred: boolean;
}

/** A shift of the left edge by more than this is meant. */
export const INDENT = 0.6;
/** Text narrower than this shows no right edge of its own: it may be an address or a list of names. */
export const NARROWEST_MEASURE = 13;
/** In ems: justified lines end this close to their edge, which OCR measures less well. */
const EDGE_SLACK = { noisy: 0.5, typeset: 0.15 };
/** The right edge is this quantile of the lines' ends, so that short and overfull lines do not move it. */
const EDGE_QUANTILE = 0.7;
/** In ems: narrower lines may end level by chance. */
const NARROWEST_JUSTIFIED = 8;
/** In ems: how far from the axis a centred line's middle may lie. */
const OFF_AXIS = 0.7;
/** In ems: a single line that starts nearer the column's edge fills the column and is not centred. */
const CENTRED_INSET = 1.5;
/** A line wider than this share of the page lies on its axis whether it is centred or not. */
const WIDEST_CENTRED = 0.6;
/** Lines that end within `slack` ems of each other share an edge, if they have too many words to do so by chance. */
const WRAPPED = { slack: 0.05, words: 4 };
/** In ems: the spare room that makes a line short. It takes more where no sentence ends. */
const SHORT_BY = { justified: 0.7, midSentence: 2.5, ragged: 0.6 };
/** Chinese and Japanese have no spaces, so this many characters stand for a word. */
const IDEOGRAPHS_IN_WORD = 2;
/** In ems: a single line is centred when it is set in further than any indent, and about as far on both sides. */
const CENTRED_LINE = { inset: 4, imbalance: 1.5 };
/** In ems: a column lower than this holds one line. */
const ONE_LINE_HIGH = 1.5;
/** A page's right margin seldom starts before this share of its width. */
const RIGHT_MARGIN = 0.82;
/** A line under this share of the narrowest measure is a label, even if it reaches the edge. */
const NARROWEST_FULL_LINE = 0.7;
/** In ems: a last line with less room than this may run on. A ragged edge leaves room for a long word. */
const FULL_WITHIN = { justified: 0.6, ragged: 5 };
/** In ems: a last line this close to the edge was stretched to it. */
const FLUSH_WITHIN = 0.2;

export function measureOf(group: readonly Line[], column: Rect, sheet: Sheet): Measure {
  const { left, right } = boundsOf(group);
  const size = group[0]?.size ?? 0;
  const slack = (sheet.noisy ? EDGE_SLACK.noisy : EDGE_SLACK.typeset) * size;
  const edge = quantile(
    group.map((line) => line.right),
    EDGE_QUANTILE,
  );
  const flush = countOf(group, (line) => Math.abs(line.right - edge) < slack);
  const justified = flush >= 2 && flush >= 0.5 * group.length && edge - left > NARROWEST_JUSTIFIED * size;
  const onAxis = (axis: number): boolean => group.every((line) => Math.abs(centreX(line) - axis) < OFF_AXIS * size);
  const centred =
    group.length > 1
      ? onAxis((left + right) / 2) &&
        group.some((line) => Math.min(line.left - left, right - line.right) > INDENT * size) &&
        !justified
      : (onAxis(centreX(column)) && left > column.left + CENTRED_INSET * size) ||
        (onAxis(sheet.width / 2) && right - left < WIDEST_CENTRED * sheet.width);
  const wraps = group.some((line, at) => at > 0 && startsLowerCase(line.text));
  const hasOwnEdge = justified || (wraps && group.length > 2 && right - left > NARROWEST_MEASURE * size);

  return { left, right: justified ? edge : hasOwnEdge ? right : column.right, justified, centred };
}

/** Whether the next line's first word would have fitted on this line, which therefore ended by choice. */
export function endsShort(line: Line, next: Line, measure: Measure): boolean {
  const room = measure.right - line.right;
  // Text that flows round a picture has an edge of its own.
  if (
    Math.abs(line.right - next.right) < WRAPPED.slack * line.size &&
    !endsSentence(line.text) &&
    line.words.length > WRAPPED.words
  )
    return false;
  if (measure.justified)
    return room > (endsSentence(line.text) ? SHORT_BY.justified : SHORT_BY.midSentence) * line.size;
  const space = next.text.indexOf(' ');
  const letters = /^[\u3000-\u9fff]/.test(next.text) ? IDEOGRAPHS_IN_WORD : space < 0 ? next.text.length : space;
  return (
    room >
    (widthOf(next) * (letters + 1)) / next.text.length +
      (endsSentence(line.text) ? SHORT_BY.ragged : SHORT_BY.midSentence) * line.size
  );
}

/** How a paragraph starts and ends within its measure. */
export function flagsOf(lines: readonly Line[], measure: Measure, column: Rect, sheet: Sheet): Flag[] {
  const [first, second] = lines;
  const last = lines.at(-1);
  if (!first || !last) return [];
  const flags: Flag[] = [];
  const shift = (first.left - (second?.left ?? Math.min(measure.left, column.left))) / first.size;
  const [before, after] = [(first.left - measure.left) / first.size, (measure.right - first.right) / first.size];
  if (measure.centred || (!second && before > CENTRED_LINE.inset && Math.abs(before - after) < CENTRED_LINE.imbalance))
    flags.push('centred');
  else if (shift > INDENT) flags.push('indented');
  else if (shift < -INDENT) flags.push('hanging');
  const room = (measure.right - last.right) / last.size;
  // A line with none above or below shows no measure, and is full only if it reaches the page's margin.
  const isAlone = heightOf(column) < ONE_LINE_HIGH * last.size && last.right < RIGHT_MARGIN * sheet.width;
  const isWide = !isAlone && widthOf(last) > NARROWEST_FULL_LINE * NARROWEST_MEASURE * last.size;
  if (isWide && !measure.centred && room < (measure.justified ? FULL_WITHIN.justified : FULL_WITHIN.ragged))
    flags.push('open');
  if (isWide && measure.justified && room < FLUSH_WITHIN) flags.push('flush');
  return flags;
}
