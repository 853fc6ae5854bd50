import { type Line, mergeLines, type Row, rowsOf, textOfRow } from '../page/line.ts';
import { type Passage, take, type Taken } from '../page/passage.ts';
import { boundsOf, centreX, grown, holdsCentre, overlapX, widthOf } from '../geometry/rect.ts';
import { differInSize, isCode, type Sheet } from '../page/page-style.ts';
import { countOf, median, shareOf } from '../statistics.ts';
import { hasLeader, hasRelation, isAmount, isClauseNumber, isListMarker, startsLowerCase } from '../text/cues.ts';
import { passageOfTable, type Table, tableOf } from './cells.ts';
import { spanOf } from './columns.ts';
import { framedTables } from './framed.ts';
import { lanesOf } from './lanes.ts';
import { regionsIn } from './regions.ts';

/** In a table, at least this share of the cells line up with their column's left, right or middle. */
const FEWEST_ALIGNED = { ruled: 0.5, unruled: 0.65 };
/** Columns whose lines are this wide hold running text. */
const TEXT_WIDTH = 11;

const isWide = (column: readonly Line[]): boolean =>
  median(column.map((line) => widthOf(line) / line.size)) > TEXT_WIDTH;

/** Lists, contents, code, formulas and labelled fields line up like tables, but are read row by row. */
function readsAsLines(rows: readonly Row[], ruled: boolean, sheet: Sheet): boolean {
  const split = rows.filter((row) => row.lines.length > 1);
  const lines = rows.flatMap((row) => row.lines);
  const leads = (test: (text: string) => boolean): boolean =>
    split.every((row) => row.lines.length === 2) && shareOf(split, (row) => test(row.lines[0]?.text ?? '')) > 0.8;
  if (shareOf(rows, (row) => row.lines.length < 4 && hasLeader(textOfRow(row))) > 0.4) return true;
  if (shareOf(lines, (line) => isCode(line, sheet)) > 0.9) return true;
  if (leads((text) => isListMarker(text) || /^\[\S+\]$/.test(text))) return true;

  if (ruled) return false;
  const isMarker = (text: string): boolean => isListMarker(text) || isClauseNumber(text) || /^\d{1,2}$/.test(text);
  if (leads(isMarker) && !split.some((row) => isAmount(row.lines[1]?.text ?? ''))) return true;
  if (
    leads((text) => text.endsWith(':')) ||
    (rows.length === 2 && leads(() => true) && isAmount(lines.at(-1)?.text ?? ''))
  )
    return true;

  const relations = shareOf(split, (row) => hasRelation(textOfRow(row)));
  const isFormula = relations > 0 && !lines.some((line) => /\p{L}{4}/u.test(line.text) || /\d\.\d/.test(line.text));
  return relations > 0.6 || isFormula;
}

function alignmentOf(column: readonly Line[], sheet: Sheet): { aligned: number; centred: boolean } {
  const slack = (sheet.noisy ? 0.6 : 0.3) * (column[0]?.size ?? 0);
  const [left = 0, right = 0, centre = 0] = [(line: Line) => line.left, (line: Line) => line.right, centreX].map(
    (edge) => {
      const edges = column.map(edge).sort((a, b) => a - b);
      return countOf(
        edges,
        (x, at) => x - (edges[at - 1] ?? -Infinity) < slack || (edges[at + 1] ?? Infinity) - x < slack,
      );
    },
  );
  return { aligned: Math.max(left, right, centre), centred: centre > Math.max(left, right) };
}

/** Without figures or rules, words that line up may be columns of text, side headings or the authors of a paper. */
function isTextSideBySide(rows: readonly Row[], columns: readonly Line[][], sheet: Sheet): boolean {
  const lines = columns.flat();
  const { right } = boundsOf(rows);
  const runsOn = shareOf(lines, (line) => startsLowerCase(line.text));

  const isJustified = shareOf(rows, (row) => right - row.right < 0.3 * row.size) > 0.7;
  if ((isJustified && runsOn > 0.5) || (columns.every(isWide) && runsOn > 0.3)) return true;

  const pairs = rows.flatMap(({ lines: [a, b] }) => (a && b ? [{ a, b }] : []));
  if (shareOf(pairs, ({ a, b }) => differInSize(a, b, sheet) || Math.abs(a.base - b.base) > 0.15 * a.size) > 0.6)
    return true;
  // Tables are drawn row by row. OCR reads them column by column, though, so there it proves less.
  const byColumns =
    shareOf(rows.slice(1), (row, at) => (row.lines[0]?.order ?? 0) < (rows[at]?.lines.at(-1)?.order ?? 0)) > 0.7;
  if (byColumns && (!sheet.noisy || columns.length === 2 || columns.every(isWide))) return true;
  const areCentred = columns.every((column) => alignmentOf(column, sheet).centred);
  return areCentred && (rows.length < 6 || lines.some((line) => line.text.includes('@')));
}

/** Columns of text that are cut into rows break off in mid-sentence. The wrapped cells of a table do not. */
function hasWholeCells(cells: readonly string[][], filled: number): boolean {
  const isFull = cells.length >= 3 && (cells[0]?.length ?? 0) >= 3 && filled > 0.85;
  return isFull && shareOf(cells.flat(), (cell) => /^[\p{Ll}\p{Lo}]/u.test(cell) || cell.includes('@')) < 0.1;
}

function isTable(
  rows: readonly Row[],
  { columns, cells, filled, records }: Table,
  ruled: boolean,
  sheet: Sheet,
): boolean {
  if (columns.length < 2 || records < 2) return false;
  const lines = rows.flatMap((row) => row.lines);
  const byColumn = [...Map.groupBy(lines, (line) => spanOf(line, columns)[0]).values()];
  const aligned = byColumn.reduce((sum, column) => sum + alignmentOf(column, sheet).aligned, 0) / lines.length;
  const amounts = shareOf(lines, (line) => isAmount(line.text));
  const bounds = boundsOf(rows);
  const inDrawing = sheet.figures.some((figure) => widthOf(figure) < 0.95 * sheet.width && holdsCentre(figure, bounds));
  const mayBeLabels = inDrawing || amounts > 0.9 || (!ruled && cells.length < 6);
  if (aligned < (ruled ? FEWEST_ALIGNED.ruled : FEWEST_ALIGNED.unruled) || filled < (mayBeLabels ? 0.7 : 0.35))
    return false;
  const wraps = lines.length > 1.3 * filled * cells.flat().length;
  const inOneSize = lines.every((line) => !differInSize(line, lines[0] ?? line, sheet));
  if (wraps && inOneSize && !isWide(byColumn[0] ?? []) && hasWholeCells(cells, filled)) return true;
  const isText = (column: Line[]): boolean =>
    isWide(column) && shareOf(column, (line) => startsLowerCase(line.text)) > 0.4;
  if (!ruled && countOf(byColumn, (column) => column.length > 2 && isText(column)) > 1) return false;
  if (ruled && (records > 2 || amounts > 0.2)) return true;
  if (records === 2 && (columns.length === 2 || amounts < 0.25)) return false;
  return amounts > 0.15 || ((filled >= 0.6 || columns.length > 2) && !isTextSideBySide(rows, byColumn, sheet));
}

function isRuled(rows: readonly Row[], { rules }: Sheet): boolean {
  const bounds = boundsOf(rows);
  const across = rules
    .horizontalIn(grown(bounds, 0, 1.2 * (rows[0]?.size ?? 0)))
    .filter((rule) => widthOf(rule) > 0.85 * widthOf(bounds));
  return across.length >= 2 && across.some((rule) => rule.top > bounds.top && rule.top < bounds.bottom);
}

/** Rules say where a table starts and ends, so it takes the place of the pieces that were found within them. */
function withFramedTables(found: Passage[], lines: readonly Line[], sheet: Sheet): Passage[] {
  let tables = found;
  for (const rows of framedTables(lines, sheet)) {
    const own = new Set(rows.flatMap((row) => row.lines));
    const pieces = tables.filter((table) => table.lines.some((line) => own.has(line)));
    const frame = boundsOf(rows);
    // Accounts have further rows above and below their rules, but nothing of a table lies beside them.
    const isWhole = (piece: Passage): boolean =>
      piece.lines.every((line) => overlapX(line, frame) > 0) &&
      (piece.lines.length === own.size || !piece.lines.every((line) => own.has(line)));
    if (pieces.some(isWhole)) continue;
    const table = tableOf(rows, sheet);
    if (table.records > 2) tables = [...tables.filter((other) => !pieces.includes(other)), passageOfTable(rows, table)];
  }
  return tables;
}

/** Takes out tables that have no grid. Rows that merely look like one are made single lines. */
export function takeUnruledTables(lines: Line[], sheet: Sheet): Taken {
  const found: Passage[] = [];
  const plainRows: Row[] = [];
  if (rowsOf(lines).length > lines.length - 2) return take([], lines);
  for (const region of lanesOf(lines, sheet).flatMap((lane) => regionsIn(rowsOf(lane), sheet))) {
    const ruled = isRuled(region, sheet);
    if (readsAsLines(region, ruled, sheet)) {
      for (const row of region) plainRows.push(row);
      continue;
    }
    const table = tableOf(region, sheet);
    if (isTable(region, table, ruled, sheet)) found.push(passageOfTable(region, table));
  }
  const { passages, rest } = take(withFramedTables(found, lines, sheet), lines);
  if (plainRows.length === 0) return { passages, rest };
  const free = new Set(rest);
  const rows = plainRows.filter((row) => row.lines.every((line) => free.has(line)));
  for (const row of rows) for (const line of row.lines) free.delete(line);
  return { passages, rest: [...free, ...rows.map((row) => mergeLines(row.lines))] };
}
