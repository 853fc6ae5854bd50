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

export function measureOf(group: readonly Line[], column: Rect, sheet: Sheet): Measure {
  const { left, right } = boundsOf(group);
  const size = group[0]?.size ?? 0;
  const slack = (sheet.noisy ? 0.5 : 0.15) * size;
  const edge = quantile(
    group.map((line) => line.right),
    0.7,
  );
  const flush = countOf(group, (line) => Math.abs(line.right - edge) < slack);
  const justified = flush >= 2 && flush >= 0.5 * group.length && edge - left > 8 * size;
  const onAxis = (axis: number): boolean => group.every((line) => Math.abs(centreX(line) - axis) < 0.7 * size);
  const centred =
    group.length > 1
      ? onAxis((left + right) / 2) &&
        group.some((line) => Math.min(line.left - left, right - line.right) > INDENT * size) &&
        !justified
      : (onAxis(centreX(column)) && left > column.left + 1.5 * size) ||
        (onAxis(sheet.width / 2) && right - left < 0.6 * sheet.width);
  const wraps = group.some((line, at) => at > 0 && startsLowerCase(line.text));
  const hasOwnEdge = justified || (wraps && group.length > 2 && right - left > NARROWEST_MEASURE * size);

  return { left, right: justified ? edge : hasOwnEdge ? right : column.right, justified, centred };
}

/** Whether the next line's first word would have fitted on this line, which therefore ended by choice. */
export function endsShort(line: Line, next: Line, measure: Measure): boolean {
  const room = measure.right - line.right;
  // Text that flows round a picture has an edge of its own.
  if (Math.abs(line.right - next.right) < 0.05 * line.size && !endsSentence(line.text) && line.words.length > 4)
    return false;
  if (measure.justified) return room > (endsSentence(line.text) ? 0.7 : 2.5) * line.size;
  const space = next.text.indexOf(' ');
  const letters = /^[\u3000-\u9fff]/.test(next.text) ? 2 : space < 0 ? next.text.length : space;
  return room > (widthOf(next) * (letters + 1)) / next.text.length + (endsSentence(line.text) ? 0.6 : 2.5) * line.size;
}

/** How a paragraph starts and ends within its measure. */
export function flagsOf(lines: readonly Line[], measure: Measure, column: Rect, sheet: Sheet): Flag[] {
  const [first, second] = lines;
  const last = lines.at(-1);
  if (!first || !last) return [];
  const flags: Flag[] = [];
  const shift = (first.left - (second?.left ?? Math.min(measure.left, column.left))) / first.size;
  const [before, after] = [(first.left - measure.left) / first.size, (measure.right - first.right) / first.size];
  if (measure.centred || (!second && before > 4 && Math.abs(before - after) < 1.5)) flags.push('centred');
  else if (shift > INDENT) flags.push('indented');
  else if (shift < -INDENT) flags.push('hanging');
  const room = (measure.right - last.right) / last.size;
  // A line with none above or below shows no measure, and is full only if it reaches the page's margin.
  const isAlone = heightOf(column) < 1.5 * last.size && last.right < 0.82 * sheet.width;
  const isWide = !isAlone && widthOf(last) > 0.7 * NARROWEST_MEASURE * last.size;
  if (isWide && !measure.centred && room < (measure.justified ? 0.6 : 5)) flags.push('open');
  if (isWide && measure.justified && room < 0.2) flags.push('flush');
  return flags;
}
