import { type Block, has, isRunningMatter } from '@pagelake/document';
import { lookAlike } from '../metadata/index.ts';
import { countWords, isCommonSectionName, numberingDepth } from '../text/cues.ts';
import { bareTitle, isArticleType, isJournalName, lettersOf } from '../text/front-labels.ts';
import { authorsIn, isDate } from '../text/names.ts';

/** The share of its size that counts for a possible title, which is whole from three words on. */
const WEIGHT = { base: 0.4, perWord: 0.2 };
/** A later heading must outweigh an earlier one, and the body's size, by these ratios to be the title. */
const LEAD = { overEarlier: 1.05, overBody: 1.1 };
/** A by-line follows its title within this many blocks: a subtitle or a badge may stand between. */
const BYLINE_REACH = 2;
/** Over a by-line, text with this many words is a title, whatever larger type the journal's name is in. */
const OVER_BYLINE = { fewestWords: 4, longest: 400 };
/** A subtitle starts within this share of the page's height from its title. */
const SUBTITLE_GAP = 0.03;
/** A block with more characters than this is running text. */
const BODY_LENGTH = 300;

const sizeOf = (block: Block): number => block.size ?? 0;
const isLarge = (block: Block, bodySize: number): boolean => sizeOf(block) > LEAD.overBody * bodySize;
const namesSection = ({ text }: Block): boolean =>
  numberingDepth(text) !== null || isCommonSectionName(text) || isDate(text);
/** Two or three capitalised words may be anything, so one name alone needs an initial or a note's mark. */
const isByline = ({ text }: Block): boolean =>
  authorsIn(text).length > 0 && /\b\p{Lu}\. ?\p{Lu}|\p{Ll} ?[\d*∗†]|,.*,|, .* and /u.test(text);

/** The large text just above the first by-line, which is an article's title even where it was taken for a paragraph. */
function titleOverByline(blocks: readonly Block[], bodySize: number): Block | undefined {
  const reach = blocks.findLastIndex((block) => isLarge(block, bodySize)) + BYLINE_REACH;
  const at = blocks.findIndex((block, place) => place > 0 && place <= reach && isByline(block));
  const byline = blocks[at];
  if (!byline?.box) return undefined;
  const [first, second] = blocks
    .slice(Math.max(0, at - BYLINE_REACH), at)
    .filter(
      (block) =>
        (block.kind === 'heading' || block.kind === 'paragraph') &&
        !has(block, 'figure') &&
        isLarge(block, bodySize) &&
        sizeOf(block) >= sizeOf(byline) &&
        block.text.length < OVER_BYLINE.longest &&
        countWords(block.text) >= OVER_BYLINE.fewestWords &&
        !namesSection(block),
    );
  if (!first || !second) return first;
  const isLesser = sizeOf(second) < sizeOf(first) && (second.kind === 'paragraph' || isSubtitle(second, first));
  return isLesser ? first : second;
}

/** A subtitle stands over the by-line too, but close under a larger title of some length. */
function isSubtitle(block: Block, title: Block): boolean {
  const gap = (block.box?.[1] ?? 0) - (title.box?.[3] ?? 0);
  const isLong = countWords(title.text) >= OVER_BYLINE.fewestWords;
  return isLong && sizeOf(title) > sizeOf(block) && Math.abs(gap) < SUBTITLE_GAP;
}

/** The most prominent heading, unless running text and headings like it stand before it. */
function mostProminent(blocks: readonly Block[], bodySize: number): Block | undefined {
  // A logo or a series' name is large too, but has only a word or two.
  const weightOf = (block: Block): number =>
    sizeOf(block) * Math.min(1, WEIGHT.base + WEIGHT.perWord * countWords(block.text.slice(0, BODY_LENGTH)));
  let title: Block | undefined;
  let afterText = false;
  for (const block of blocks) {
    afterText ||= title !== undefined && block.text.length > BODY_LENGTH;
    if (block.kind !== 'heading') continue;
    const outweighs =
      !title ||
      (weightOf(block) > LEAD.overEarlier * weightOf(title) &&
        isLarge(block, bodySize) &&
        (!afterText || sizeOf(block) > LEAD.overEarlier * sizeOf(title)) &&
        !namesSection(block));
    if (outweighs) title = block;
  }
  return title;
}

/** The title among the first page's blocks. `stated` is the one in the file's properties, which may be anything. */
export function titleOf(
  first: readonly Block[],
  headings: readonly Block[],
  bodySize: number,
  stated: string | null | undefined,
): Block | undefined {
  const content = first.filter((block) => !isRunningMatter(block));
  const own = content.filter(({ text }) => !isArticleType(text) && !isJournalName(text));
  const prominent = mostProminent(own, bodySize) ?? mostProminent(content, bodySize);
  const isStated = (block: Block): boolean =>
    block.kind === 'heading' &&
    countWords(block.text) >= OVER_BYLINE.fewestWords &&
    isLarge(block, bodySize) &&
    lettersOf(bareTitle(block.text)) === lettersOf(stated ?? '');
  const signed = own.find(isStated) ?? titleOverByline(own, bodySize);
  const opensPage =
    signed &&
    !own.slice(0, own.indexOf(signed)).some((block) => block.text.length > BODY_LENGTH && sizeOf(block) >= bodySize);
  if (signed && opensPage && !(prominent && isSubtitle(signed, prominent))) return signed;
  if (!prominent || namesSection(prominent)) return undefined;
  if (prominent.size === null) return prominent.level === 1 ? prominent : undefined;
  const later = headings.slice(headings.indexOf(prominent) + 1);
  return later.some((block) => lookAlike(block, prominent)) ? undefined : prominent;
}
