import { type Block, has, isRunningMatter, type Page } from '@pagelake/document';
import { shareOf } from '../statistics.ts';

/** A deck has at least this many pages, and this share of its headings are on slides. */
const DECK = { pages: 2, share: 0.8 };
/** Sizes within this ratio are one size. */
const SAME_SIZE = 1.04;

/** On a title slide, which has nothing but display lines, those under the largest are a subtitle or the speaker. */
export function subtitlesOf(first: readonly Block[]): Block[] {
  const content = first.filter((block) => !isRunningMatter(block));
  const [title, ...others] = content;
  if (!title || content.some((block) => block.kind !== 'heading')) return [];
  return others.every((block) => SAME_SIZE * (block.size ?? 0) < (title.size ?? 0)) ? others : [];
}

/** In a deck of slides, the largest heading of each, or else its first. */
export function slideTitlesOf(pages: readonly Page[]): Set<Block> {
  const headings = pages.map(({ blocks }) => blocks.filter((block) => block.kind === 'heading'));
  const isDeck = pages.length >= DECK.pages && shareOf(headings.flat(), (block) => has(block, 'slide')) > DECK.share;
  if (!isDeck) return new Set();
  return new Set(
    headings.flatMap((own) => {
      const [largest, second] = own.toSorted((a, b) => (b.size ?? 0) - (a.size ?? 0));
      const standsOut = (largest?.size ?? 0) > SAME_SIZE * (second?.size ?? 0);
      return (standsOut ? largest : own[0]) ?? [];
    }),
  );
}
