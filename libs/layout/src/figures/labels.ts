import { tableFromMarkdown } from '@pagelake/document';
import { countOf, shareOf } from '../statistics.ts';
import { afterBullet, endsSentence, hasRelation, isAmount, numberingDepth, opensCaption } from '../text/cues.ts';
import { type Line, rowsOf } from '../page/line.ts';
import { firstLineOf, type Passage, passageOf, spaceBetween, take, type Taken } from '../page/passage.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import { grown, holdsCentre, type Rect } from '../geometry/rect.ts';
import { differInSize, type Sheet } from '../page/page-style.ts';

/** In characters: a label is a few words, and a line of text is longer. */
const LONGEST_LABEL = 28;
/** In passages: the steps of an algorithm, or the notes to a table. */
const MOST_IN_FLOAT = 30;
/** In ems of the body: the ticks of an axis stand this close outside their picture. */
const TICK_REACH = 1.5;
/** In characters: a shorter line beside a picture is a tick even in the body's size. */
const SHORT_TICK = 4;
/** Type this many times the body's size is a title, even over a picture. */
const TITLE_SIZE = 1.4;
/** Where a smaller share of the lines in a picture are labels, it is a box or a tint behind text. */
const LABEL_SHARE = 0.75;
/** A lone line is no scatter of labels, and may be a caption or a heading. */
const FEWEST_LABELS = 2;
/** A real table has no larger share of empty cells than this. */
const MOST_EMPTY = 0.45;
/** In characters: small print that is this long and ends a sentence is a note rather than a legend. */
const SHORTEST_NOTE = 4 * LONGEST_LABEL;

/** In ems: a heading stands closer than this to its text. */
const FURTHEST_HEADED = 2.5;
/** An axis has at least this many figures. */
const FEWEST_TICKS = 3;

const isFigureCaption = (passage: Passage): boolean =>
  passage.kind === 'caption' && !/^(?:tab|alg|list|exam)/i.test(firstLineOf(passage));

function labelsOf(lines: Line[]): Passage {
  return passageOf('paragraph', lines, ['figure'], lines.map((line) => line.text).join(' '));
}

/** Gathers the scattered labels of each drawing into one passage, so that none is taken for a heading or a column. */
export function takeFigureLabels(lines: Line[], plots: readonly Rect[], sheet: Sheet): Taken {
  const pictures = [...sheet.pictures, ...plots];
  const index = new RectIndex(pictures.length > 0 ? lines : []);
  const taken = new Set<Line>();
  const passages: Passage[] = [];
  const isLabel = (line: Line): boolean => line.text.length <= LONGEST_LABEL && afterBullet(line.text) === null;
  for (const picture of pictures) {
    const area = grown(picture, TICK_REACH * sheet.body.size, TICK_REACH * sheet.body.size);
    const isTick = (line: Line): boolean =>
      isLabel(line) && (line.size * sheet.sizeStep < sheet.body.size || line.text.length < SHORT_TICK);
    const near = index
      .touching(area)
      .filter((line) => !taken.has(line) && !opensCaption(line.text) && line.size < TITLE_SIZE * sheet.body.size);
    // A picture's box may reach under text that stands beside what it shows.
    const inside = near.filter(
      (line) => holdsCentre(picture, line) && line.left >= area.left && line.right <= area.right,
    );
    if (inside.length > 0 && shareOf(inside, isLabel) < LABEL_SHARE) continue;
    const ticks = near.filter((line) => !holdsCentre(picture, line) && holdsCentre(area, line) && isTick(line));
    const labels = [...inside, ...ticks].sort((a, b) => a.order - b.order);
    if (labels.length < FEWEST_LABELS) continue;
    for (const label of labels) taken.add(label);
    passages.push(labelsOf(labels));
  }
  return take(passages, lines);
}

/** Whether a passage is too slight, or too small, to be part of the text around a figure. */
function isScrap(passage: Passage, sheet: Sheet): boolean {
  const { kind, lines, size, flags } = passage;
  if (flags.includes('figure')) return true;
  // Boxes and arrows can pass for a grid, but leave most of its cells empty.
  if (kind === 'table')
    return shareOf(tableFromMarkdown(passage.text ?? '').flat(), (cell) => cell === '') > MOST_EMPTY;
  if (kind === 'caption' || flags.includes('code') || flags.includes('bullet')) return false;
  const text = lines.map((line) => line.text).join(' ');
  if (size * sheet.sizeStep < sheet.body.size) return text.length < SHORTEST_NOTE || !endsSentence(text);
  const isDisplay = !sheet.noisy && (lines[0]?.bold || size > sheet.body.size);
  if (kind === 'heading' && (numberingDepth(text) !== null || isDisplay)) return false;
  return lines.every((line) => line.text.length <= LONGEST_LABEL) && !endsSentence(text);
}

/** Many drawings have no outline to go by. The scraps that are read just before a figure's caption are its labels. */
export function withCaptionedLabels(passages: readonly Passage[], sheet: Sheet): Passage[] {
  const result: Passage[] = [];
  for (const passage of passages) {
    if (isFigureCaption(passage)) {
      const first = result.findLastIndex((other) => other.top > passage.top || !isScrap(other, sheet)) + 1;
      const start =
        sheet.noisy && result[first]?.kind === 'heading' && result[first - 1]?.kind !== 'caption' ? first + 1 : first;
      const scraps = result.slice(start);
      if (scraps.length > 1 || scraps.some((scrap) => differInSize(scrap, sheet.body, sheet))) {
        result.splice(start, scraps.length, labelsOf(scraps.flatMap((scrap) => scrap.lines)));
      }
    }
    result.push(passage);
  }
  return result;
}

/** Where captions stand above their figures, the labels are the scraps after one, if some are the figures of a chart. */
export function withLabelsUnderCaptions(passages: readonly Passage[], sheet: Sheet): Passage[] {
  const result = [...passages];
  for (let at = 0; at < result.length; at++) {
    const caption = result[at]!;
    if (!isFigureCaption(caption)) continue;
    const isLabel = (other: Passage): boolean =>
      other.top > caption.top &&
      other.kind !== 'footnote' &&
      !/^(?:sources?|notes?)\b/i.test(firstLineOf(other)) &&
      (isScrap(other, sheet) || (other.kind === 'heading' && isAxisLabel(other, passages, sheet)));
    let end = at + 1;
    while (end < result.length && isLabel(result[end]!)) end++;
    const lines = result.slice(at + 1, end).flatMap((scrap) => scrap.lines);
    if (countOf(lines, (line) => isAmount(line.text)) < FEWEST_TICKS) continue;
    result.splice(at + 1, end - at - 1, labelsOf(rowsOf(lines).flatMap((row) => row.lines)));
  }
  return result;
}

/** Bold words in the body's size with no text under them, or only figures. */
function isAxisLabel(label: Passage, passages: readonly Passage[], sheet: Sheet): boolean {
  const next = passages[passages.indexOf(label) + 1];
  const headsText =
    !!next &&
    !isScrap(next, sheet) &&
    next.kind !== 'heading' &&
    spaceBetween(label, next) < FURTHEST_HEADED * label.size;
  return !headsText && label.size < sheet.sizeStep * sheet.body.size && numberingDepth(firstLineOf(label)) === null;
}

/** Whether body text resumes here in mid-sentence. */
function resumes({ kind, lines, size }: Passage, sheet: Sheet): boolean {
  const first = lines[0]?.text ?? '';
  return (
    kind === 'paragraph' &&
    lines.length > 1 &&
    !differInSize({ size }, sheet.body, sheet) &&
    /^\p{Ll}{2}\S* /u.test(first) &&
    !hasRelation(first)
  );
}

/** What stands between a caption at the top of a column and the rest of a sentence belongs to the float. */
export function withFloatsMarked(passages: readonly Passage[], sheet: Sheet): Passage[] {
  const marked = [...passages];
  passages.forEach((caption, at) => {
    const before = passages[at - 1];
    if (caption.kind !== 'caption' || (before && (before.top < caption.top || !before.flags.includes('open')))) return;
    const after = passages.slice(at + 1, at + 1 + MOST_IN_FLOAT);
    const end = after.findIndex(
      (other, offset) => resumes(other, sheet) && spaceBetween(after[offset - 1], other) > other.size,
    );
    const inside = after.slice(0, Math.max(0, end));
    const isText = (other: Passage): boolean =>
      other.kind === 'heading' ||
      other.top < caption.top ||
      (other.kind === 'paragraph' && other.lines.length > 1 && resumes(other, sheet));
    const rest = after[end];
    if (!rest || inside.some(isText) || spaceBetween(inside.at(-1), rest) === Infinity) return;
    // A float ends at a rule; a formula or a quotation, after which a sentence may go on too, does not.
    if (sheet.rules.between(inside.at(-1) ?? caption, rest).length === 0) return;
    inside.forEach((other, offset) => {
      if (other.kind !== 'table') marked[at + 1 + offset] = { ...other, flags: [...other.flags, 'figure'] };
    });
  });
  return marked;
}
