import type { Block } from '../model.ts';
import { has } from '../traits.ts';

/** The line that opens a page in a document's text, with any spacing. Its group is the page's number. */
export const PAGE_MARKER = /^\s*-{3,}\s*PDF\s*Page\s*(\d+)\s*-{3,}\s*$/i;

const DEEPEST_HEADING = 6;
const LINE_BREAK = /[\n\r\f\v\u0085\u2028\u2029]/;
/** Plain text that Markdown would take for a heading or a fence. */
const LOOKS_LIKE_MARKUP = /^(?:#{1,6}\s|```|~~~)/;

export function pageMarker(pageNumber: number): string {
  return `--- PDF Page ${pageNumber} ---`;
}

/** How many lines of a block's Markdown come before its text. */
export function leadingLines(block: Block): number {
  return has(block, 'code') ? 1 : 0;
}

/** A block's Markdown, with no blank line in it and no line that could pass for the start of a page. */
export function blockToMarkdown(block: Block): string {
  const lines = (LINE_BREAK.test(block.text) ? block.text.split(LINE_BREAK) : [block.text])
    .filter((line) => line.trim() !== '')
    .map((line) => (PAGE_MARKER.test(line) ? `\\${line.trim()}` : line));
  const text = lines.join('\n');
  if (text === '') return '';
  if (has(block, 'code')) {
    const fence = text.includes('```') ? '~~~~' : '```';
    return `${fence}\n${text}\n${fence}`;
  }
  if (block.kind === 'heading') {
    return `${'#'.repeat(Math.min(Math.max(block.level ?? 2, 1), DEEPEST_HEADING))} ${lines.join(' ')}`;
  }
  if (block.kind === 'list_item') return !has(block, 'bullet') && /^\d+[.)]\s/.test(text) ? text : `- ${text}`;
  return LOOKS_LIKE_MARKUP.test(text) ? `\\${text}` : text;
}

/** All that is on a page, running matter included, with one blank line between blocks. */
export function pageToMarkdown(blocks: readonly Block[]): string {
  return blocks.map(blockToMarkdown).filter(Boolean).join('\n\n');
}
