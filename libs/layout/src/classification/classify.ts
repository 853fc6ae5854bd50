import type { BlockKind, Flag } from '@pagelake/document';
import { splitWhere } from '../statistics.ts';
import {
  afterBullet,
  countWords,
  enumeratorOf,
  hasLeader,
  hasRelation,
  numberingDepth,
  opensCaption,
  startsLowerCase,
} from '../text/cues.ts';
import { isNextItem } from '../text/sequences.ts';
import { findFootnotes } from './footnotes.ts';
import { isHeading, type Setting, withTitlesWhole } from '../headings/index.ts';
import { opensClause } from '../page/line.ts';
import { firstLineOf, lastLineOf, type Passage, spaceBetween } from '../page/passage.ts';
import { overlapX, widthOf } from '../geometry/rect.ts';
import { differInSize, isCode, type Sheet } from '../page/page-style.ts';

/** A chapter, its section and its subsection may open together. */
const MOST_HEADINGS_IN_A_ROW = 3;
/** A figure with its labels may stand between the halves of a sentence. */
const LOOK_BACK = 8;
/** Longer text under a picture is a paragraph, shorter text is a label, and a caption lies almost wholly under it. */
const UNLABELLED_CAPTION = { mostLines: 5, fewestWords: 4, overlap: 0.9 };
/** In ems: an example within a sentence has less space around it than this. */
const WIDEST_EXAMPLE_GAP = 2;
/** In ems: a list is set in by enough for a bullet, and by less than centred text or another column. */
const LIST_INDENT = { least: 0.8, most: 4 };

/** A slide's text is so large that no more lines than this would fit on it. */
const SLIDE_LINES = 48;

const isSlide = ({ width, height, body }: Sheet): boolean => width > height && body.size > height / SLIDE_LINES;

/** Whether what opens like a caption only ends an earlier sentence: "as shown in / Figure 5. Next". */
function endsEarlierSentence(passage: Passage, earlier: readonly Passage[]): boolean {
  const text = earlier.slice(-LOOK_BACK).findLast((other) => other.size === passage.size && other.kind === 'paragraph');
  return !!text?.flags.includes('open') && /\b(?:in|see|and|of|from)$/.test(lastLineOf(text));
}

/** A few lines of small print just under a picture, and no wider, are its caption even without a label. */
function isUnderPicture({ passage, text }: Setting, sheet: Sheet): boolean {
  const { size, top, lines } = passage;
  if (
    size * sheet.sizeStep > sheet.body.size ||
    lines.length > UNLABELLED_CAPTION.mostLines ||
    countWords(text) < UNLABELLED_CAPTION.fewestWords ||
    /^(?:sources?|notes?)\b|^\W|:$/i.test(text)
  )
    return false;
  return sheet.pictures.some(
    (picture) =>
      Math.abs(top - picture.bottom - size / 2) < size &&
      overlapX(picture, passage) > UNLABELLED_CAPTION.overlap * widthOf(passage),
  );
}

/** Small print that opens with a raised mark, soon after a table. */
function isTableNote({ passage }: Setting, earlier: readonly Passage[], sheet: Sheet): boolean {
  const isSmall = ({ size }: Passage): boolean => size * sheet.sizeStep < sheet.body.size;
  if (!passage.lines[0]?.raised || !isSmall(passage)) return false;
  return earlier.slice(-LOOK_BACK).findLast((other) => other.kind === 'table' || !isSmall(other))?.kind === 'table';
}

/** An example or a command may be set off like a heading in the middle of a sentence. */
function interruptsSentence({ passage, text, before, after }: Setting, sheet: Sheet): boolean {
  if (before?.kind !== 'paragraph' || !after || differInSize(before, after, sheet) || numberingDepth(text) !== null)
    return false;
  return (
    /\p{Ll}$/u.test(lastLineOf(before)) &&
    /^\p{Ll}{2,} \p{Ll}/u.test(firstLineOf(after)) &&
    Math.max(spaceBetween(before, passage), spaceBetween(passage, after)) < WIDEST_EXAMPLE_GAP * passage.size
  );
}

/** The rest of an item at the top of a column has the item's tag too. */
function opensTaggedItem({ passage, text }: Setting, earlier: readonly Passage[]): boolean {
  const tag = passage.lines[0]?.tag;
  if (tag?.role !== 'LI' && tag?.role !== 'LBody') return false;
  const last = earlier.at(-1);
  return !startsLowerCase(text) || (!!last && (last.top < passage.top || last.lines.at(-1)?.tag?.order !== tag.order));
}

/** A capital and a stop may be an initial, so it marks an item only in an indented sequence. */
function isLettered({ passage, text, before, after }: Setting): boolean {
  if (!before || !/^[A-Z]\. /.test(text)) return false;
  if (before.kind === 'list_item' && isNextItem(text, firstLineOf(before))) return true;
  const followsLead = before.kind === 'list_item' || lastLineOf(before).endsWith(':');
  const isIndented = passage.left > before.left + LIST_INDENT.least * passage.size;
  return followsLead && isIndented && text.startsWith('A') && !!after && isNextItem(firstLineOf(after), text);
}

function kindOf(setting: Setting, earlier: readonly Passage[], isNote: boolean, sheet: Sheet): [BlockKind, Flag?] {
  const { passage, text } = setting;
  const role = passage.lines[0]?.tag?.role;
  if (passage.flags.includes('contents')) return ['list_item'];
  if (hasLeader(text)) return ['list_item', 'contents'];
  if (role === 'Caption' || (opensCaption(text) && !endsEarlierSentence(passage, earlier))) return ['caption'];
  if (isUnderPicture(setting, sheet)) return ['caption'];
  if (role === 'Note' || isNote || isTableNote(setting, earlier, sheet)) return ['footnote'];
  if (passage.lines.length > 1 && passage.lines.every((line) => isCode(line, sheet))) return ['paragraph', 'code'];
  if (isHeading(setting, sheet) && !interruptsSentence(setting, sheet))
    return isSlide(sheet) ? ['heading', 'slide'] : ['heading'];
  if (afterBullet(text) !== null) return ['list_item', 'bullet'];
  const isNumbered = enumeratorOf(text) !== null || passage.lines.slice(0, 1).some(opensClause);
  return isNumbered || opensTaggedItem(setting, earlier) || isLettered(setting) ? ['list_item'] : ['paragraph'];
}

/** Headings head something. A run of them in one size is an agenda or a list of names. */
function withoutHeadingRuns(passages: readonly Passage[]): Passage[] {
  const demoted = (passage: Passage): Passage => ({
    ...passage,
    kind: 'paragraph',
    flags: [...passage.flags, 'listed'],
  });
  return splitWhere(
    passages,
    (next, last) => next.kind !== 'heading' || last.kind !== 'heading' || next.size !== last.size,
  ).flatMap((run) => (run.length > MOST_HEADINGS_IN_A_ROW ? run.map(demoted) : run));
}

/** Words that stand over and over on one page, such as a link after each reference, head nothing. */
function withoutRefrains(passages: readonly Passage[], sheet: Sheet): Passage[] {
  const isSmallHeading = ({ kind, size }: Passage): boolean =>
    kind === 'heading' && size < sheet.body.size * sheet.sizeStep;
  const byText = Map.groupBy(passages.filter(isSmallHeading), firstLineOf);
  return passages.map((passage, at) => {
    const isRefrain = isSmallHeading(passage) && (byText.get(firstLineOf(passage))?.length ?? 0) > 1;
    const isTrailing = spaceBetween(passages[at - 1], passage) < spaceBetween(passage, passages[at + 1]);
    return isRefrain && isTrailing ? { ...passage, kind: 'paragraph' } : passage;
  });
}

/** Footnotes are read after the whole page's text, not at the foot of each column. A table's notes stay with it. */
function withNotesLast(passages: readonly Passage[]): Passage[] {
  let last: Passage | undefined;
  const { body = [], notes = [] } = Object.groupBy(passages, (passage) => {
    if (passage.kind !== 'footnote') last = passage;
    return passage.kind === 'footnote' && last?.kind !== 'table' ? 'notes' : 'body';
  });
  return [...body, ...notes];
}

/** Paragraphs that are set in as a whole after a colon or a question are a list, though the file gives no character for its bullets. */
function withUnmarkedLists(passages: readonly Passage[]): Passage[] {
  const isPlain = ({ kind, lines }: Passage): boolean => kind === 'paragraph' && !lines[0]?.mono;
  const areAlike = (next: Passage, last: Passage): boolean =>
    isPlain(next) && isPlain(last) && Math.abs(next.left - last.left) <= 1 && spaceBetween(last, next) <= next.size;
  const runs = splitWhere(passages, (next, last) => !areAlike(next, last));
  return runs.flatMap((run, at) => {
    const [lead, first] = [runs[at - 1]?.at(-1), run[0]];
    if (!lead || !first || run.length < 2 || !/[:?]$/.test(lastLineOf(lead))) return run;
    const indent = (first.left - lead.left) / first.size;
    const isList =
      indent > LIST_INDENT.least &&
      indent < LIST_INDENT.most &&
      !run.some((passage) => hasRelation(firstLineOf(passage)));
    return isList ? run.map((passage): Passage => ({ ...passage, kind: 'list_item' })) : run;
  });
}

/** Tells headings, list items, captions, footnotes and code from plain paragraphs. Passages are in reading order. */
export function classify(passages: readonly Passage[], sheet: Sheet): Passage[] {
  const notes = findFootnotes(passages, sheet);
  const classified: Passage[] = [];
  for (const [at, passage] of passages.entries()) {
    const text = passage.lines.map((line) => line.text).join(' ');
    const setting = { passage, text, before: classified.at(-1), after: passages[at + 1] };
    const isSettled = passage.text !== undefined;
    const [kind, flag] = isSettled ? [passage.kind] : kindOf(setting, classified, notes.has(passage), sheet);
    classified.push(
      kind === passage.kind && !flag ? passage : { ...passage, kind, flags: passage.flags.concat(flag ?? []) },
    );
  }
  const headed = withTitlesWhole(withoutRefrains(withoutHeadingRuns(classified), sheet), sheet);
  return withNotesLast(withUnmarkedLists(headed));
}
