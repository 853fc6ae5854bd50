import { splitWhere } from '../statistics.ts';
import { countWords, dangles, endsSentence, isCapitals, isCommonSectionName, numberingDepth } from '../text/cues.ts';
import { firstLineOf, lastLineOf, type Passage, passageOf, spaceBetween } from '../page/passage.ts';
import { changesAccent } from '../page/accent.ts';
import type { Line } from '../page/line.ts';
import { widthOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';

/** With more lines than this it is a paragraph, and sooner so in the body's size. */
const MOST_LINES = { heading: 3, caption: 4, inBodySize: 2 };
/** The lines of one heading differ in size by less than this share. */
const SAME_SIZE = 0.02;
/** A label such as "Table 3" has no more words than this, and is too short to have wrapped. */
const LABEL_WORDS = 2;
/** In ems: more space than this parts two headings. */
const WIDEST_LINE_GAP = 0.45;
/** In ems: the space under a caption's label falls this far short of the leading, so no blank line fits. */
const CAPTION_CLOSENESS = 0.4;
/** Type this much larger than the body's is display type. */
const DISPLAY_SCALE = 1.25;
/** In ems: the lines of a title on a poster or a slide may stand this far apart. */
const POSTER_GAP = 1;
/** The lines of one title differ in size by no more than this ratio. */
const WIDEST_SIZE_RATIO = 1.6;
/** A title is set in no more pieces than this. */
const MOST_PARTS = 5;
/** Words with which no title starts a line of its own, or ends. */
const JOINS = /^(?:&|\+|and|or|of|in|for|with|to|from|the|vs\.?)$/i;

/** Whether a passage is the next line of the heading above it: as close as that, and set in the same way. */
function endsHeading(next: Passage, heading: Passage, sheet: Sheet): boolean {
  const [above, line] = [heading.lines.at(-1), next.lines[0]];
  if (heading.kind !== 'heading' || !above || !line || heading.lines.length + next.lines.length > MOST_LINES.heading)
    return false;
  if (next.kind !== 'heading' && !(next.kind === 'paragraph' && isCapitals(line.text))) return false;
  const isAlike =
    Math.abs(line.size / above.size - 1) < SAME_SIZE &&
    line.bold === above.bold &&
    line.italic === above.italic &&
    isCapitals(line.text) === isCapitals(above.text) &&
    line.tag?.order === above.tag?.order &&
    (line.size > sheet.sizeStep * sheet.body.size || !changesAccent(line, above, sheet.body));
  const isOwn = /^[\d(]|^[A-Z]\./.test(line.text) || isCommonSectionName(above.text) || endsSentence(above.text);
  const mayWrap = widthOf(above) > 0.5 * widthOf(line) && (countWords(above.text) > LABEL_WORDS || dangles(above.text));
  return isAlike && !isOwn && mayWrap && spaceBetween(heading, next) < WIDEST_LINE_GAP * line.size;
}

/** Whether a passage is the title under a caption that is no more than its label, such as "Table 3". */
function endsCaption(next: Passage, label: Passage, sheet: Sheet): boolean {
  if (label.kind !== 'caption' || countWords(firstLineOf(label)) > LABEL_WORDS || label.lines.length > 1) return false;
  const isText =
    (next.kind === 'paragraph' || next.kind === 'heading') &&
    next.text === undefined &&
    next.lines.length <= MOST_LINES.caption;
  const isBody = next.kind === 'paragraph' && next.lines.length > MOST_LINES.inBodySize && next.size >= sheet.body.size;
  return (
    isText &&
    !isBody &&
    numberingDepth(firstLineOf(next)) === null &&
    spaceBetween(label, next) <
      (sheet.leading - (next.size === label.size && next.kind === 'heading' ? 0 : CAPTION_CLOSENESS)) * next.size
  );
}

/** Whether a line in display type carries on the title above it by its wording, though in another size or after a gap. */
function carriesTitleOn(next: Passage, last: Passage, sheet: Sheet): boolean {
  const isDisplay = ({ kind, size, text }: Passage): boolean =>
    (kind === 'heading' || kind === 'paragraph') && text === undefined && size > DISPLAY_SCALE * sheet.body.size;
  if (!isDisplay(next) || !isDisplay(last) || spaceBetween(last, next) > POSTER_GAP * Math.min(last.size, next.size))
    return false;
  const [above, line] = [lastLineOf(last), firstLineOf(next)];
  if (endsSentence(above) || Math.max(last.size / next.size, next.size / last.size) > WIDEST_SIZE_RATIO) return false;
  // In mixed case, a line that opens with "For" or "In" is a subtitle.
  const opens =
    JOINS.test(line.split(' ')[0] ?? '') &&
    !/^the\b/i.test(line) &&
    (!/^\p{Lu}\p{Ll}/u.test(line) || countWords(line) === 1);
  return opens || JOINS.test(above.split(' ').at(-1) ?? '');
}

/** In ems: a caption's title stands no further from its label, or from its table. */
const CAPTION_GAP = 2;

/** What stands alone between a bare label and its table is the caption's title, whatever its type. */
function titlesTable(next: Passage, label: Passage, after: Passage | undefined): boolean {
  return (
    label.kind === 'caption' &&
    label.lines.length === 1 &&
    countWords(firstLineOf(label)) <= LABEL_WORDS &&
    after?.kind === 'table' &&
    (next.kind === 'heading' || next.kind === 'paragraph') &&
    next.text === undefined &&
    next.lines.length <= MOST_LINES.heading &&
    Math.max(spaceBetween(label, next), spaceBetween(next, after)) < CAPTION_GAP * next.size
  );
}

/** Joins the parts of each heading and caption. */
export function withTitlesWhole(passages: readonly Passage[], sheet: Sheet): Passage[] {
  const isApart = (next: Passage, last: Passage, group: Passage[]): boolean => {
    const [first = last] = group;
    if (first.kind === 'heading' && group.length < MOST_PARTS && carriesTitleOn(next, last, sheet)) return false;
    if (last.kind === 'caption' && titlesTable(next, last, passages[passages.indexOf(next) + 1])) return false;
    const whole = wholeOf(group);
    return !(endsHeading(next, whole, sheet) || (group.length === 1 && endsCaption(next, last, sheet)));
  };
  return splitWhere(passages, isApart).map(wholeOf);
}

function wholeOf(parts: readonly Passage[]): Passage {
  const first = parts[0]!;
  const lines = (): Line[] => parts.flatMap((part) => part.lines);
  return parts.length === 1 ? first : passageOf(first.kind, lines(), first.flags);
}
