import { type Block, type SourceCell, tableBlock } from '@pagelake/document';
import { Parser } from 'htmlparser2';

/** Tags that part words, as a line break does. The cells of an inner table run on in the cell that holds it. */
const BREAKS = new Set(['br', 'p', 'div', 'li', 'tr', 'td', 'th']);

export const opensHtmlTable = (line: string): boolean => /^\s*<table[\s>]/i.test(line);

/** The line after the one that closes the table which opens at `start`, or undefined if it never closes. */
export function endOfHtmlTable(lineAt: (at: number) => string | undefined, start: number): number | undefined {
  let depth = 0;
  for (let at = start, line = lineAt(at); line !== undefined; line = lineAt(++at)) {
    for (const [, closes] of line.matchAll(/<(\/?)table(?=[\s>]|$)/gi)) depth += closes ? -1 : 1;
    if (depth <= 0) return at + 1;
  }
  return undefined;
}

/** The tables in a piece of HTML, each after its caption. Text outside the cells is kept, as paragraphs. */
export function blocksFromHtmlTable(html: string): Block[] {
  const blocks: Block[] = [];
  let rows: SourceCell[][] = [];
  let cell: SourceCell | undefined;
  let loose = '';
  let depth = 0;
  let inHead = false;
  const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();
  const write = (text: string): void => {
    if (cell) cell.text += text;
    else loose += text;
  };
  const flush = (kind: 'caption' | 'paragraph'): void => {
    if (tidy(loose)) blocks.push({ kind, text: tidy(loose), box: null, level: null, size: null, traits: [] });
    loose = '';
  };
  const parser = new Parser({
    onopentag(name, { rowspan, colspan }) {
      if (name === 'table' && ++depth === 1) flush('paragraph');
      if (depth === 1 && name === 'thead') inHead = true;
      if (depth === 1 && name === 'tr') rows.push([]);
      else if (depth === 1 && (name === 'td' || name === 'th')) {
        // In HTML a row span of 0 reaches to the last row.
        const rowSpan = rowspan === '0' ? Infinity : Number(rowspan);
        cell = { text: '', rowSpan, columnSpan: Number(colspan), header: inHead || name === 'th' };
        if (rows.length === 0) rows.push([]);
        rows.at(-1)?.push(cell);
      } else if (BREAKS.has(name)) write(' ');
      // Without its mark, a power or a note would join the figure before it.
      else if (name === 'sup' && /\d$/.test(cell?.text ?? '')) write('^');
    },
    ontext: write,
    onclosetag(name) {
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
  flush('paragraph');
  return blocks;
}
