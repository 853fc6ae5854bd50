/** Makes one table of the parts that page breaks cut it into. */
import {
  type Block,
  type GridCell,
  type Page,
  placeLinks,
  type SectionDraft,
  type TableGrid,
  tableFromMarkdown,
  tableToMarkdown,
} from '@pagelake/document';
import { shareOf } from '../statistics.ts';
import { isFigure, startsLowerCase } from '../text/cues.ts';
import { joinLines } from '../text/hyphens.ts';

/** What one page holds of a table. */
interface Part {
  draft: SectionDraft;
  rows: string[][];
  grid: TableGrid;
}

/** A later part, without the header that it repeats. `columns` gives the first part's column for each of its own. */
interface Sequel extends Part {
  skipped: number;
  columns: number[];
}

/** In shares of the page's height: a table that was cut ends below `foot`, and goes on above `head`. */
export const CUT = { foot: 0.6, head: 0.35 };
/** In shares of the page's width: parts this alike in width may be shifted, as the margins of facing pages are. */
const SAME_WIDTH = 0.02;
const CONTINUED = /\b(?:continued|cont['’]?d|cont\.|fortsetzung|suite|continuación|continua|vervolg)(?!\p{L})/iu;
/** In characters: a longer paragraph is more than a note that the table goes on. */
const LONGEST_NOTICE = 60;

function partOf(draft: SectionDraft, given: TableGrid | undefined): Part {
  const rows = tableFromMarkdown(draft.value);
  const plain = { rows: rows.length, columns: rows[0]?.length ?? 0, headerRows: 1, cells: [] };
  return { draft, rows, grid: given?.rows === plain.rows && given.columns === plain.columns ? given : plain };
}

function extentsOf({ grid }: Part, shift = 0): ([number, number] | undefined)[] {
  const extents = Array<[number, number] | undefined>(grid.columns).fill(undefined);
  for (const { column, columnSpan, box } of grid.cells) {
    if (!box || columnSpan > 1) continue;
    const [left, right] = extents[column] ?? [Infinity, -Infinity];
    extents[column] = [Math.min(left, box[0] + shift), Math.max(right, box[2] + shift)];
  }
  return extents;
}

/** The column of `first` that each column of `next` stands under. A page on which a column is empty does not show it. */
function matchColumns(first: Part, next: Part): number[] | null {
  const [a, b] = [first.draft.bbox, next.draft.bbox];
  const isSameCount = first.grid.columns === next.grid.columns;
  const same = Array.from({ length: next.grid.columns }, (_, at) => at);
  if (!a || !b || first.grid.cells.length === 0 || next.grid.cells.length === 0) return isSameCount ? same : null;
  const above = extentsOf(first);
  const own = extentsOf(next, Math.abs(a[2] - a[0] - (b[2] - b[0])) < SAME_WIDTH ? a[0] - b[0] : 0);
  const columns = own.map((extent, at) => {
    const overlaps = above.map((other) =>
      other && extent ? Math.min(other[1], extent[1]) - Math.max(other[0], extent[0]) : 0,
    );
    const most = Math.max(...overlaps);
    if (isSameCount && (!extent || !above[at])) return at;
    return most > 0 ? overlaps.indexOf(most) : -1;
  });
  const isInOrder = columns.every((column, at) => column > (columns[at - 1] ?? -1));
  return isInOrder && columns.length > first.grid.columns / 2 ? columns : null;
}

const keyOf = (row: readonly string[] = []): string => row.join('').replace(/\s/g, '').toLowerCase();

function sequelOf(first: Part, last: Part, next: Part, announced: boolean): Sequel | null {
  if (next.draft.page_number !== last.draft.page_number + 1) return null;
  const isCut = (last.draft.bbox?.[3] ?? 1) > CUT.foot && (next.draft.bbox?.[1] ?? 0) < CUT.head;
  if (!isCut && !announced) return null;
  const header = first.rows.slice(0, Math.max(1, first.grid.headerRows));
  const isRepeated = header.every((row, at) => keyOf(row) === keyOf(next.rows[at]));
  if (isRepeated && first.grid.columns === next.grid.columns) {
    return { ...next, skipped: header.length, columns: header[0]?.map((_, at) => at) ?? [] };
  }
  const columns = matchColumns(first, next);
  if (!columns) return null;
  // Markdown needs a header, so a model gives a part that has none an empty one.
  const skipped = keyOf(next.rows[0]) === '' ? 1 : 0;
  const body = first.rows.slice(header.length);
  const holdsFigures = (column: number): boolean =>
    shareOf(
      body.flatMap((row) => row[column] || []),
      isFigure,
    ) >
    1 / 2;
  const overFigures = (next.rows[skipped] ?? []).filter((text, at) => text && holdsFigures(columns[at] ?? at));
  const hasOwnHeader =
    overFigures.length > 0 && !overFigures.some((text) => isFigure(text) || !/[\p{L}\d]{2}/u.test(text));
  const isProved = !!next.draft.bbox || announced || skipped > 0 || overFigures.length > 0;
  return isProved && !hasOwnHeader ? { ...next, skipped, columns } : null;
}

/** Whether a row is the rest of one that the page break cut: it has no label, and goes on in mid-sentence. */
const isRest = (row: readonly string[]): boolean => !row[0] && row.some(startsLowerCase) && !row.some(isFigure);

function joined(first: Part, sequels: readonly Sequel[]): { draft: SectionDraft; grid: TableGrid } {
  const rows = [...first.rows];
  const cells: GridCell[] = [...first.grid.cells];
  const rowPages = rows.map(() => first.draft.page_number);
  const links = [...(first.draft.links ?? [])];
  let length = first.draft.value.length;
  for (const { draft, grid, columns, skipped, rows: own } of sequels) {
    const body = own.slice(skipped).map((row) => first.rows[0]!.map((_, at) => row[columns.indexOf(at)] ?? ''));
    const rest = body[0] && isRest(body[0]) ? body.shift() : undefined;
    if (rest) rows.push(rows.pop()!.map((text, at) => (rest[at] ? joinLines([text, rest[at]].filter(Boolean)) : text)));
    const start = own.length - body.length;
    for (const cell of grid.cells.filter(({ row }) => row >= start)) {
      cells.push({ ...cell, row: cell.row - start + rows.length, column: columns[cell.column] ?? cell.column });
    }
    for (const row of body) rowPages[rows.push(row) - 1] = draft.page_number;
    for (const link of draft.links ?? []) links.push({ ...link, start: link.start + length });
    length += draft.value.length;
  }
  const value = tableToMarkdown(rows);
  const last_page_number = sequels.at(-1)?.draft.page_number;
  return {
    draft: { ...first.draft, value, last_page_number, ...(links.length > 0 && { links: placeLinks(value, links) }) },
    grid: { ...first.grid, rows: rows.length, cells, rowPages },
  };
}

const announces = ({ kind, value }: SectionDraft): boolean =>
  (kind === 'caption' || value.length < LONGEST_NOTICE) && CONTINUED.test(value);

/** The words that a notice may have besides: the table's number, and where it goes on. */
const NOTICE_WORDS =
  /\btab\p{L}*\.? ?[A-Z]?[\d.IVX]+|\b(?:table|to be|on|from|the|next|following|previous|preceding|last|overleaf|page)\b/giu;

/** A notice that says nothing else is untrue once the table is whole. */
const isBareNotice = ({ value }: SectionDraft): boolean =>
  !/[\p{L}\p{N}]/u.test(value.replace(CONTINUED, '').replace(NOTICE_WORDS, ''));

/**
 * The drafts with each table whole, and the tables' grids by the line on which they start. Notes, and captions that say
 * more than "continued", follow the table that they interrupt.
 */
export function joinTables(
  given: readonly SectionDraft[],
  pages: readonly Page[],
  lineOf: ReadonlyMap<Block, number>,
): { drafts: SectionDraft[]; grids: Map<number, TableGrid> } {
  const grids = new Map<number, TableGrid>();
  for (const block of pages.flatMap((page) => page.blocks)) {
    const line = lineOf.get(block);
    if (block.grid && line !== undefined) grids.set(line, block.grid);
  }
  const drafts: SectionDraft[] = [];
  const tables: { at: number; first: Part; sequels: Sequel[] }[] = [];
  let open: (typeof tables)[number] | undefined;
  let notices: SectionDraft[] = [];
  const dropped = new Set<SectionDraft>();
  for (const draft of given) {
    if (draft.kind !== 'table') {
      if (announces(draft)) notices.push(draft);
      else if (draft.kind !== 'footnote') [open, notices] = [undefined, []];
      drafts.push(draft);
      continue;
    }
    const part = partOf(draft, grids.get(draft.line_number));
    const sequel = open && sequelOf(open.first, open.sequels.at(-1) ?? open.first, part, notices.length > 0);
    for (const notice of sequel ? notices.filter(isBareNotice) : []) dropped.add(notice);
    if (sequel) open?.sequels.push(sequel);
    else tables.push((open = { at: drafts.push(draft) - 1, first: part, sequels: [] }));
    notices = [];
  }
  for (const { at, first, sequels } of tables.filter((table) => table.sequels.length > 0)) {
    const { draft, grid } = joined(first, sequels);
    drafts[at] = draft;
    grids.set(draft.line_number, grid);
  }
  return { drafts: drafts.filter((draft) => !dropped.has(draft)), grids };
}
