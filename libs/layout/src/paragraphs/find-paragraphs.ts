import { shareOf, splitWhere } from '../statistics.ts';
import {
  afterBullet,
  breaksOff,
  endsSentence,
  enumeratorOf,
  hasLeader,
  isCapitals,
  numberingDepth,
  opensCaption,
  startsLowerCase,
} from '../text/cues.ts';
import { namesIn } from '../text/names.ts';
import { isNextItem } from '../text/sequences.ts';
import { groupsIn, isUnfinished, pitchOf } from './line-spacing.ts';
import { accentOf, changesAccent } from '../page/accent.ts';
import { type Line, opensClause } from '../page/line.ts';
import { endsShort, flagsOf, INDENT, type Measure, measureOf, NARROWEST_MEASURE } from './column-width.ts';
import { type Passage, passageOf } from '../page/passage.ts';
import { boundsOf, widthOf } from '../geometry/rect.ts';
import { isCode, type Sheet } from '../page/page-style.ts';
import { stacksOf } from './text-columns.ts';

/** A shift by more than this is text flowing round a picture. */
const WRAP = 5.5;
/** Fewer lines may look like the entries of a list or an index by chance. */
const FEWEST_ENTRIES = 7;
/** Type this much larger than the body's is display type, as in headings and pull quotes. */
const DISPLAY_SCALE = 1.25;
/** In ems: left edges this close are aligned, allowing for the shapes of letters. */
const ALIGNED = 0.3;
/** If this share of tagged elements start in lower case, the tags cut through sentences. */
const MOST_BROKEN_TAGS = 0.3;
/** An address has few lines, and their pitch is little more than the body's leading. */
const ADDRESS = { pitch: 1.15, lines: 6 };
/** An index entry's last page number or range fits in this many characters. */
const LOCATOR_LENGTH = 12;
/** The share of an index's lines that end in a page number. The rest wrap or refer to other entries. */
const INDEX_SHARE = 0.7;
/** With more lines than this, text in bold or display type is an emphasised paragraph. */
const HEADING_LINES = { bold: 3, display: 5 };
/** A line under this share of the next one's width did not wrap into it. */
const TOO_SHORT_TO_WRAP = { centred: 0.6, heading: 0.5 };

/** The next item of a list is sought past so many of a list within it. */
const MOST_SUBITEMS = 26;

const isDisplay = (line: Line, sheet: Sheet): boolean => line.bold || line.size > DISPLAY_SCALE * sheet.body.size;
const isAddressOnWeb = (text: string): boolean => /https?:|www\.|@/.test(text);
const hasMarker = (line: Line): boolean =>
  afterBullet(line.text) !== null || enumeratorOf(line.text) !== null || opensClause(line);

/** Where a list item's text starts, after its marker. */
const textLeft = (line: Line): number => line.words[1]?.left ?? line.left;

/** The lines whose marker has the one before or after it in line with it. They open items wherever the line above ends. */
function itemsInSequence(group: readonly Line[]): Set<Line> {
  const isMarked = (line: Line): boolean => enumeratorOf(line.text) !== null;
  // A sentence that counts its parts may wrap just before them, but then nothing is indented.
  const isInProse = (line: Line, at: number): boolean =>
    [group[at - 1], group[at + 1]].every(
      (other) => !!other && !isMarked(other) && Math.abs(other.left - line.left) < ALIGNED * line.size,
    );
  const marked = group.filter((line, at) => isMarked(line) && !isInProse(line, at));
  const areInLine = (a: Line, b: Line): boolean =>
    Math.min(Math.abs(a.left - b.left), Math.abs(textLeft(a) - textLeft(b))) < ALIGNED * a.size;
  return new Set(
    marked.flatMap((line, at) => {
      const next = marked.slice(at + 1, at + 1 + MOST_SUBITEMS).find((other) => areInLine(line, other));
      return next && isNextItem(next.text, line.text) ? [line, next] : [];
    }),
  );
}

function startsItem(line: Line, previous: Line, first: Line, short: boolean): boolean {
  if (afterBullet(line.text) !== null && !/^[-–*·§]/.test(line.text)) return true;
  if (!hasMarker(line)) return false;
  const besideLast =
    hasMarker(first) &&
    (Math.abs(line.left - first.left) < line.size || Math.abs(textLeft(line) - textLeft(first)) < ALIGNED * line.size);
  return (
    besideLast ||
    short ||
    previous.text.endsWith(':') ||
    (line.left > previous.left + INDENT * line.size && !isUnfinished(previous, line))
  );
}

/** Whether the left edge marks a new paragraph: by an indent, or by standing out from lines that hang. */
function shiftsEdge(line: Line, paragraph: readonly Line[], next: Line | undefined, hanging: boolean): boolean {
  const previous = paragraph.at(-1) ?? line;
  const isSecond = paragraph.length === 1;
  const fromAbove = (line.left - previous.left) / line.size;
  const fromBelow = next ? (line.left - next.left) / line.size : null;
  if (fromAbove < -INDENT)
    return isSecond
      ? hanging && (hasMarker(previous) || endsSentence(previous.text))
      : fromAbove > -WRAP || endsSentence(previous.text);
  if (fromAbove > INDENT) {
    if (isSecond && (hanging || hasMarker(previous))) return false;
    return endsSentence(previous.text) || (!isSecond && fromAbove < WRAP && (fromBelow ?? Infinity) > INDENT);
  }
  // After a paragraph of one line, the next starts at the same place, and only its second line shows it.
  if (!isSecond || fromBelow === null) return false;
  return hanging ? fromBelow < -INDENT : fromBelow > INDENT && endsSentence(previous.text);
}

/** Entries hang, as in a bibliography, when it is the indented lines that end short or carry a sentence on. */
function isHanging(group: readonly Line[], measure: Measure): boolean {
  let votes = 0;
  group.forEach((line, at) => {
    const previous = group[at - 1];
    if (!previous || Math.abs(line.left - previous.left) <= INDENT * line.size) return;
    const opens = endsShort(previous, line, measure)
      ? 1
      : endsSentence(previous.text) && !startsLowerCase(line.text)
        ? 0
        : -1;
    votes += line.left < previous.left ? opens : -opens;
  });
  return votes > 0;
}

/** Whether a structure tree's elements are paragraphs here, and not single lines or whole pages. */
function hasSoundTags(group: readonly Line[]): boolean {
  const cuts = group.slice(1).flatMap((line, at) => (line.tag?.order === group[at]?.tag?.order ? [] : [line]));
  return (
    group.every((line) => (line.tag?.order ?? -1) >= 0) &&
    shareOf(cuts, (line) => startsLowerCase(line.text)) < MOST_BROKEN_TAGS
  );
}

/** A few short lines in one type with no sentence among them, such as an address or a signature, are one block. */
function isAddress(group: readonly Line[], sheet: Sheet): boolean {
  const isPart = (line: Line): boolean =>
    widthOf(line) < NARROWEST_MEASURE * line.size &&
    line.bold === group[0]?.bold &&
    !changesAccent(line, group[0], sheet.body) &&
    !hasMarker(line) &&
    !line.raised &&
    !/[.:!?]$/.test(line.text) &&
    !hasLeader(line.text) &&
    line.tag?.role !== 'LI';
  const isSetClose = group.every(
    (line, at) => at === 0 || pitchOf(group[at - 1] ?? line, line) < ADDRESS.pitch * sheet.leading,
  );
  return (
    group.length <= ADDRESS.lines &&
    isSetClose &&
    !group[0]?.bold &&
    group.every(isPart) &&
    !group.some((line) => line.tag?.order !== group[0]?.tag?.order)
  );
}

/** In running text, some line soon starts in lower case. If none does, they are entries, however alike in length. */
function areSeparateLines(group: readonly Line[]): boolean {
  const isEntry = ({ text, left, size }: Line): boolean =>
    /^[\p{Lu}\d].* \p{Ll}{3}/u.test(text) &&
    !/[,;-]$/.test(text) &&
    Math.abs(left - (group[0]?.left ?? 0)) < ALIGNED * size;
  return group.length >= FEWEST_ENTRIES && group.every(isEntry);
}

/** Each line of an agenda or a chronology opens with its time or date. */
function isTimetable(group: readonly Line[]): boolean {
  return group.length > 1 && group.every(({ text }) => /^(?:\d\d?:\d\d|\d{1,4}([-./])\d\d?\1\d{1,4})\b/.test(text));
}

/** The lines of an index end in page numbers, after a comma. */
function isIndex(group: readonly Line[]): boolean {
  return (
    group.length >= FEWEST_ENTRIES &&
    shareOf(group, ({ text }) => /(?:, |^)\d{1,3}(?:[-–]\d+)?,?$/.test(text.slice(-LOCATOR_LENGTH))) > INDEX_SHARE
  );
}

/** Whether a heading ends or begins between two lines, by their weight. */
function changesWeight(line: Line, paragraph: readonly Line[], centred: boolean): boolean {
  const previous = paragraph.at(-1) ?? line;
  if (line.bold) return !previous.bold && (centred || endsSentence(previous.text));
  // A heading that runs in may leave room for only a word of its paragraph.
  const runsIn = !previous.words.at(-1)?.run.bold && /\p{L}[.:] \p{L}+$/u.test(previous.text);
  return (
    previous.bold &&
    !runsIn &&
    paragraph.length <= HEADING_LINES.bold &&
    !!paragraph[0]?.bold &&
    !line.words[0]?.run.bold
  );
}

/** Whether a heading ends or begins between two lines, by their colour or typeface. */
function changesLook(line: Line, paragraph: readonly Line[], { body }: Sheet): boolean {
  const previous = paragraph.at(-1) ?? line;
  if (!changesAccent(line, previous, body)) return false;
  if (!accentOf(previous, body)) return endsSentence(previous.text) && !isAddressOnWeb(line.text);
  // The words of a title in display type may each have a colour of their own.
  if (line.size > DISPLAY_SCALE * body.size && line.size === previous.size && line.bold === previous.bold) return false;
  return (
    paragraph.length <= HEADING_LINES.bold &&
    paragraph.every((other) => accentOf(other, body) && !isAddressOnWeb(other.text))
  );
}

/** The names under a title, which OCR may give the title's size. */
function isByline(line: Line, paragraph: readonly Line[], sheet: Sheet): boolean {
  return sheet.noisy && !line.bold && !!paragraph[0]?.bold && isDisplay(line, sheet) && namesIn(line.text).length > 1;
}

/** Centred lines have no edge to go by. Names, and lines of another style or far greater length, stand alone. */
function partsCentredLines(line: Line, previous: Line, sheet: Sheet): boolean {
  if (isDisplay(line, sheet) && isDisplay(previous, sheet) && breaksOff(previous.text)) return false;
  if (line.italic !== previous.italic || isCapitals(line.text) !== isCapitals(previous.text)) return true;
  if (isDisplay(line, sheet)) return false;
  return (
    widthOf(previous) < TOO_SHORT_TO_WRAP.centred * widthOf(line) ||
    (!/(?:,|and)$/.test(previous.text) && namesIn(previous.text).length > 0)
  );
}

function paragraphsIn(group: readonly Line[], measure: Measure, sheet: Sheet): Line[][] {
  if (group.every((line) => isCode(line, sheet)) || (!measure.centred && isAddress(group, sheet))) return [[...group]];
  if (areSeparateLines(group) || isTimetable(group)) return group.map((line) => [line]);
  const hanging = isHanging(group, measure);
  const tagged = hasSoundTags(group);
  const items = itemsInSequence(group);
  const isQuote =
    (group[0]?.size ?? 0) > DISPLAY_SCALE * sheet.body.size &&
    shareOf(group, (line) => startsLowerCase(line.text)) > 0.5;
  let at = 0;
  return splitWhere(group, (line, previous, paragraph) => {
    const next = group[++at + 1];
    const short = !measure.centred && endsShort(previous, line, measure);
    if (hasLeader(previous.text) || items.has(line) || startsItem(line, previous, paragraph[0] ?? line, short))
      return true;
    if (line.raised && (short || endsSentence(previous.text) || !!paragraph[0]?.raised)) return true;
    if (tagged && line.tag?.order !== previous.tag?.order) return true;
    if (isUnfinished(previous, line)) return short && previous.bold && !line.bold;
    if (line.words[0]?.run.bold && endsSentence(previous.text) && opensCaption(line.text)) return true;
    if (changesWeight(line, paragraph, measure.centred) || changesLook(line, paragraph, sheet)) return true;
    if (isByline(line, paragraph, sheet)) return true;
    if (measure.centred) return partsCentredLines(line, previous, sheet);
    if (isQuote && !endsSentence(previous.text)) return false;
    // A heading's lines are broken for sense, so a short one does not end it.
    const inHeading =
      isDisplay(line, sheet) &&
      group.length <= HEADING_LINES.display &&
      line.bold === previous.bold &&
      !previous.text.endsWith('.');
    if (inHeading)
      return numberingDepth(line.text) !== null || widthOf(previous) < TOO_SHORT_TO_WRAP.heading * widthOf(line);
    return short || shiftsEdge(line, paragraph, next, hanging);
  });
}

/** Cuts the page's running text into paragraphs, by spacing, indents, short lines, markers and changes of type. */
export function findParagraphs(lines: readonly Line[], sheet: Sheet): Passage[] {
  return stacksOf(lines).flatMap((stack) => {
    const column = boundsOf(stack);
    return groupsIn(stack, sheet).flatMap((group) => {
      if (isIndex(group))
        return splitWhere(group, (line) => !/^\d/.test(line.text)).map((entry) =>
          passageOf('paragraph', entry, ['contents']),
        );
      const measure = measureOf(group, column, sheet);
      return paragraphsIn(group, measure, sheet).map((paragraph) =>
        passageOf('paragraph', paragraph, flagsOf(paragraph, measure, column, sheet)),
      );
    });
  });
}
