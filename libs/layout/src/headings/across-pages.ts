import {
  type Block,
  type DocumentInfo,
  has,
  isRunningMatter,
  measuresOf,
  type OutlineEntry,
  type Page,
} from '@pagelake/document';
import { isCapitals, isCommonSectionName } from '../text/cues.ts';
import { isArticleType, isJournalName } from '../text/front-labels.ts';
import { bylineOf, displayLinesOf } from '../metadata/index.ts';
import { titleOf } from './document-title.ts';
import { levelsOf } from './levels.ts';
import { slideTitlesOf, subtitlesOf } from './slides.ts';

/** Text with more characters is a paragraph. */
const LONGEST_HEADING = 220;
/** Type within this share of the body's size is the body's. */
const BODY_SIZE_SLACK = 0.03;
/** A paragraph this much larger than the body, and with fewer characters than this, is a heading. */
const DISPLAY = { scale: 1.3, length: 120 };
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

/** An article's type, or its journal's name, above its title. */
function isBadge(block: Block, title: Block): boolean {
  const isAbove = !!block.box && !!title.box && block.box[1] < title.box[1];
  return block !== title && isAbove && (isArticleType(block.text) || isJournalName(block.text));
}

/** Settles which blocks are headings, with the whole document and its outline in view, and gives each a level. */
export function reviewHeadings(pages: readonly Page[], bodySize: number, info?: DocumentInfo): Page[] {
  const whole = pages.map((page) => ({
    ...page,
    blocks: withChapterLabelsJoined(page.blocks.map((block) => ({ ...block, kind: reviewedKind(block, bodySize) }))),
  }));
  const outline = outlineLevels(whole, info?.outline ?? []);
  for (const block of outline.keys()) block.kind = 'heading';
  const allHeadings = (): Block[] => whole.flatMap((page) => page.blocks.filter((block) => block.kind === 'heading'));
  const first = whole.find((page) => page.blocks.length > 0)?.blocks ?? [];
  const title = titleOf(first, allHeadings(), bodySize, info?.title);
  if (title) title.kind = 'heading';

  // A cover's lines, and those above the title, are not headings over the sections that follow.
  const isCover =
    pages.length > MOST_PAGES_WITHOUT_COVER && first.every((block) => block.text.length < LONGEST_HEADING && block.box);
  const front = title ? [...bylineOf(first, title), ...displayLinesOf(first, title, allHeadings(), isCover)] : [];
  const subtitles = isCover && allHeadings().some((block) => has(block, 'slide')) ? subtitlesOf(first) : [];
  const badges = title ? first.filter((block) => block.kind === 'heading' && isBadge(block, title)) : [];
  for (const block of [...front, ...badges, ...subtitles]) if (!outline.has(block)) block.kind = 'paragraph';
  const cover = new Set(isCover ? first : first.slice(0, title ? first.indexOf(title) : 0));
  for (const [block, level] of levelsOf({
    all: allHeadings(),
    title,
    outline,
    cover,
    slideTitles: slideTitlesOf(whole),
  }))
    block.level = level;
  return whole;
}
