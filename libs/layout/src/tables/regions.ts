import { type Line, type Row, textOfRow } from '../page/line.ts';
import { boundsOf, grown, overlapX, overlapY, widthOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf } from '../statistics.ts';
import { countWords, endsSentence, isAmount, isFigure, opensCaption, startsLowerCase } from '../text/cues.ts';
import { isMoneyAmount } from './money.ts';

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

/** A typewriter draws a rule as a row of dashes. */
export const isTypedRule = (row: Row): boolean => row.lines.every((line) => /^[-=_─ ]{6,}$/.test(line.text));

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
  // A statement may open with a date and a description, whose amounts come some lines later.
  const [text, ...figures] = row.lines;
  const isUnderLast = Math.abs((text?.left ?? 0) - (model.lines.at(-1)?.left ?? 0)) < 1;
  if (isUnderLast && gap < 1 && figures.every((line) => isMoneyAmount(line.text))) return true;
  const followsHeader = model.left > (row.lines[0]?.right ?? 0);
  const resumes = sharesColumn || followsHeader || (hasCells(previous) && gap < 1);
  return resumes && gap <= ROW_GAP.any && open > 0 && compareGaps(row, model).open > 0;
}

/** In ems beyond the table's right edge. Text further out is in another column of the page. */
const FURTHEST_RIGHT = 8;
/** Relative to the table's type. Larger type is a heading, all the more so when it is alone on its line. */
const LARGEST_ROW_TYPE = { cells: 1.15, alone: 1.05 };
/** A sentence with a larger gap above it, in ems, and more words is a note under the table. */
const NOTE = { gap: 0.6, words: 2 };
/** As a share of the table's width. A wider line is running text. */
const WIDEST_SPANNING_CELL = 0.6;

function fits(row: Row, previous: Row, model: Row, sheet: Sheet): boolean {
  const gap = (row.top - previous.bottom) / model.size;
  const text = textOfRow(row);
  // A cell may read like a caption, as "Table 12" does in a restaurant's bill.
  const isCell = model.lines.slice(1).some((line) => Math.abs(line.left - row.left) < 1) && gap < 1;
  if (gap > ROW_GAP.aligned || row.left - model.right > FURTHEST_RIGHT * model.size || (opensCaption(text) && !isCell))
    return false;
  if (row.size > (hasCells(row) ? LARGEST_ROW_TYPE.cells : LARGEST_ROW_TYPE.alone) * sheet.sizeStep * model.size)
    return false;
  if (hasCells(row)) return linesUp(row, previous, model, gap);
  const isSentence =
    isLabel(row, model) && gap > NOTE.gap && countWords(text) > NOTE.words && /\p{Ll}{4}\.$/u.test(text);
  const { open, crossed } = compareGaps(model, row);
  return (
    !isSentence &&
    gap <= ROW_GAP.any &&
    (crossed === 0 || (open > 0 && widthOf(row) < WIDEST_SPANNING_CELL * widthOf(model)))
  );
}

/** Whether each cell of a row stands under one cell of the table's fullest row. */
function keepsColumns(row: Row, previous: Row, fullest: Row, sheet: Sheet): boolean {
  const isUnderOne = (line: Line): boolean => countOf(fullest.lines, (other) => overlapX(line, other) > 0) === 1;
  return fullest.lines.length > 2 && row.lines.every(isUnderOne) && fits(row, previous, fullest, sheet);
}

/** Whether a bold row, set apart from the table above, names other columns than that table's header does. */
function opensNextTable(row: Row, between: readonly Row[], header: readonly Row[]): boolean {
  if (!row.lines.every((line) => line.bold && !isAmount(line.text) && line.text !== '$')) return false;
  const isApart = between.some((above, at) => (between[at + 1] ?? row).top - above.bottom > row.size);
  return (
    isApart && !header.some((other) => other.lines.length === row.lines.length && compareGaps(other, row).crossed === 0)
  );
}

/** So many rows after the first may still belong to the header. */
const HEADER_DEPTH = 2;
/** The rows in which a repeated header is looked up. */
const HEADER_ROWS = 3;
/** A cell's wrapped line follows at about the page's leading. */
const WRAP_SLACK = 1.15;
/** In ems: cells may be set more loosely than a tight page's text. */
const LEAST_LEADING = 1.25;
/** In ems: how far below its last row a table's closing rule may lie. */
const RULE_REACH = 2;
/** A rule that opens or closes a table runs across nearly all of it. */
const FULL_RULE = 0.9;

/** In ems: lines side by side whose boxes overlap more are cells that are centred in one row. */
const CENTRED_OVERLAP = 0.2;

/** The last row of the table that starts at `start`. */
function endOf(rows: readonly Row[], start: number, sheet: Sheet): number {
  let end = start;
  let labels = 0;
  let model = rows[start];
  let fullest = rows[start]!;
  for (let at = start + 1; model && labels <= MOST_LABEL_ROWS; at++) {
    const [previous, row] = [rows[at - 1], rows[at]];
    if (!row || !previous) break;
    if (isTypedRule(row)) continue;
    // The last row may have left most columns empty, as the first line of an entry in a statement does.
    if (!fits(row, previous, model, sheet) && !(hasCells(row) && keepsColumns(row, previous, fullest, sheet))) break;
    if (hasCells(row)) {
      if (
        end - start > HEADER_DEPTH &&
        opensNextTable(row, rows.slice(end, at), rows.slice(start, start + HEADER_ROWS))
      )
        break;
      if (row.lines.length >= model.lines.length || row.left <= model.left + row.size) model = row;
      if (row.lines.length > fullest.lines.length) fullest = row;
      [end, labels] = [at, 0];
      continue;
    }
    const label = isLabel(row, model);
    const width = widthOf(model);
    const close = row.base - previous.base < WRAP_SLACK * Math.max(sheet.leading, LEAST_LEADING) * row.size;
    const ruledOff = sheet.rules.between(previous, row).length > 0;
    const next = rows[at + 1] ?? { ...model, top: row.bottom + row.size, bottom: row.bottom + RULE_REACH * row.size };
    const closesTable = !label && sheet.rules.between(row, next).some((rule) => widthOf(rule) > FULL_RULE * width);
    const isBeside = overlapY(previous, row) > CENTRED_OVERLAP * row.size && overlapX(previous, row) < 0;
    if (
      closesTable ||
      isBeside ||
      (end === at - 1 && close && !ruledOff && (!label || startsLowerCase(textOfRow(row))))
    )
      end = at;
    else labels += label ? 1 : 1 / WRAPS_PER_LABEL;
  }
  return end;
}

/** A table that opens with a rule goes on to the like rule that closes it, even through rows that line up badly. */
function closingRow(rows: readonly Row[], start: number, end: number, { rules }: Sheet): number {
  const table = boundsOf(rows.slice(start, end + 1));
  const size = rows[start]?.size ?? 0;
  const across = rules.horizontalIn(grown(table, 0, size)).filter((rule) => widthOf(rule) > FULL_RULE * widthOf(table));
  const opening = across.find((rule) => rule.top < table.top);
  if (!opening || across.length < 2 || across.some((rule) => rule.top > table.bottom - size / 2)) return end;
  for (const [offset, row] of rows.slice(end + 1, end + 1 + MOST_LOOSE_ROWS).entries()) {
    if (
      opensCaption(textOfRow(row)) ||
      row.size > LARGEST_ROW_TYPE.alone * size ||
      row.lines.some((line) => widthOf(line) > WIDEST_SPANNING_CELL * widthOf(opening))
    )
      break;
    const under = rules.horizontalIn({ ...row, top: row.base, bottom: row.bottom + RULE_REACH * size });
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

/** The first rows are enough to show where the labels end. */
const STUB_ROWS = 6;
/** In ems: a header over the figures lies right of the middle, where a title would be. */
const OFF_CENTRE = 3;
/** Relative to the first row's type. Larger type is a title. */
const LARGEST_HEADER_TYPE = 1.1;

/** Whether a row with one cell, just above a table, is a header over some of its columns. */
function headsColumns(row: Row, table: readonly Row[]): boolean {
  const [first] = table;
  const bounds = boundsOf(table);
  const stub = Math.min(...table.slice(0, STUB_ROWS).map(({ lines }) => lines[0]?.right ?? Infinity));
  const text = textOfRow(row);
  const offCentre = row.left - bounds.left > bounds.right - row.right + OFF_CENTRE * row.size;
  if (!first || first.top - row.bottom > row.size || row.size > LARGEST_HEADER_TYPE * first.size) return false;
  return (
    offCentre && row.left > stub && row.right < bounds.right + row.size && !opensCaption(text) && !endsSentence(text)
  );
}

/** Headers over groups of columns are seldom stacked higher. */
const MOST_SPANNING_HEADERS = 2;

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
    for (const row of rows.slice(Math.max(free, start - MOST_SPANNING_HEADERS), start).reverse()) {
      if (!headsColumns(row, region)) break;
      region.unshift(row);
    }
    regions.push(region);
    start = end;
    free = end + 1;
  }
  return regions;
}

/** Figures within so many rows of the top show that the header lies outside the rules. */
const TOP_ROWS = 2;

/** Shading or rules may mark out only part of a table. This adds the header rows above it and the last rows below. */
export function withAdjoiningRows(table: readonly Row[], above: readonly Row[], below: readonly Row[]): Row[] {
  const model = table.reduce((fullest, row) => (row.lines.length > fullest.lines.length ? row : fullest));
  const isFigures = (row: Row): boolean => row.lines.some((line) => isFigure(line.text));
  const rows = [...table];
  const labels: Row[] = [];
  for (const row of table.slice(0, TOP_ROWS).some(isFigures) ? above.toReversed() : []) {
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
