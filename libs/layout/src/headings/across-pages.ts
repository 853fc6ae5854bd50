import { type Block, has, isRunningMatter, measuresOf, type OutlineEntry, type Page } from '@pagelake/document';
import { countWords, isCapitals, isCommonSectionName, numberingDepth } from '../text/cues.ts';
import { isDate } from '../text/names.ts';
import { bylineOf, displayLinesOf, lookAlike } from '../metadata/index.ts';
import { levelsOf } from './levels.ts';

/** Text with more characters is a paragraph. */
const LONGEST_HEADING = 220;
/** Type within this share of the body's size is the body's. */
const BODY_SIZE_SLACK = 0.03;
/** A paragraph this much larger than the body, and with fewer characters than this, is a heading. */
const DISPLAY = { scale: 1.3, length: 120 };
/** The share of its size that counts for a possible title, which is whole from three words on. */
const TITLE_WEIGHT = { base: 0.4, perWord: 0.2 };
/** A later heading must outweigh an earlier one, and the body's size, by these ratios to be the title. */
const TITLE_LEAD = { overEarlier: 1.05, overBody: 1.1 };
/** A document this short spends no page on a cover. */
const MOST_PAGES_WITHOUT_COVER = 2;

/** A title without its number, case, spaces and punctuation. */
const keyOf = (title: string): string =>
  title
    .toLowerCase()
    .replace(/^(?:(?:chapter|appendix|part) \w+\W*|[\d.\s]+|[a-z](?:\.\d+)+ )/, '')
    .replace(/[^\p{L}\p{N}]/gu, '');

/** The outline's level for each block that it names on its page. */
function outlineLevels(pages: readonly Page[], outline: readonly OutlineEntry[]): Map<Block, number> {
  const entries = Map.groupBy(outline, (entry) => entry.page);
  const levels = new Map<Block, number>();
  for (const page of pages) {
    if (!entries.has(page.number)) continue;
    const short = page.blocks.filter((block) => block.text.length < LONGEST_HEADING && !has(block, 'contents'));
    const candidates = Map.groupBy(
      [
        ...short.filter((block) => block.kind === 'heading'),
        ...short.filter((block) => block.kind === 'paragraph' || block.kind === 'list_item'),
      ],
      (block) => keyOf(block.text),
    );
    for (const entry of entries.get(page.number) ?? []) {
      const block = keyOf(entry.title) === '' ? undefined : candidates.get(keyOf(entry.title))?.shift();
      if (block) levels.set(block, entry.level);
    }
  }
  return levels;
}

/** A page's own idea of the body size is off where it holds mostly small print, or only a title. */
function reviewedKind(block: Block, bodySize: number): Block['kind'] {
  if (block.size === null || block.level !== null || has(block, 'scanned') || measuresOf(block, 'tagged').length > 0)
    return block.kind;
  const scale = block.size / bodySize;
  const isPlain = !has(block, 'bold') && !has(block, 'italic') && !isCapitals(block.text);
  if (
    block.kind === 'heading' &&
    isPlain &&
    Math.abs(scale - 1) < BODY_SIZE_SLACK &&
    /[.:,]$/.test(block.text) &&
    !isCommonSectionName(block.text)
  )
    return 'paragraph';
  const isDisplay =
    scale > DISPLAY.scale &&
    block.text.length < DISPLAY.length &&
    /^[\p{Lu}\p{Lo}\d].*\p{L}{2}/u.test(block.text) &&
    !/[.,;]$/.test(block.text);
  return block.kind === 'paragraph' && isDisplay && !has(block, 'figure') && !has(block, 'listed')
    ? 'heading'
    : block.kind;
}

/** "Chapter 2" on a line of its own belongs to the title under it. */
function withChapterLabelsJoined(blocks: readonly Block[]): Block[] {
  const result: Block[] = [];
  for (const block of blocks) {
    const label = result.at(-1);
    const isLabel =
      label &&
      !isRunningMatter(label) &&
      /^(?:chapter|part|article|appendix|kapitel|chapitre|capítulo) (?:\d+|[IVX]+|[A-Z])\.?$/i.test(label.text);
    if (isLabel && label.box && block.box && block.kind === 'heading' && (block.size ?? 0) >= (label.size ?? 0)) {
      const box: Block['box'] = [
        Math.min(label.box[0], block.box[0]),
        Math.min(label.box[1], block.box[1]),
        Math.max(label.box[2], block.box[2]),
        Math.max(label.box[3], block.box[3]),
      ];
      result[result.length - 1] = { ...block, text: `${label.text} ${block.text}`, box };
    } else {
      result.push(block);
    }
  }
  return result;
}

/** The most prominent heading on the first page, unless the document's other headings look just like it. */
function titleOf(first: readonly Block[], headings: readonly Block[], bodySize: number): Block | undefined {
  const namesSection = ({ text }: Block): boolean =>
    numberingDepth(text) !== null || isCommonSectionName(text) || isDate(text);
  // A logo or a series' name is large too, but has only a word or two.
  const weightOf = ({ size, text }: Block): number =>
    (size ?? 0) * Math.min(1, TITLE_WEIGHT.base + TITLE_WEIGHT.perWord * countWords(text));
  const outweighs = (block: Block, best: Block): boolean =>
    weightOf(block) > TITLE_LEAD.overEarlier * weightOf(best) &&
    (block.size ?? 0) > TITLE_LEAD.overBody * bodySize &&
    !namesSection(block);
  let title: Block | undefined;
  for (const block of first) if (block.kind === 'heading' && (!title || outweighs(block, title))) title = block;
  if (!title || namesSection(title)) return undefined;
  if (title.size === null) return title.level === 1 ? title : undefined;
  return headings.slice(headings.indexOf(title) + 1).some((block) => lookAlike(block, title)) ? undefined : title;
}

/** Settles which blocks are headings, with the whole document and its outline in view, and gives each a level. */
export function reviewHeadings(pages: readonly Page[], bodySize: number, entries: readonly OutlineEntry[]): Page[] {
  const whole = pages.map((page) => ({
    ...page,
    blocks: withChapterLabelsJoined(page.blocks.map((block) => ({ ...block, kind: reviewedKind(block, bodySize) }))),
  }));
  const outline = outlineLevels(whole, entries);
  for (const block of outline.keys()) block.kind = 'heading';
  const allHeadings = (): Block[] => whole.flatMap((page) => page.blocks.filter((block) => block.kind === 'heading'));
  const first = whole.find((page) => page.blocks.length > 0)?.blocks ?? [];
  const title = titleOf(first, allHeadings(), bodySize);

  // A cover's lines, and those above the title, are not headings over the sections that follow.
  const isCover =
    pages.length > MOST_PAGES_WITHOUT_COVER && first.every((block) => block.text.length < LONGEST_HEADING && block.box);
  const front = title ? [...bylineOf(first, title), ...displayLinesOf(first, title, allHeadings(), isCover)] : [];
  for (const block of front) if (!outline.has(block)) block.kind = 'paragraph';
  const cover = new Set(isCover ? first : first.slice(0, title ? first.indexOf(title) : 0));
  for (const [block, level] of levelsOf({ all: allHeadings(), title, outline, cover })) block.level = level;
  return whole;
}
