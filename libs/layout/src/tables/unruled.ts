import { type Line, mergeLines, type Row, rowsOf } from '../page/line.ts';
import { type Passage, take, type Taken } from '../page/passage.ts';
import { boundsOf, grown, overlapX, widthOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';
import { bandedTables } from './banded.ts';
import { tableOf } from './cells.ts';
import { isChart } from './charts.ts';
import { framedTables } from './framed.ts';
import { lanesOf } from './lanes.ts';
import { regionsIn } from './regions.ts';
import { isTable, readsAsLines } from './look-alikes.ts';
import { blocksIn } from './side-by-side.ts';
import { sparseTables } from './sparse.ts';
import { passageOfTable } from './table.ts';

/** In ems: how far above and below its rows a table's rules may lie. */
const RULE_REACH = 1.2;
/** A table's rules run across most of its width, unlike underlines. */
const FULL_RULE = 0.85;

function isRuled(rows: readonly Row[], { rules }: Sheet): boolean {
  const bounds = boundsOf(rows);
  const across = rules
    .horizontalIn(grown(bounds, 0, RULE_REACH * (rows[0]?.size ?? 0)))
    .filter((rule) => widthOf(rule) > FULL_RULE * widthOf(bounds));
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
    if (table.records > 2 && !isChart([...own], table, lines, sheet))
      tables = [...tables.filter((other) => !pieces.includes(other)), passageOfTable([...own], table)];
  }
  return tables;
}

/** Adds the tables that only their rules show, in place of any smaller pieces that were found within them. */
function withWholeTables(found: Passage[], lines: readonly Line[], sheet: Sheet): Passage[] {
  let tables = found;
  for (const { own, table } of [...bandedTables(lines, sheet), ...sparseTables(lines, sheet)]) {
    const inside = new Set(own);
    const pieces = tables.filter((other) => other.lines.some((line) => inside.has(line)));
    const hasRowSpans = table.places.some((row, at) => at > table.headerRows && row[0] === table.places[at - 1]?.[0]);
    const isAsGood = (piece: Passage): boolean =>
      !piece.lines.every((line) => inside.has(line)) || (piece.lines.length === own.length && !hasRowSpans);
    if (pieces.some(isAsGood) || table.cells.length < 2 || isChart(own, table, lines, sheet)) continue;
    tables = [...tables.filter((other) => !pieces.includes(other)), passageOfTable(own, table)];
  }
  return tables;
}

function separateRegionsIn(lane: readonly Line[], sheet: Sheet): Row[][] {
  return regionsIn(rowsOf(lane), sheet).flatMap(
    (region) => blocksIn(region, sheet)?.flatMap((block) => separateRegionsIn(block, sheet)) ?? [region],
  );
}

/** Takes out tables that have no grid. Rows that merely look like one are made single lines. */
export function takeUnruledTables(lines: Line[], sheet: Sheet): Taken {
  const found: Passage[] = [];
  const plainRows: Row[] = [];
  const lanes = rowsOf(lines).length > lines.length - 2 ? [] : lanesOf(lines, sheet);
  for (const region of lanes.flatMap((lane) => separateRegionsIn(lane, sheet))) {
    const ruled = isRuled(region, sheet);
    if (readsAsLines(region, ruled, sheet)) {
      for (const row of region) plainRows.push(row);
      continue;
    }
    const table = tableOf(region, sheet);
    const own = region.flatMap((row) => row.lines);
    if (isTable(region, table, ruled, sheet) && !isChart(own, table, lines, sheet))
      found.push(passageOfTable(own, table));
  }
  const { passages, rest } = take(withWholeTables(withFramedTables(found, lines, sheet), lines, sheet), lines);
  if (plainRows.length === 0) return { passages, rest };
  const free = new Set(rest);
  const rows = plainRows.filter((row) => row.lines.every((line) => free.has(line)));
  for (const row of rows) for (const line of row.lines) free.delete(line);
  return { passages, rest: [...free, ...rows.map((row) => mergeLines(row.lines))] };
}
