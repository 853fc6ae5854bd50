import { type Block, blockToMarkdown, has, type Page } from '@pagelake/document';
import { blocksFromMarkdown } from './read.ts';

/** How many blocks an edit may remove in a row before the rest is no longer matched up. */
const LOOK_AHEAD = 40;
/** The share of words that an edited block must have in common with the one it came from. */
const MIN_LIKENESS = 0.5;

function likeness(a: string, b: string): number {
  const words = a.split(/\s+/);
  const others = b.split(/\s+/);
  const known = new Set(others);
  return words.filter((word) => known.has(word)).length / Math.max(words.length, others.length);
}

/** The block's looks with new text. Hyphen offsets point into the old text, so they go. */
function rewritten(block: Block, markdown: string): Block[] {
  if (markdown === blockToMarkdown(block)) return [block];
  const traits = block.traits.filter((trait) => !trait.startsWith('break:'));
  const opening = blockToMarkdown({ ...block, text: '\0' }).split('\0')[0] ?? '';
  if (block.kind === 'heading' || has(block, 'code') || /^#{1,6} /.test(markdown)) {
    return blocksFromMarkdown(markdown).map((read) =>
      read.kind === block.kind
        ? { ...block, text: read.text, level: markdown.startsWith(opening) ? block.level : read.level, traits }
        : { ...read, box: block.box },
    );
  }
  const text = markdown.startsWith(opening) ? markdown.slice(opening.length) : markdown;
  return [{ ...block, text: text.replace(/^\\(?=[-#`~])/, ''), traits }];
}

/** The page with its Markdown replaced. Blocks that still line up keep their kind, box and traits. */
export function withEditedText(page: Page, markdown: string): Page {
  const old = page.blocks.map((block) => ({ block, text: blockToMarkdown(block) })).filter(({ text }) => text !== '');
  const pieces = markdown.split(/\r?\n(?:[ \t]*\r?\n)+/).map((piece) => piece.trim());
  if (pieces.length === old.length) {
    return { ...page, blocks: old.flatMap(({ block }, at) => (pieces[at] ? rewritten(block, pieces[at]) : [])) };
  }

  let from = 0;
  const blocks = pieces.filter(Boolean).flatMap((piece) => {
    const ahead = old.slice(from, from + LOOK_AHEAD);
    const match =
      ahead.find(({ text }) => text === piece) ?? ahead.find(({ text }) => likeness(text, piece) >= MIN_LIKENESS);
    if (!match) return blocksFromMarkdown(piece);
    from += ahead.indexOf(match) + 1;
    return rewritten(match.block, piece);
  });
  return { ...page, blocks };
}
