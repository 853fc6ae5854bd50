import { median, shareOf } from '../statistics.ts';
import type { Line } from '../page/line.ts';
import { passageOf, take, type Taken } from '../page/passage.ts';
import { boundsOf, byTop, heightOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';

const FEWEST_LINE_NUMBERS = 8;

function countsLines(numbers: readonly Line[], text: readonly Line[], sheet: Sheet): boolean {
  if (numbers.length < FEWEST_LINE_NUMBERS || heightOf(boundsOf(numbers)) < 0.4 * sheet.height) return false;
  const steps = numbers.slice(1).map((line, at) => Number(line.text) - Number(numbers[at]?.text));
  const step = median(steps);
  // The first column of a table counts up too, but has short cells beside it.
  const besideProse = shareOf(text, (line) => line.text.length > 35) > 0.5;
  const carriesOn = shareOf(text, (line) => /^\p{Ll}/u.test(line.text)) > 0.25;
  const distances = numbers.slice(1).map((line, at) => line.base - (numbers[at]?.base ?? 0));
  const regular = step > 1 || numbers.length > 0.4 * text.length;
  const everyLine = median(distances) / step < 1.25 * sheet.leading * sheet.body.size;
  return step > 0 && shareOf(steps, (one) => one === step) > 0.8 && besideProse && carriesOn && regular && everyLine;
}

/** Takes out the line numbers of manuscripts and legal papers, and watermarks that the file marks as such. */
export function takeMargins(lines: Line[], sheet: Sheet): Taken {
  const isWatermark = (line: Line): boolean => line.tag?.role === 'Artifact' && line.size > 2.5 * sheet.body.size;
  const passages = lines.filter(isWatermark).map((line) => passageOf('margin', [line]));
  const numbers = lines.filter((line) => line.text.length <= 4 && /^\d+$/.test(line.text) && !isWatermark(line));
  if (numbers.length >= FEWEST_LINE_NUMBERS) {
    const text = lines.filter((line) => line.text.length > 4);
    const { left, right } = boundsOf(text.filter((line) => line.text.length > 35));
    for (const side of [numbers.filter((line) => line.right < left), numbers.filter((line) => line.left > right)]) {
      if (countsLines(side.sort(byTop), text, sheet)) passages.push(passageOf('margin', side));
    }
  }
  return take(passages, lines);
}
