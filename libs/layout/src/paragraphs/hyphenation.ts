import { type Block, measuresOf, type Page } from '@pagelake/document';
import { isRealHyphen, type Vocabulary } from '../text/hyphens.ts';

/** The characters read on each side of a break: enough for any word. */
const CONTEXT = 48;

function reviewed(block: Block, vocabulary: Vocabulary): Block {
  const breaks = measuresOf(block, 'break');
  if (breaks.length === 0) return block;
  const { text } = block;
  let [result, from] = ['', 0];
  for (const at of breaks) {
    const rest = text[at] === '-' ? at + 1 : at;
    const real = isRealHyphen(text.slice(Math.max(0, at - CONTEXT), at), text.slice(rest, rest + CONTEXT), vocabulary);
    result += text.slice(from, at) + (real ? '-' : '');
    from = rest;
  }
  return {
    ...block,
    text: result + text.slice(from),
    traits: block.traits.filter((trait) => !trait.startsWith('break:')),
  };
}

/** A block's text with each word that was split at a line's end left in pieces, so that it is no evidence for itself. */
export function unmendedText(block: Block): string {
  let [result, from] = ['', 0];
  for (const at of measuresOf(block, 'break')) {
    result += `${block.text.slice(from, at)} `;
    from = at;
  }
  return result + block.text.slice(from);
}

/** Decides each line-end hyphen again, now that the whole document shows how it spells the word. */
export function reviewHyphens(pages: readonly Page[], vocabulary: Vocabulary): Page[] {
  return pages.map((page) => ({ ...page, blocks: page.blocks.map((block) => reviewed(block, vocabulary)) }));
}
