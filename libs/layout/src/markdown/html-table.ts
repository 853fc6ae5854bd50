import { type Block, type SourceCell, tableBlock } from '@pagelake/document';
import { Parser } from 'htmlparser2';

/** Tags that part words, as a line break does. The cells of an inner table run on in the cell that holds it. */
const BREAKS = new Set(['br', 'p', 'div', 'li', 'tr', 'td', 'th']);
/** The parser's work for each tag grows with the number of open tags. HTML with more than this is kept as text. */
const MOST_OPEN_TAGS = 500;

export const opensHtmlTable = (line: string): boolean => /^\s*<table[\s>]/i.test(line);

/** For each line that opens a table, the line after the one that closes it. A table that never closes has no entry. */
export function htmlTableEnds(lines: readonly string[]): Map<number, number> {
  const ends = new Map<number, number>();
  const open: { start: number; depth: number }[] = [];
  let depth = 0;
  lines.forEach((line, at) => {
    if (opensHtmlTable(line)) open.push({ start: at, depth });
    if (open.length === 0) return;
    for (const [, closes] of line.matchAll(/<(\/?)table(?=[\s>]|$)/gi)) depth += closes ? -1 : 1;
    while (open.length > 0 && depth <= open.at(-1)!.depth) ends.set(open.pop()!.start, at + 1);
  });
  return ends;
}

/** The tables in a piece of HTML, each after its caption. Text outside the cells is kept, as paragraphs. */
export function blocksFromHtmlTable(html: string): Block[] {
  const blocks: Block[] = [];
  let rows: SourceCell[][] = [];
  let cell: SourceCell | undefined;
  let loose = '';
  let depth = 0;
  let openTags = 0;
  let inHead = false;
  let afterDigit = false;
  const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();
  const write = (text: string): void => {
    afterDigit = /\d/.test(text.slice(-1));
    if (cell) cell.text += text;
    else loose += text;
  };
  const flush = (kind: 'caption' | 'paragraph'): void => {
    if (tidy(loose)) blocks.push({ kind, text: tidy(loose), box: null, level: null, size: null, traits: [] });
    loose = '';
  };
  const parser: Parser = new Parser({
    onopentag(name, { rowspan, colspan }) {
      if (++openTags > MOST_OPEN_TAGS) return parser.pause();
      if (name === 'table' && ++depth === 1) flush('paragraph');
      if (depth === 1 && name === 'thead') inHead = true;
      if (depth === 1 && name === 'tr') rows.push([]);
      else if (depth === 1 && (name === 'td' || name === 'th')) {
        // In HTML a row span of 0 reaches to the last row.
        const rowSpan = rowspan === '0' ? Infinity : Number(rowspan);
        cell = { text: '', rowSpan, columnSpan: Number(colspan), header: inHead || name === 'th' };
        afterDigit = false;
        if (rows.length === 0) rows.push([]);
        rows.at(-1)?.push(cell);
      } else if (BREAKS.has(name)) write(' ');
      // Without its mark, a power or a note would join the figure before it.
      else if (name === 'sup' && cell && afterDigit) write('^');
    },
    ontext: write,
    onclosetag(name) {
      if (openTags > MOST_OPEN_TAGS) return;
      openTags--;
      if (name === 'table' && --depth === 0) {
        flush('paragraph');
        const table = tableBlock(rows.map((row) => row.map((own) => ({ ...own, text: tidy(own.text) }))));
        if (table.text) blocks.push(table);
        rows = [];
      }
      if (depth !== 1) return;
      if (name === 'thead') inHead = false;
      if (name === 'caption') flush('caption');
      if (name === 'td' || name === 'th') cell = undefined;
    },
  });
  parser.end(html);
  if (openTags > MOST_OPEN_TAGS) [blocks.length, loose] = [0, html];
  flush('paragraph');
  return blocks;
}
