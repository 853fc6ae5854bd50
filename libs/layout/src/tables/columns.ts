import type { Line, Row } from '../page/line.ts';
import { boundsOf, centreX, heightOf, type Rect, widthOf } from '../geometry/rect.ts';
import { RULE_TOLERANCE, type Rules } from '../geometry/rules.ts';
import { countOf, median, splitWhere } from '../statistics.ts';
import { isMoneyAmount } from './money.ts';

export interface Column {
  left: number;
  right: number;
}

/** More than any table has; bounds the work on maps and plots. */
const MOST_COLUMNS = 200;

/** The first and last column that a stretch of the page overlaps, or twice the nearest. */
export function spanOf(rect: Column, columns: readonly Column[]): [number, number] {
  const { left, right } = rect;
  let first = 0;
  while (first < columns.length && !((columns[first]?.right ?? 0) > left)) first++;
  if (first === columns.length) first = -1;
  let last = columns.length - 1;
  while (last >= 0 && !((columns[last]?.left ?? 0) < right)) last--;
  if (first < 0 || last < 0) return first < 0 ? [last, last] : [first, first];
  if (first <= last) return [first, last];
  const nearer = rect.left - (columns[last]?.right ?? 0) < (columns[first]?.left ?? 0) - rect.right ? last : first;
  return [nearer, nearer];
}

/** As a share of the table's height. A shorter rule belongs to one cell or to a drawing. */
const SHORTEST_BORDER = 0.25;

/** The x of each vertical rule inside the area. */
export function bordersIn(area: Rect, rules: Rules): number[] {
  const inside = rules
    .verticalIn(area)
    .filter((rule) => centreX(rule) > area.left && centreX(rule) < area.right)
    .sort((a, b) => a.left - b.left);
  return splitWhere(inside, (rule, previous) => rule.left - previous.left > RULE_TOLERANCE)
    .filter((parts) => parts.reduce((sum, part) => sum + heightOf(part), 0) > SHORTEST_BORDER * heightOf(area))
    .map((parts) => centreX(boundsOf(parts)));
}

/** The narrow cells of full rows go first and mark out the columns. A cell that overlaps several then spans them. */
function stripesOf(rows: readonly Row[], borders: readonly number[]): Column[] {
  const usual = median(rows.map((row) => row.lines.length));
  const cellsOf = (full: boolean): Line[] =>
    rows
      .flatMap((row) => (row.lines.length >= usual === full ? row.lines : []))
      .sort((a, b) => widthOf(a) - widthOf(b));
  const stripes: Column[] = [];
  for (const { left, right } of [...cellsOf(true), ...cellsOf(false)]) {
    if (borders.some((x) => x > left + 1 && x < right - 1)) continue;
    const [only, another] = stripes.filter((stripe) => stripe.left < right && stripe.right > left);
    if (!only && stripes.length < MOST_COLUMNS) stripes.push({ left, right });
    else if (only && !another) [only.left, only.right] = [Math.min(only.left, left), Math.max(only.right, right)];
  }
  return stripes.sort((a, b) => a.left - b.left);
}

/** So many cells make a stripe a column, even if its neighbour is empty in those rows. */
const FEWEST_OWN_CELLS = 3;
/** Where so many rows write across a gap for each that keeps it, the gap is chance. */
const STRAY_BRIDGES = 3;
/** In a table with vertical rules, one row's gap is too little to prove a column that has no rule. */
const FEWEST_SHARED_ROWS = 2;

/** A table's columns, from its vertical rules and from the white space that runs through its rows. */
export function columnsOf(rows: readonly Row[], rules: Rules): Column[] {
  const borders = bordersIn(boundsOf(rows), rules);
  const stripes = stripesOf(rows, borders);
  const spans = rows.map((row) => row.lines.map((line) => spanOf(line, stripes)));
  const isRuled = borders.length >= (stripes.length - 1) / 2;
  // Debits and credits never share a row, and a page may have just one of either.
  const isMoney = (index: number): boolean =>
    rows.every((row, at) =>
      row.lines.every((line, cell) => spans[at]?.[cell]?.some((end) => end !== index) || isMoneyAmount(line.text)),
    );
  const columns: Column[] = [];
  let start = 0;
  stripes.forEach((stripe, at) => {
    const column = columns.at(-1);
    // Stripes that no row fills side by side are one column, such as a centred header over flush-left cells.
    const shared = countOf(
      spans,
      (row) => row.some(([, to]) => to >= start && to < at) && row.some(([from]) => from === at),
    );
    const bordered = column && borders.some((x) => x >= column.right - 1 && x <= stripe.left + 1);
    const own = (index: number): number =>
      countOf(spans, (row) => row.some(([from, to]) => from === index && to === index));
    const bridges = countOf(spans, (row) => row.some(([from, to]) => from < at && to >= at));
    const fewest = Math.min(own(at - 1), own(at));
    const isApart = fewest >= FEWEST_OWN_CELLS && stripe.left - (column?.right ?? 0) > (rows[0]?.size ?? 0);
    // The amounts of one column overlap, so any gap between amounts parts two.
    const standsAlone = bridges <= 1 && (isApart || (fewest > 0 && isMoney(at - 1) && isMoney(at)));
    const isStray = bridges >= STRAY_BRIDGES * Math.max(shared, 1) && fewest <= 1;
    if (
      column &&
      !bordered &&
      !standsAlone &&
      (isStray || shared < (isRuled ? Math.max(FEWEST_SHARED_ROWS, rows.length / 2) : 1))
    ) {
      column.right = stripe.right;
    } else {
      columns.push({ ...stripe });
      start = at;
    }
  });
  return columns;
}
