import { joinedLinks, tableBlock, tableTexts } from '@pagelake/document';
import type { Block, BlockKind, Flag, Link, SourceCell } from '@pagelake/document';
import type { Text } from './inline.ts';
import type { ReadingOptions } from './model.ts';

export type Cell = SourceCell & Partial<Text>;

/** What an empty place of a table takes in Markdown, and about what it takes in memory. */
const BYTES_PER_PLACE = 8;
/** Word allows 63 columns and HTML a span of 1000. */
const WIDEST_SPAN = 1000;

/** A list of the one block, or of none when there is no text. */
export function blockOf(
  kind: BlockKind,
  { text, links }: Text,
  level: number | null = null,
  ...flags: Flag[]
): Block[] {
  if (text === '') return [];
  return [
    { kind, text, box: null, level, size: null, traits: ['stated', ...flags], ...(links.length > 0 && { links }) },
  ];
}

/** The text of several blocks on one line, as for a cell or a note. */
export function flattened(blocks: readonly Block[]): Text {
  const parts = blocks.map((block) =>
    block.kind === 'table' ? { ...block, text: tableTexts(block.text).flat().filter(Boolean).join(' ') } : block,
  );
  return { text: parts.map(({ text }) => text).join(' '), links: joinedLinks(parts) };
}

/** The blocks as running matter or notes. */
export function recast(kind: BlockKind, blocks: readonly Block[]): Block[] {
  return blocks.flatMap((block) => blockOf(kind, flattened([block])));
}

/** Rows are listed as in HTML. A table without text gives no block. */
export function tableOf(rows: Cell[][], { spend }: ReadingOptions, headerRows?: number): Block[] {
  const cells = rows.flat();
  if (cells.every(({ text }) => text === '')) return [];
  // Spans and ragged rows make far more places than the file has cells.
  const ending = new Map<number, number>();
  let [width, widest, repeated] = [0, 0, 0];
  for (const [at, row] of rows.entries()) {
    width -= ending.get(at) ?? 0;
    for (const cell of row) {
      const across = Math.max(1, Math.min(cell.columnSpan ?? 1, WIDEST_SPAN));
      const down = Math.max(1, Math.min(cell.rowSpan ?? 1, rows.length - at));
      ending.set(at + down, (ending.get(at + down) ?? 0) + across);
      width += across;
      repeated += cell.text.length * across * down;
    }
    widest = Math.max(widest, width);
  }
  spend(repeated + rows.length * widest * BYTES_PER_PLACE);
  const table = tableBlock(rows, { headerRows });
  const links = cells.some((cell) => cell.links?.length) ? linksIn(table.text, cells) : [];
  return [{ ...table, traits: ['stated'], ...(links.length > 0 && { links }) }];
}

/** The links of the cells, with their starts in the table's Markdown. */
function linksIn(markdown: string, cells: Cell[]): Link[] {
  let end = 0;
  return cells.flatMap(({ text, links = [] }) => {
    const written = `| ${text.split('\n', 1)[0]!.trim().replaceAll('|', '\\|')}`;
    const found = text === '' ? -1 : markdown.indexOf(written, end);
    if (found >= 0) end = found + written.length;
    return links.map((link) => ({ ...link, start: found + '| '.length + link.start }));
  });
}
