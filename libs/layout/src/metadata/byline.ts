import { type Block, has, isRunningMatter, measuresOf } from '@pagelake/document';
import { countOf } from '../statistics.ts';
import { isCapitals, isCommonSectionName, numberingDepth } from '../text/cues.ts';
import { authorsIn, isAffiliation, isDate, namesIn } from '../text/names.ts';

/** Authors, affiliations and a date take no more blocks than this. */
const MOST_BLOCKS = 24;
/** A first page with more short blocks than this is a form or a list, not a cover. */
const MOST_ON_COVER = 12;
/** A block with more characters than this is running text. */
const BODY_LENGTH = 150;
/** A line with more capitalised words than this is a row of names without commas. */
const MOST_CAPITALISED_WORDS = 5;
/** Sizes that differ by less than this share look the same. */
const SAME_SIZE = 0.04;

/** The authors, affiliations and date under a title, which are often set large or bold without being headings. */
export function bylineOf(blocks: readonly Block[], title: Block): Block[] {
  const after = blocks
    .slice(blocks.indexOf(title) + 1)
    .filter((block) => !isRunningMatter(block))
    .slice(0, MOST_BLOCKS);
  const isBody = (block: Block): boolean =>
    block.text.length > BODY_LENGTH && !isAffiliation(block.text) && authorsIn(block.text).length === 0;
  const end = after.findIndex(
    (block) =>
      isCommonSectionName(block.text) ||
      (block.kind === 'heading' && numberingDepth(block.text) !== null && !isAffiliation(block.text)) ||
      isBody(block),
  );
  const front = end < 0 ? after : after.slice(0, end);
  const isScholarly =
    front.some((block) => isAffiliation(block.text) || isDate(block.text)) ||
    /^(?:abstract|summary)/i.test(after[end]?.text ?? '');
  return front.filter((block, at) => {
    if (block.kind !== 'heading' || block.level !== null || measuresOf(block, 'tagged').length > 0) return false;
    if (isDate(block.text) || /^by /i.test(block.text)) return true;
    // Several names, or one with a mark, are a by-line even right above the text.
    const names = at === 0 ? authorsIn(block.text) : [];
    if (names.length > 0 && /\b\p{Lu}\. |\p{Ll} ?[\d*∗†]/u.test(block.text) && (isScholarly || names.length > 1))
      return true;
    if (at === 0 && /^\p{Lu}\.(?:\p{Lu}\.)* \S+$/u.test(block.text) && isCapitals(block.text)) return true;
    const next = after[at + 1];
    const headsText = !!next && isBody(next) && !/^(?:abstract|summary)/i.test(next.text);
    return (
      isScholarly &&
      !headsText &&
      (isAffiliation(block.text) ||
        namesIn(block.text).length > 0 ||
        block.text.split(/\s\p{Lu}/u).length > MOST_CAPITALISED_WORDS)
    );
  });
}

export function lookAlike(a: Block, b: Block): boolean {
  const sameSize = Math.abs((a.size ?? 0) / (b.size ?? 0) - 1) < SAME_SIZE;
  return sameSize && has(a, 'bold') === has(b, 'bold') && has(a, 'centred') === has(b, 'centred');
}

/** What is set large about a title but heads nothing and looks like no later heading: a series, a subtitle, a version. */
export function displayLinesOf(
  blocks: readonly Block[],
  title: Block,
  headings: readonly Block[],
  isCover: boolean,
): Block[] {
  const start = blocks.indexOf(title);
  // In a diary or a log, dates are the headings.
  const isDateLine = ({ text }: Block): boolean =>
    isDate(text) && countOf(headings, (other) => isDate(other.text)) === 1;
  const isText = (block: Block | undefined): boolean =>
    !!block && (block.text.length > BODY_LENGTH || block.kind === 'list_item' || block.kind === 'table');
  const opensSection = (block: Block, at: number): boolean =>
    isText(block) ||
    (block.kind === 'heading' &&
      !isDateLine(block) &&
      (isText(blocks[at + 1]) ||
        isCommonSectionName(block.text) ||
        numberingDepth(block.text) !== null ||
        (at > start && !has(block, 'centred') && !(isCover && blocks.length < MOST_ON_COVER))));
  const end = blocks.findIndex((block, at) => block !== title && opensSection(block, at));
  const front = blocks.slice(0, end < 0 ? MOST_BLOCKS : Math.min(end, MOST_BLOCKS));
  const later = headings.filter((block) => !front.includes(block));
  return front.filter(
    (block) =>
      block.kind === 'heading' &&
      block !== title &&
      block.level === null &&
      measuresOf(block, 'tagged').length === 0 &&
      (namesIn(block.text).length > 0 || isDateLine(block) || !later.some((other) => lookAlike(block, other))),
  );
}
