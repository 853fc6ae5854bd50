import { median, shareOf } from '../statistics.ts';
import { isImprint, isStamp } from '../text/notices.ts';
import type { Line } from '../page/line.ts';
import { passageOf, take, type Taken } from '../page/passage.ts';
import { boundsOf, byTop, heightOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';

/** Fewer numbers may count up evenly by chance. */
const FEWEST_LINE_NUMBERS = 8;
/** Line numbers have no more digits than this; anything longer is text. */
const LINE_NUMBER_DIGITS = 4;
/** Line numbers run down at least this share of the page, which a short list does not. */
const LEAST_SPAN = 0.4;
/** A line with more characters than this is prose, not a table's cell. */
const PROSE_LENGTH = 35;
/** In prose, more than this share of lines start in lower case. */
const RUN_ON_SHARE = 0.25;
/** Numbers that count by one stand beside more than this share of the lines. */
const NUMBERED_SHARE = 0.4;
/** Numbers further apart than this multiple of the leading count items, not lines. */
const WIDEST_PITCH = 1.25;
/** The share of steps that must be equal, which allows for a missed number. */
const EVEN_STEP_SHARE = 0.8;
/** An artifact this much larger than the body's type is a watermark, not a header. */
const WATERMARK_SCALE = 2.5;
/** A title ends within this share of the page's height from its top. */
const TITLE_DEPTH = 0.2;

function countsLines(numbers: readonly Line[], text: readonly Line[], sheet: Sheet): boolean {
  if (numbers.length < FEWEST_LINE_NUMBERS || heightOf(boundsOf(numbers)) < LEAST_SPAN * sheet.height) return false;
  const steps = numbers.slice(1).map((line, at) => Number(line.text) - Number(numbers[at]?.text));
  const step = median(steps);
  // The first column of a table counts up too, but has short cells beside it.
  const besideProse = shareOf(text, (line) => line.text.length > PROSE_LENGTH) > 0.5;
  const carriesOn = shareOf(text, (line) => /^\p{Ll}/u.test(line.text)) > RUN_ON_SHARE;
  const distances = numbers.slice(1).map((line, at) => line.base - (numbers[at]?.base ?? 0));
  const regular = step > 1 || numbers.length > NUMBERED_SHARE * text.length;
  const everyLine = median(distances) / step < WIDEST_PITCH * sheet.leading * sheet.body.size;
  return (
    step > 0 &&
    shareOf(steps, (one) => one === step) > EVEN_STEP_SHARE &&
    besideProse &&
    carriesOn &&
    regular &&
    everyLine
  );
}

/** Takes out the line numbers of manuscripts and legal papers, and watermarks that the file marks as such. */
export function takeMargins(lines: Line[], sheet: Sheet): Taken {
  // Some files mark a chapter's title as an artifact, but that stands above the text and not across it.
  const isTitle = (line: Line): boolean =>
    line.words.length > 1 && line.bottom < TITLE_DEPTH * sheet.height && !isStamp(line.text) && !isImprint(line.text);
  const isWatermark = (line: Line): boolean =>
    line.tag?.role === 'Artifact' && line.size > WATERMARK_SCALE * sheet.body.size && !isTitle(line);
  const passages = lines.filter(isWatermark).map((line) => passageOf('margin', [line]));
  const numbers = lines.filter(
    (line) => line.text.length <= LINE_NUMBER_DIGITS && /^\d+$/.test(line.text) && !isWatermark(line),
  );
  if (numbers.length >= FEWEST_LINE_NUMBERS) {
    const text = lines.filter((line) => line.text.length > LINE_NUMBER_DIGITS);
    const { left, right } = boundsOf(text.filter((line) => line.text.length > PROSE_LENGTH));
    for (const side of [numbers.filter((line) => line.right < left), numbers.filter((line) => line.left > right)]) {
      if (countsLines(side.sort(byTop), text, sheet)) passages.push(passageOf('margin', side));
    }
  }
  return take(passages, lines);
}
