import { type Block, has, isRunningMatter, joinedLinks, linesOf, measure, measuresOf } from '@pagelake/document';
import { breaksOff, countWords, dangles, endsSentence, hasRelation, startsLowerCase } from '../text/cues.ts';
import { endsInHyphen, joinLinesNotingBreaks } from '../text/hyphens.ts';

/** Without a box to show that its last line is full, shorter text is more likely a label than half a paragraph. */
const SHORTEST_START = 40;
/** A pull quote has no more characters than this. */
const LONGEST_QUOTE = 250;
/** No page has more columns; the limit keeps the copying of text linear. */
const MOST_PARTS = 16;
/** A short line this near the top may be a header that only other pages will give away. */
const HEAD = 0.12;
/** A line below this was probably cut off by the end of the page. */
const FOOT = 0.8;
/** The lines of one paragraph are closer than this share of the page's height. */
const NEXT_LINE = 0.006;
/** Type this much larger is another style, not an error of measurement. */
const LARGER_TYPE = 1.1;
/** A block with fewer characters is a stray mark or number. */
const SHORTEST_TEXT = 4;
/** The share by which the sizes of a paragraph's halves may differ. OCR only estimates them. */
const SAME_SIZE = { scanned: 0.2, typeset: 0.04 };
/** A relation within this many characters makes a lower-case start a variable, not a word. */
const FORMULA_OPENING = 8;
/** An indented line with no more words than this is a label, not the start of a paragraph. */
const LABEL_WORDS = 2;
/** A list item with this many lines is prose, and would end with a stop. */
const LONG_ITEM_LINES = 3;
/** How many paragraphs, and what share, must be indented to show a style. Those after headings are not. */
const INDENTED = { fewest: 2, share: 0.4 };
/** The boxes of neighbouring columns may overlap by this share of the page's width. */
const COLUMN_OVERLAP = 0.01;
/** Text that gets this much wider has more than a ragged edge. */
const WIDENING = 1.2;

/** Whether a block may stand between the halves of the paragraph that ends with `last`: a float, a note, a label. */
export function isAside(block: Block, last: Block | undefined): boolean {
  const { kind } = block;
  if (isRunningMatter(block) || kind === 'caption' || kind === 'table' || kind === 'footnote' || has(block, 'figure'))
    return true;
  if (
    !last ||
    last.kind === 'heading' ||
    !has(last, 'open') ||
    endsSentence(last.text) ||
    last.text.length < 2 * SHORTEST_START
  )
    return false;
  // Long text in larger type is the body, and `last` was the aside.
  if ((block.size ?? 0) > LARGER_TYPE * (last.size ?? 0) && block.text.length > LONGEST_QUOTE) return false;
  return kind === 'heading'
    ? (block.size ?? 0) < (last.size ?? 0)
    : !sizesAgree(last, block) || block.text.length < SHORTEST_TEXT;
}

function sizesAgree(a: Block, b: Block): boolean {
  if (a.size === null || b.size === null) return true;
  return (
    Math.abs(a.size / b.size - 1) < (has(a, 'scanned') || has(b, 'scanned') ? SAME_SIZE.scanned : SAME_SIZE.typeset)
  );
}

/**
 * Whether `next`, at the top of a column or page, carries on the paragraph `last`. Where paragraphs start with an
 * indent, a line without one carries on even after a full stop.
 */
export function carriesOn(last: Block, next: Block, indents: boolean): boolean {
  if ((last.kind !== 'paragraph' && last.kind !== 'list_item') || next.kind !== 'paragraph') return false;
  if ([last, next].some((block) => has(block, 'code') || has(block, 'contents')) || !sizesAgree(last, next))
    return false;
  const open = last.box ? has(last, 'open') : last.text.length >= SHORTEST_START;
  if (startsLowerCase(next.text) && !hasRelation(next.text.slice(0, FORMULA_OPENING))) {
    if (endsInHyphen(last.text)) return true;
    if (endsSentence(last.text)) return open && !!last.box;
    const isText =
      last.text.length >= SHORTEST_START && (linesOf(last) > 1 || has(last, 'indented') || breaksOff(last.text));
    const opensParagraph = has(last, 'indented') && countWords(last.text) > LABEL_WORDS && !hasRelation(last.text);
    return open || ((isText || (opensParagraph && (last.box?.[3] ?? 0) > FOOT)) && !has(last, 'centred'));
  }
  if (
    !(open || dangles(last.text)) ||
    (has(next, 'indented') && last.kind !== 'list_item') ||
    has(next, 'centred') ||
    has(next, 'hanging') ||
    has(last, 'bold') !== has(next, 'bold')
  )
    return false;
  if (endsSentence(last.text))
    return (
      indents &&
      (has(last, 'flush') || (linesOf(next) > 1 && last.kind === 'paragraph' && !!last.box)) &&
      !has(last, 'hanging')
    );
  if (breaksOff(last.text)) return true;
  // Short items often have no stop.
  if (last.kind === 'list_item' && linesOf(last) < LONG_ITEM_LINES && !has(last, 'flush')) return false;
  // One full line without a stop may be all that its page holds, as on a slide or a form.
  return (
    !!last.box &&
    (has(last, 'indented') || linesOf(last) > 1 || (last.box[3] > FOOT && last.text.length > 2 * SHORTEST_START)) &&
    (endsSentence(next.text) || has(next, 'open'))
  );
}

export function usesIndents(blocks: readonly Block[]): boolean {
  const long = blocks.filter((block) => block.kind === 'paragraph' && linesOf(block) > 1);
  const indented = long.filter((block) => has(block, 'indented')).length;
  return indented >= INDENTED.fewest && indented >= INDENTED.share * long.length;
}

/** One block of two halves. It starts where the first does and ends as the second does. */
function joined(last: Block, next: Block): Block {
  const { text, breaks } = joinLinesNotingBreaks([last.text, next.text]);
  const shift = text.length - next.text.length;
  const isEnding = (trait: string): boolean => trait === 'open' || trait === 'flush';
  const lines = linesOf(last) + linesOf(next);
  const traits = [
    ...last.traits.filter((trait) => !isEnding(trait) && !trait.startsWith('lines:')),
    ...next.traits.filter(isEnding),
    measure('lines', lines),
    ...[...breaks, ...measuresOf(next, 'break').map((at) => at + shift)].map((at) => measure('break', at)),
  ];
  const links = joinedLinks([last, next]);
  return { ...last, text, traits, ...(links.length > 0 && { links }) };
}

/** Whether `next` stands where the rest of `last` could: at the top of another column, or after an interruption. */
function mayResume(last: Block, next: Block, afterAside: boolean): boolean {
  if (!last.box || !next.box || (linesOf(last) === 1 && last.text.length < SHORTEST_START && last.box[3] < HEAD))
    return false;
  const [left, , right, bottom] = last.box;
  if (next.box[1] < bottom && (next.box[0] >= right - COLUMN_OVERLAP || next.box[2] <= left + COLUMN_OVERLAP))
    return true;
  if (endsSentence(last.text)) return false;
  // Text that has flowed past a picture widens again.
  const widens =
    Math.abs(next.box[1] - bottom) < NEXT_LINE &&
    next.box[2] - next.box[0] > WIDENING * (right - left) &&
    has(last, 'open');
  if (!startsLowerCase(next.text))
    return linesOf(last) > 1 && (widens || breaksOff(last.text)) && !has(next, 'centred');
  return afterAside || has(last, 'open') || (last.kind === 'list_item' && breaksOff(last.text));
}

/** Joins the halves of paragraphs that run on into another column, or past a table or a figure. */
export function joinWithinPage(blocks: readonly Block[]): Block[] {
  const indents = usesIndents(blocks);
  const result: Block[] = [];
  let note = -1;
  let open: { at: number; whole: Block; end: Block; parts: number } | undefined;
  for (const block of blocks) {
    const lastNote = result[note];
    if (block.kind === 'footnote' && lastNote && !endsSentence(lastNote.text) && /^\p{Ll}{2}\S* /u.test(block.text)) {
      result[note] = joined(lastNote, block);
    } else if (isAside(block, open?.end)) {
      if (block.kind === 'footnote' && linesOf(block) > 1) note = result.length;
      result.push(block);
    } else if (
      open &&
      open.parts < MOST_PARTS &&
      mayResume(open.end, block, open.at < result.length - 1) &&
      carriesOn(open.end, block, indents)
    ) {
      open = { at: open.at, whole: joined(open.whole, block), end: block, parts: open.parts + 1 };
      result[open.at] = open.whole;
    } else {
      open = { at: result.push(block) - 1, whole: block, end: block, parts: 1 };
    }
  }
  return result;
}
