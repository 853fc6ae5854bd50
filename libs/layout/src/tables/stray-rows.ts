/** A row or two that a page break cuts off a table are too little to be seen as a table on their own page. */
import {
  type Block,
  type Box,
  has,
  isRunningMatter,
  joinedLinks,
  linesOf,
  type Page,
  tableBlock,
  tableFromMarkdown,
} from '@pagelake/document';
import { shareOf, splitWhere } from '../statistics.ts';
import { isFigure } from '../text/cues.ts';
import { CUT } from './across-pages.ts';

type Boxed = Block & { box: Box };
interface Cell {
  text: string;
  box: Box;
}

interface Column {
  head: string;
  boxes: Box[];
  holdsFigures: boolean;
}

/** As a share of the page's width: how exactly a cell starts, ends or is centred with another of its column. */
const IN_LINE = 0.004;
/** A header and a row. More are found as a table by themselves. */
const MOST_ROWS = 2;
/** The ratio within which a row's type is the size of the table's. */
const SAME_SIZE = 1.15;

const contentOf = ({ blocks }: Page): Boxed[] =>
  blocks.filter((block): block is Boxed => !!block.box && !isRunningMatter(block) && block.kind !== 'footnote');

function columnsOf({ text, grid }: Block): Column[] {
  const [header = [], ...body] = tableFromMarkdown(text);
  return header.map((head, at) => ({
    head,
    boxes: (grid?.cells ?? []).flatMap(({ column, columnSpan, box }) =>
      column === at && columnSpan === 1 && box ? [box] : [],
    ),
    holdsFigures:
      shareOf(
        body.flatMap((row) => row[at] || []),
        isFigure,
      ) >
      1 / 2,
  }));
}

const EDGES = [(box: Box) => box[0], (box: Box) => box[2], (box: Box) => (box[0] + box[2]) / 2];

function columnAt(box: Box, columns: readonly Column[], edges = EDGES): number {
  return columns.findIndex(({ boxes }) =>
    boxes.some((other) => edges.some((edge) => Math.abs(edge(other) - edge(box)) < IN_LINE)),
  );
}

/** A block's cells by their columns. A label and the figure after it may have been read as one line. */
function cellsOf(block: Boxed, columns: readonly Column[]): [number, Cell][] {
  const { text, box } = block;
  const [first, last] = [columnAt(box, columns, EDGES.slice(0, 1)), columnAt(box, columns, EDGES.slice(1, 2))];
  const [, label, figure = ''] = /^(.+) (\S+)$/.exec(text) ?? [];
  const [before, after] = [columns[first]?.boxes[0], columns[last]?.boxes[0]];
  if (!label || !before || !after || last <= first || !isFigure(figure)) return [[columnAt(box, columns), block]];
  return [
    [first, { text: label, box: [box[0], box[1], before[2], box[3]] }],
    [last, { text: figure, box: [after[0], box[1], box[2], box[3]] }],
  ];
}

/** The blocks as a row, if each stands in a column of its own and most columns are filled. */
function rowOf(blocks: readonly Boxed[], columns: readonly Column[], size: number): (Cell | undefined)[] | null {
  const row = columns.map((): Cell | undefined => undefined);
  for (const block of blocks) {
    const ratio = (block.size ?? 0) / size;
    if (block.kind === 'table' || block.kind === 'caption' || ratio > SAME_SIZE || ratio < 1 / SAME_SIZE) return null;
    for (const [at, cell] of cellsOf(block, columns)) {
      const runsOver = columns[at + 1]?.boxes.some((other) => other[0] < cell.box[2]);
      if (at < 0 || row[at] || runsOver || (columns[at]?.holdsFigures && linesOf(block) > 1)) return null;
      row[at] = cell;
    }
  }
  const filled = row.filter(Boolean).length;
  return filled > 1 && filled >= columns.length / 3 ? row : null;
}

const repeatsHeader = (row: readonly (Cell | undefined)[], columns: readonly Column[]): boolean =>
  columns.every(({ head }, at) => head === (row[at]?.text ?? ''));

/** Whether a row repeats the header, or has figures where the table has. Two texts side by side prove too little. */
function fits(row: readonly (Cell | undefined)[], columns: readonly Column[], isBold: boolean): boolean {
  if (repeatsHeader(row, columns)) return true;
  const values = row.filter((cell, at) => cell && columns[at]?.holdsFigures);
  // Words in bold are a title, or the header of another table.
  if (values.length === 0) return !isBold && row.length > 2 && row.every(Boolean);
  // A dash or n/a may stand for a figure, but words may not.
  const isValue = ({ text }: Cell): boolean => isFigure(text) || !/\p{L}{2}/u.test(text);
  return values.some((cell) => isFigure(cell!.text)) && values.every((cell) => isValue(cell!));
}

/** Makes a table of the page's first or last rows, if they go with the table that lies across the page break. */
function withRowsOf(table: Boxed, page: Page, side: 'head' | 'foot'): Page {
  const columns = columnsOf(table);
  const all = splitWhere(
    contentOf(page).sort((a, b) => a.box[1] - b.box[1]),
    (block, _, row) => row.every((other) => other.box[3] <= block.box[1]),
  );
  const hasNoHeader = columns.some(({ head, holdsFigures }) => holdsFigures && isFigure(head));
  const rows: { blocks: Boxed[]; cells: (Cell | undefined)[] }[] = [];
  for (const blocks of (side === 'head' ? all : all.reverse()).slice(0, MOST_ROWS)) {
    const isAtEdge = blocks.every(({ box }) => (side === 'head' ? box[1] < CUT.head : box[3] > CUT.foot));
    const cells = isAtEdge ? rowOf(blocks, columns, table.size ?? 0) : null;
    const isBold = blocks.every((block) => has(block, 'bold'));
    const isItsHeader = side === 'foot' && hasNoHeader && !!cells?.every(Boolean);
    if (!cells || !(isItsHeader || fits(cells, columns, isBold))) break;
    rows.push({ blocks, cells });
  }
  if (side === 'foot') rows.reverse();
  const own = rows.flatMap(({ blocks }) => blocks);
  // A table that opens with a header of its own carries on only what has the same one.
  const isHeadedAlike = repeatsHeader(rows[0]?.cells ?? [], columns);
  if (own.length === 0 || (side === 'foot' && !hasNoHeader && !isHeadedAlike)) return page;

  const [lefts, tops, rights, bottoms] = [0, 1, 2, 3].map((edge) => own.map(({ box }) => box[edge]!));
  const block: Block = {
    ...tableBlock(rows.map(({ cells }) => cells.map((cell) => ({ text: cell?.text ?? '', box: cell?.box ?? null })))),
    box: [Math.min(...lefts!), Math.min(...tops!), Math.max(...rights!), Math.max(...bottoms!)],
    size: table.size,
    ...(own.some(({ links }) => links) && { links: joinedLinks(own) }),
  };
  const taken = new Set<Block>(own);
  const place =
    side === 'head' ? page.blocks.find((one) => taken.has(one)) : page.blocks.findLast((one) => taken.has(one));
  return { ...page, blocks: page.blocks.flatMap((one) => (one === place ? block : taken.has(one) ? [] : one)) };
}

/** The pages with such rows as tables, which `joinTables` then joins to the rest. */
export function withStrayRows(given: readonly Page[]): Page[] {
  const pages = [...given];
  for (let at = 1; at < pages.length; at++) {
    const [before, page] = [pages[at - 1]!, pages[at]!];
    if (page.number !== before.number + 1) continue;
    const [last, first] = [contentOf(before).at(-1), contentOf(page)[0]];
    if (last?.grid && last.box[3] > CUT.foot) pages[at] = withRowsOf(last, page, 'head');
    else if (first?.grid && first.box[1] < CUT.head) pages[at - 1] = withRowsOf(first, before, 'foot');
  }
  return pages;
}
