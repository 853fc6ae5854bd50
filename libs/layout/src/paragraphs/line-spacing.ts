import { splitWhere } from '../statistics.ts';
import { dangles, endsSentence, startsLowerCase } from '../text/cues.ts';
import { endsInHyphen } from '../text/hyphens.ts';
import { type Line, STRUCK } from '../page/line.ts';
import { NARROWEST_MEASURE } from './column-width.ts';
import { widthOf } from '../geometry/rect.ts';
import { differInSize, isCode, type Sheet } from '../page/page-style.ts';

/** Baselines this much further apart than their neighbours' have space between them. */
const EXTRA_SPACE = 0.17;
/** Baselines further apart than this are in one paragraph only on a page that is set so throughout. */
const LOOSE = 1.65;
/** In ems: baselines closer than this belong to scripts or fractions, not to successive lines. */
const TIGHTEST_PITCH = 0.95;
/** In ems: this much more than the page's leading is clearly space, not a tall symbol. */
const CLEAR_SPACE = 0.35;
/** In ems: it takes this much spare space to part lines in the middle of a sentence. */
const MID_SENTENCE_SPACE = 0.6;
/** Baselines from OCR waver, so extra space must be this many times as large. */
const NOISY_SPACE_FACTOR = 2;
/** A pitch of this share of the leading still reaches it, allowing for rounding. */
const LEADING_SLACK = 0.98;
/** In ems: the loosest single spacing. A double-spaced page may have such passages too. */
const SINGLE_SPACING = 1.3;
/** Spacing is regular when more than `steps` pitches nearby agree within `slack` ems. */
const REGULAR = { slack: 0.05, steps: 2 };
/** Scripts and symbols change a line's apparent size by less than this ratio. */
const APPARENT_SIZE_RATIO = 1.45;
/** Lines within this multiple of the leading have no space between them. */
const CLOSE_PITCH = 1.1;

export const pitchOf = (upper: Line, lower: Line): number =>
  (lower.base - upper.base) / Math.max(upper.size, lower.size);

/** Hebrew, Arabic and the scripts of India have no capitals to show where a sentence starts, but have stops to end one. */
const CASELESS = /^(?=\p{Lo})[\u05d0-\u06d5\u0904-\u0dc6]/u;

export function isUnfinished(upper: Line, lower: Line): boolean {
  if (upper.words.at(-1)?.run.struck || lower.words[0]?.run.struck) {
    const unmarked = (line: Line): Line => ({ ...line, words: [], text: line.text.replaceAll(STRUCK, '') });
    return isUnfinished(unmarked(upper), unmarked(lower));
  }
  const isWide = widthOf(upper) > NARROWEST_MEASURE * upper.size && widthOf(upper) >= widthOf(lower) - upper.size;
  return (
    endsInHyphen(upper.text) ||
    dangles(upper.text) ||
    (startsLowerCase(lower.text) && (!endsSentence(upper.text) || /\/\/\S*$|[?!]$/.test(upper.text))) ||
    (isWide && CASELESS.test(lower.text) && !endsSentence(upper.text))
  );
}

/** Whether there is more space above a line than lines of one paragraph have. `pitches` are those of the lines around. */
function hasSpaceAbove(line: Line, previous: Line, pitches: readonly number[], sheet: Sheet): boolean {
  const size = Math.max(line.size, previous.size);
  const pitch = pitchOf(previous, line);
  const alike = pitches.filter((other) => other > TIGHTEST_PITCH * size);
  const spare = pitch - Math.min(...alike) / size;
  const isWide = widthOf(previous) > NARROWEST_MEASURE * size;
  if (isUnfinished(previous, line))
    return pitch > sheet.leading + CLEAR_SPACE && (spare > MID_SENTENCE_SPACE || (!isWide && pitch > LOOSE));
  if (
    spare > (sheet.noisy ? NOISY_SPACE_FACTOR : 1) * EXTRA_SPACE &&
    pitch > LEADING_SLACK * Math.min(sheet.leading, SINGLE_SPACING)
  )
    return true;
  if (!differInSize(line, sheet.body, sheet) && endsSentence(previous.text) && pitch > sheet.leading + 2 * EXTRA_SPACE)
    return true;
  const isRegular = alike.filter((other) => Math.abs(other / size - pitch) < REGULAR.slack).length > REGULAR.steps;
  return pitch > Math.max(sheet.leading + CLEAR_SPACE, LOOSE) && !(isRegular && isWide && !endsSentence(previous.text));
}

function changesType(line: Line, previous: Line, sheet: Sheet): boolean {
  if (line.mono === previous.mono && line.size === previous.size) return false;
  const unfinished = isUnfinished(previous, line);
  if (line.mono !== previous.mono && !sheet.noisy && !unfinished) return true;
  if (!differInSize(line, previous, sheet)) return false;
  // A line of formulas, or one that OCR measured badly, may seem to have another size.
  const isNear =
    sheet.noisy || Math.max(line.size, previous.size) < APPARENT_SIZE_RATIO * Math.min(line.size, previous.size);
  return !(unfinished && isNear && pitchOf(previous, line) < CLOSE_PITCH * sheet.leading);
}

/** The steps between lines in the type of the one at `at`, from three lines above it to two below. */
function pitchesAround(stack: readonly Line[], at: number, line: Line, sheet: Sheet): number[] {
  const pitches: number[] = [];
  for (let lower = Math.max(1, at - 2); lower <= at + 2; lower++) {
    const a = stack[lower - 1];
    const b = stack[lower];
    if (a && b && !differInSize(a, line, sheet) && !differInSize(b, line, sheet)) pitches.push(b.base - a.base);
  }
  return pitches;
}

/** Cuts a stack where space, a rule or a change of type sets lines apart, whatever their lengths. */
export function groupsIn(stack: readonly Line[], sheet: Sheet): Line[][] {
  let at = 0;
  return splitWhere(stack, (line, previous) => {
    at++;
    if (isCode(line, sheet) && isCode(previous, sheet) && line.size === previous.size) return false;
    if (
      changesType(line, previous, sheet) ||
      hasSpaceAbove(line, previous, pitchesAround(stack, at, line, sheet), sheet)
    )
      return true;
    return sheet.rules.between(previous, line).some((rule) => widthOf(rule) > widthOf(previous) + line.size);
  });
}
