import { type Row, textOfRow } from '../page/line.ts';
import { boundsOf, grown, overlapX, widthOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf } from '../statistics.ts';
import { countWords, endsSentence, isAmount, isFigure, opensCaption, startsLowerCase } from '../text/cues.ts';

/** The widest space between rows: any rows, and rows whose cells line up. */
const ROW_GAP = { any: 1.9, aligned: 3 };
/** So many rows may have nothing but a label before the table counts as ended. */
const MOST_LABEL_ROWS = 3;
/** A cell further right may go on for many more lines. */
const WRAPS_PER_LABEL = 8;
const MOST_LOOSE_ROWS = 10;
/** Type this much larger than the body's is a title, whatever stands beside it. */
const DISPLAY = 1.8;

const hasCells = (row: Row): boolean => row.lines.length > 1;

/** How many of the gaps between one row's cells the other row leaves open, and how many it writes across. */
export function compareGaps(row: Row, other: Row): { open: number; crossed: number } {
  let at = 0;
  const crossed = countOf(row.lines.slice(1), (line, before) => {
    const left = row.lines[before]?.right ?? 0;
    while ((other.lines[at]?.right ?? Infinity) < line.left) at++;
    return (other.lines[at]?.left ?? Infinity) <= left;
  });
  return { open: row.lines.length - 1 - crossed, crossed };
}

const isLabel = (row: Row, model: Row): boolean => row.left < (model.lines[0]?.right ?? 0);

/** Whether a row with several cells lines up with `model`, the table's last full row. */
function linesUp(row: Row, previous: Row, model: Row, gap: number): boolean {
  const { open, crossed } = compareGaps(model, row);
  const sharesColumn = row.lines
    .slice(1)
    .some((line) => model.lines.some((other) => other.left > row.left && overlapX(line, other) > -line.size));
  if (crossed === 0 && row.lines.length === model.lines.length && (sharesColumn || gap <= 1)) return true;
  // Accounts leave a line free above a total.
  if (
    crossed === 0 &&
    sharesColumn &&
    model.lines.length > 2 &&
    row.lines.length > 2 &&
    row.lines.slice(1).every((line) => isFigure(line.text) || line.text.length === 1)
  )
    return true;
  const followsHeader = model.left > (row.lines[0]?.right ?? 0);
  const resumes = sharesColumn || followsHeader || (hasCells(previous) && gap < 1);
  return resumes && gap <= ROW_GAP.any && open > 0 && compareGaps(row, model).open > 0;
}

function fits(row: Row, previous: Row, model: Row, sheet: Sheet): boolean {
  const gap = (row.top - previous.bottom) / model.size;
  const text = textOfRow(row);
  if (gap > ROW_GAP.aligned || row.left - model.right > 8 * model.size || opensCaption(text)) return false;
  if (row.size > (hasCells(row) ? 1.15 : 1.05) * sheet.sizeStep * model.size) return false;
  if (hasCells(row)) return linesUp(row, previous, model, gap);
  const isSentence = isLabel(row, model) && gap > 0.6 && countWords(text) > 2 && /\p{Ll}{4}\.$/u.test(text);
  const { open, crossed } = compareGaps(model, row);
  return !isSentence && gap <= ROW_GAP.any && (crossed === 0 || (open > 0 && widthOf(row) < 0.6 * widthOf(model)));
}

/** Whether a bold row, set apart from the table above, names other columns than that table's header does. */
function opensNextTable(row: Row, between: readonly Row[], header: readonly Row[]): boolean {
  if (!row.lines.every((line) => line.bold && !isAmount(line.text) && line.text !== '$')) return false;
  const isApart = between.some((above, at) => (between[at + 1] ?? row).top - above.bottom > row.size);
  return (
    isApart && !header.some((other) => other.lines.length === row.lines.length && compareGaps(other, row).crossed === 0)
  );
}

/** The last row of the table that starts at `start`. */
function endOf(rows: readonly Row[], start: number, sheet: Sheet): number {
  let end = start;
  let labels = 0;
  let model = rows[start];
  for (let at = start + 1; model && labels <= MOST_LABEL_ROWS; at++) {
    const [previous, row] = [rows[at - 1], rows[at]];
    if (!row || !previous || !fits(row, previous, model, sheet)) break;
    if (hasCells(row)) {
      if (end - start > 2 && opensNextTable(row, rows.slice(end, at), rows.slice(start, start + 3))) break;
      if (row.lines.length >= model.lines.length || row.left <= model.left + row.size) model = row;
      [end, labels] = [at, 0];
      continue;
    }
    const label = isLabel(row, model);
    const width = widthOf(model);
    const close = row.base - previous.base < 1.15 * Math.max(sheet.leading, 1.25) * row.size;
    const ruledOff = sheet.rules.between(previous, row).length > 0;
    const next = rows[at + 1] ?? { ...model, top: row.bottom + row.size, bottom: row.bottom + 2 * row.size };
    const closesTable = !label && sheet.rules.between(row, next).some((rule) => widthOf(rule) > 0.9 * width);
    if (closesTable || (end === at - 1 && close && !ruledOff && (!label || startsLowerCase(textOfRow(row))))) end = at;
    else labels += label ? 1 : 1 / WRAPS_PER_LABEL;
  }
  return end;
}

/** A table that opens with a rule goes on to the like rule that closes it, even through rows that line up badly. */
function closingRow(rows: readonly Row[], start: number, end: number, { rules }: Sheet): number {
  const table = boundsOf(rows.slice(start, end + 1));
  const size = rows[start]?.size ?? 0;
  const across = rules.horizontalIn(grown(table, 0, size)).filter((rule) => widthOf(rule) > 0.9 * widthOf(table));
  const opening = across.find((rule) => rule.top < table.top);
  if (!opening || across.length < 2 || across.some((rule) => rule.top > table.bottom - size / 2)) return end;
  for (const [offset, row] of rows.slice(end + 1, end + 1 + MOST_LOOSE_ROWS).entries()) {
    if (
      opensCaption(textOfRow(row)) ||
      row.size > 1.05 * size ||
      row.lines.some((line) => widthOf(line) > 0.6 * widthOf(opening))
    )
      break;
    const under = rules.horizontalIn({ ...row, top: row.base, bottom: row.bottom + 2 * size });
    const next = rows[end + offset + 2]?.base ?? Infinity;
    if (
      under.some(
        (rule) => rule.top < next && Math.abs(rule.left - opening.left) + Math.abs(rule.right - opening.right) < size,
      )
    )
      return end + offset + 1;
  }
  return end;
}

/** Whether a row with one cell, just above a table, is a header over some of its columns. */
function headsColumns(row: Row, table: readonly Row[]): boolean {
  const [first] = table;
  const bounds = boundsOf(table);
  const stub = Math.min(...table.slice(0, 6).map(({ lines }) => lines[0]?.right ?? Infinity));
  const text = textOfRow(row);
  const offCentre = row.left - bounds.left > bounds.right - row.right + 3 * row.size;
  if (!first || first.top - row.bottom > row.size || row.size > 1.1 * first.size) return false;
  return (
    offCentre && row.left > stub && row.right < bounds.right + row.size && !opensCaption(text) && !endsSentence(text)
  );
}

/** Stretches of rows whose gaps line up. Whether each is a table is decided later. */
export function regionsIn(rows: readonly Row[], sheet: Sheet): Row[][] {
  const regions: Row[][] = [];
  let free = 0;
  for (let start = 0; start < rows.length; start++) {
    const opening = rows[start];
    if (
      !opening ||
      !hasCells(opening) ||
      opensCaption(textOfRow(opening)) ||
      opening.lines.some((line) => line.size > DISPLAY * sheet.body.size)
    )
      continue;
    const end = closingRow(rows, start, endOf(rows, start, sheet), sheet);
    const region = rows.slice(start, end + 1);
    if (countOf(region, hasCells) < 2) continue;
    for (const row of rows.slice(Math.max(free, start - 2), start).reverse()) {
      if (!headsColumns(row, region)) break;
      region.unshift(row);
    }
    regions.push(region);
    start = end;
    free = end + 1;
  }
  return regions;
}

/** Shading or rules may mark out only part of a table. This adds the header rows above it and the last rows below. */
export function withAdjoiningRows(table: readonly Row[], above: readonly Row[], below: readonly Row[]): Row[] {
  const model = table.reduce((fullest, row) => (row.lines.length > fullest.lines.length ? row : fullest));
  const isFigures = (row: Row): boolean => row.lines.some((line) => isFigure(line.text));
  const rows = [...table];
  const labels: Row[] = [];
  for (const row of table.slice(0, 2).some(isFigures) ? above.toReversed() : []) {
    if ((labels[0] ?? rows[0] ?? row).top - row.bottom > row.size || opensCaption(textOfRow(row))) break;
    const hasColumns = hasCells(row) && compareGaps(row, model).open > 0 && !startsLowerCase(textOfRow(row));
    if (hasColumns || headsColumns(row, [...labels, ...rows])) rows.unshift(row, ...labels.splice(0));
    else if (labels.length === 0 && isLabel(row, model) && compareGaps(model, row).crossed === 0) labels.push(row);
    else break;
  }
  for (const row of below) {
    if (
      row.top - (rows.at(-1) ?? row).bottom > row.size ||
      !hasCells(row) ||
      !isFigures(row) ||
      compareGaps(model, row).crossed > 0
    )
      break;
    rows.push(row);
  }
  return rows;
}
