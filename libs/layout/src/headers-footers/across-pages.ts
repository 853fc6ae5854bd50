import { type Block, type BlockKind, has, isRunningMatter, linesOf, type Page } from '@pagelake/document';
import { countOf } from '../statistics.ts';
import { endsSentence, startsLowerCase } from '../text/cues.ts';
import { pageNumberIn } from '../text/folios.ts';
import { bringsFigures } from './figures.ts';
import { atSameHeight, type EdgeBlock, edgeBlocksOf, keyOf } from './edge-blocks.ts';

/** Within this share of the page's height from its edge, a repeated line is running matter even in the body's type. */
const MARGIN = 0.085;
/** Headers alternate and chapters are short, so repeats are counted among this many pages on each side. */
const REACH = 4;
/** Headers of one document lie within this share of the page's height of each other. */
const SAME_LINE = 0.006;
/** Sizes against the body's. The larger the type, the more likely a repeated line is content. */
const SCALE = { body: 1.1, small: 0.95, display: 1.3, title: 1.2 };
/** The share of nearby pages that must repeat a block. Headers that look like headings may alternate. */
const REPEAT_SHARE = { content: 0.7, large: 0.8, heading: 0.4 };
/** One repeat may be chance. */
const FEWEST_REPEATS = 2;
/** Running matter is short: in characters, in lines, and in characters where no box shows its place. */
const LONGEST = { text: 200, lines: 3, unplaced: 80 };
/** A key of up to this many characters turns up in other text by chance. */
const CHANCE_KEY_LENGTH = 3;
/** A header that was taken for a heading is taller, and reaches this much further in. */
const HEADING_MARGIN_FACTOR = 1.3;
/** The share by which the sizes of one document's headers may differ. OCR only estimates them. */
const SAME_SIZE = { scanned: 0.15, typeset: 0.02 };
/** One page in this many must fill a header's slot, since headers alternate and chapter openings have none. */
const SLOT_PERIOD = 3;

interface Neighbour {
  page: Page;
  edges: EdgeBlock[];
  /** The key of its longest text. */
  body: string;
}

/** On how many of the pages nearby a block stands again: with other numbers, and word for word. */
interface Repeats {
  pages: number;
  alike: number;
  exact: number;
}

const isSure = (block: Block): boolean => isRunningMatter(block) && !has(block, 'unsure');

function longestText({ blocks }: Page): string {
  return blocks.reduce((longest, { text }) => (text.length > longest.length ? text : longest), '');
}

/** Whether another page has the same text as running matter, perhaps in several blocks. */
function isRunningElsewhere(candidate: EdgeBlock, nearby: readonly Neighbour[]): boolean {
  const { key, edge } = candidate;
  return nearby.some(({ edges }) => {
    const running = edges.filter((other) => other.edge === edge && isRunningMatter(other.block));
    if (running.some((other) => other.key === key && isSure(other.block) && atSameHeight(other, candidate)))
      return true;
    const rest = running.reduce(
      (left, other) => (other.key.length > CHANCE_KEY_LENGTH ? left.replace(other.key, '') : left),
      key,
    );
    return (
      key.length > CHANCE_KEY_LENGTH &&
      /^#*$/.test(rest) &&
      running.some(
        (other) =>
          atSameHeight(other, candidate) ||
          (other.key === key && other.block.size === candidate.block.size && candidate.block.kind === 'paragraph'),
      )
    );
  });
}

/** The more a block looks like content, the more often and the more exactly it must be repeated. */
function repeatsEnough({ block, depth, key }: EdgeBlock, { pages, alike, exact }: Repeats, scale: number): boolean {
  const { kind, text } = block;
  const some = Math.max(1, Math.min(FEWEST_REPEATS, pages - 1));
  const onShare = (share: number): number => Math.max(FEWEST_REPEATS, share * pages);
  if (depth === null)
    return kind === 'paragraph' && exact >= FEWEST_REPEATS && text.length < LONGEST.unplaced && !endsSentence(text);
  if (text.length > LONGEST.text || linesOf(block) > LONGEST.lines || kind === 'footnote')
    return scale <= 1 && exact >= onShare(REPEAT_SHARE.content);
  if (key === '#') return scale <= SCALE.body && exact === 0 && alike >= some && pageNumberIn(text) !== null;
  if (kind === 'table' || kind === 'list_item') return depth < MARGIN && alike >= onShare(REPEAT_SHARE.content);
  // Slides repeat a title and forms a heading, but seldom on nearly every page.
  if (scale > SCALE.body) return depth < MARGIN && exact >= onShare(REPEAT_SHARE.large);
  if (kind === 'heading') return depth < HEADING_MARGIN_FACTOR * MARGIN && exact >= onShare(REPEAT_SHARE.heading);
  if (scale < SCALE.small) return alike >= some;
  if (endsSentence(text)) return depth < MARGIN && exact >= FEWEST_REPEATS;
  return (depth < MARGIN ? alike : exact) >= some;
}

function isRepeated(candidate: EdgeBlock, nearby: readonly Neighbour[], bodySize: number): boolean {
  const { block, depth, key } = candidate;
  if (block.kind === 'caption' || has(block, 'contents')) return false;
  const scale = (block.size ?? bodySize) / bodySize;
  if (depth !== null && scale < (key === '#' ? SCALE.body : SCALE.display) && isRunningElsewhere(candidate, nearby))
    return true;
  const alike = nearby.flatMap(
    ({ edges }) => edges.find((other) => other.key === key && atSameHeight(other, candidate)) ?? [],
  );
  const exact = alike.filter((other) => other.block.text === block.text);
  return repeatsEnough(candidate, { pages: nearby.length, alike: alike.length, exact: exact.length }, scale);
}

const reachesInto = ({ page }: Neighbour, { edge, depth }: EdgeBlock): boolean =>
  page.blocks.some(
    (block) =>
      !isRunningMatter(block) && !!block.box && (edge === 'header' ? block.box[1] : 1 - block.box[3]) < (depth ?? 0),
  );

/** Headers that name the section change from page to page, but keep their place and size, where no page has text. */
function fillsSlot(candidate: EdgeBlock, nearby: readonly Neighbour[]): boolean {
  const { block, depth, key } = candidate;
  if (depth === null || linesOf(block) > 1 || block.kind === 'footnote' || block.kind === 'table') return false;
  const isLike = (other: EdgeBlock): boolean =>
    isRunningMatter(other.block) &&
    other.edge === candidate.edge &&
    other.key !== '#' &&
    Math.abs((other.depth ?? 1) - depth) < SAME_LINE &&
    Math.abs((other.block.size ?? 0) / (block.size ?? 0) - 1) <
      (has(block, 'scanned') ? SAME_SIZE.scanned : SAME_SIZE.typeset);
  const others = nearby.flatMap(({ edges }) => edges.find(isLike) ?? []);
  if (key === '#' || others.length < Math.max(isRunningMatter(block) ? 1 : FEWEST_REPEATS, nearby.length / SLOT_PERIOD))
    return false;
  // Lines that differ on every page may be the pages' titles, unless they repeat headings or interrupt a sentence.
  const repeatsHeading = ({ block: { text } }: EdgeBlock): boolean =>
    nearby.some(({ page }) => page.blocks.some((other) => other.kind === 'heading' && other.text === text));
  const interrupts = ({ page, edges }: Neighbour): boolean =>
    candidate.edge === 'header' &&
    edges.some(isLike) &&
    startsLowerCase(page.blocks.find((other) => !isRunningMatter(other))?.text ?? '');
  const isProven =
    nearby.some(interrupts) ||
    new Set(others.map((other) => other.key)).size < others.length ||
    others.some((other) => isSure(other.block) || repeatsHeading(other));
  return isProven && countOf(nearby, (other) => reachesInto(other, candidate)) < others.length;
}

/** A guess from one page is wrong if it is never repeated, and has the body's size or stands where other pages have text. */
function isRefuted(guess: EdgeBlock, nearby: readonly Neighbour[], bodySize: number): boolean {
  const level = nearby.flatMap(({ edges }) => edges.filter((other) => atSameHeight(other, guess)));
  // A turned page has its header at another share of its height.
  if (nearby.some(({ page }) => page.blocks.some((block) => isRunningMatter(block) && block.text === guess.block.text)))
    return false;
  if (level.some((other) => other.key === guess.key || isSure(other.block)) || fillsSlot(guess, nearby)) return false;
  if (nearby.length > 1 && (guess.block.size ?? 0) >= bodySize) return true;
  return !level.some((other) => isRunningMatter(other.block)) && nearby.some((other) => reachesInto(other, guess));
}

function reviewed(own: Neighbour, around: readonly Neighbour[], bodySize: number, isFirst: boolean): Page {
  const { page, edges } = own;
  // A page that is there twice repeats its body too, and proves nothing.
  const nearby = around.filter(({ body }) => body !== own.body);
  const kinds = new Map<Block, BlockKind>();
  const reachedBody = new Set<EdgeBlock['edge']>();
  const longest = longestText(page);
  for (const candidate of edges) {
    const { block, edge, depth } = candidate;
    // Later pages may repeat the title as their header.
    const isTitle = isFirst && block.kind === 'heading' && (block.size ?? 0) > SCALE.title * bodySize;
    if (bringsFigures(candidate, page.number, around)) {
      if (isRunningMatter(block)) kinds.set(block, 'paragraph');
    } else if (isRunningMatter(block)) {
      if (has(block, 'unsure') && isRefuted(candidate, nearby, bodySize)) kinds.set(block, 'paragraph');
    } else if (
      !reachedBody.has(edge) &&
      !isTitle &&
      ((block.text !== longest && isRepeated(candidate, nearby, bodySize)) || fillsSlot(candidate, nearby))
    ) {
      kinds.set(block, pageNumberIn(block.text) === null ? edge : 'page_number');
    } else if ((depth ?? 1) > MARGIN) {
      reachedBody.add(edge);
    }
  }
  if (kinds.size === 0) return page;
  return { ...page, blocks: page.blocks.map((block) => ({ ...block, kind: kinds.get(block) ?? block.kind })) };
}

/** Reviews each page's headers and footers against the pages around it. */
export function reviewRunningMatter(pages: readonly Page[], bodySize: number): Page[] {
  const all = pages.map((page) => ({ page, edges: edgeBlocksOf(page), body: keyOf(longestText(page)) }));
  return all.map((own, at) => {
    const around = all
      .slice(Math.max(0, at - REACH), at + REACH + 1)
      .filter((other) => other !== own && other.edges.length > 0);
    return reviewed(own, around, bodySize, at === 0);
  });
}
