/** The header of a table that its rules do not divide into cells: where it ends, and which columns each head covers. */
import { boundsOf, centreX, centreY, overlapX, overlapY, type Rect, widthOf } from '../geometry/rect.ts';
import type { Line, Row } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf, shareOf } from '../statistics.ts';
import { isFigure, startsLowerCase } from '../text/cues.ts';
import { type Column, spanOf } from './columns.ts';
import { centredSpan, evenSpans, ruledSpan, type Span } from './header-spans.ts';
import type { Cell } from './table.ts';

/** In baselines. */
const TALLEST_HEADER = 7;
/** The rule under a header runs across this share of the table. */
const FULL_RULE = 0.9;
/** In ems: the lines of one head lie no further apart. */
const WIDEST_STEP = 1.6;

const stubOf = (row: Row, columns: readonly Column[]): Line | undefined =>
  row.lines.find((line) => spanOf(line, columns)[0] === 0);

/** Ranges and small whole numbers head columns too, so it takes a label beside them, or real figures, to make data. */
function isData(row: Row, columns: readonly Column[]): boolean {
  const values = row.lines.filter((line) => line !== stubOf(row, columns));
  const counts = values.length > 2 && values.every((line, at) => line.text === String(Number(values[0]?.text) + at));
  return !counts && shareOf(values, (line) => isFigure(line.text)) > 1 / 2;
}

const namedBy = (rows: readonly Row[], columns: readonly Column[]): Set<number> =>
  new Set(rows.flatMap((row) => row.lines.map((line) => spanOf(line, columns)[0])));

function namesAll(rows: readonly Row[], columns: readonly Column[]): boolean {
  const named = namedBy(rows, columns);
  return columns.every((_, at) => at === 0 || named.has(at));
}

const isPadded = (row: Row, above: readonly Row[]): boolean => row.base - above.at(-1)!.base > WIDEST_STEP * row.size;

/** Whether a labelled row is set apart from the heads above it by its values, weight or spacing. */
function opensBody(row: Row, above: readonly Row[], columns: readonly Column[]): boolean {
  const label = stubOf(row, columns);
  const named = namedBy(above, columns);
  if (!label || named.size < columns.length / 2) return false;
  const values = row.lines.filter((line) => line !== label && named.has(spanOf(line, columns)[0]));
  if (values.length > 1 && values.every(({ text }) => text.length === 1 && !/\d/.test(text))) return true;
  if (!namesAll(above, columns)) return false;
  const carriesHeadsOn = values.some((line) => /^\p{Ll}{3}/u.test(line.text));
  const isLighter =
    above.every(({ lines }) => lines.every((line) => line.bold)) && !row.lines.some((line) => line.bold);
  const isSecondLabel = isPadded(row, above) && above.some((other) => stubOf(other, columns));
  return (isData(row, columns) && !carriesHeadsOn) || isLighter || isSecondLabel;
}

/** How many baselines lie above the rule that ends the header, if there is one. */
function ruledDepth(rows: readonly Row[], columns: readonly Column[], { rules }: Sheet): number | undefined {
  const table = boundsOf(rows);
  const isRuledAbove = (at: number): boolean => {
    const between = rules.horizontalIn({ ...table, top: rows[at - 1]!.base, bottom: centreY(rows[at]!) });
    const drawn = (rule: Rect): number =>
      between.reduce((sum, other) => sum + (overlapY(rule, other) > -1 ? overlapX(other, table) : 0), 0);
    // The rules under the heads of groups may run together, but they leave the labels' column out.
    const stub = ((columns[0]?.left ?? 0) + (columns[0]?.right ?? 0)) / 2;
    return between.some((rule) => rule.left < stub && drawn(rule) > FULL_RULE * widthOf(table));
  };
  for (let at = 1; at <= TALLEST_HEADER && at < rows.length; at++) {
    if (!isRuledAbove(at)) continue;
    const above = rows.slice(0, at);
    const named = namedBy(above, columns);
    // A rule may also run under heads of groups, with the columns' own heads below it.
    const isPartial =
      named.size <= columns.length / 2 && !isData(rows[at]!, columns) && rows[at]!.lines.length > named.size;
    if (isPartial) continue;
    const body = above.findIndex((row, before) => before > 0 && opensBody(row, above.slice(0, before), columns));
    if (body > 0) return body;
    return at > rows.length - at && countOf(above, (row) => !!stubOf(row, columns) && row.lines.length > 1) > 2
      ? undefined
      : at;
  }
  return undefined;
}

/** Without a rule, the header goes on while it has one label at most, and figures have not begun. */
function unruledDepth(rows: readonly Row[], columns: readonly Column[], firstRecord: number): number {
  const figuresFollow = (at: number): boolean => rows.slice(at + 1, TALLEST_HEADER).some((row) => isData(row, columns));
  let depth = firstRecord;
  for (; depth < Math.min(TALLEST_HEADER, rows.length - 2); depth++) {
    const [row, above] = [rows[depth]!, rows.slice(0, depth)];
    const label = stubOf(row, columns);
    const isSecondLabel = label && above.some((other) => stubOf(other, columns)) && !startsLowerCase(label.text);
    if (isSecondLabel || row.lines.length < 2 || row.lines.some((line) => isFigure(line.text))) break;
    if (namesAll(above, columns) && (!figuresFollow(depth) || isPadded(row, above) || opensBody(row, above, columns)))
      break;
  }
  return depth;
}

/** How many of a table's baselines are its header. `firstRecord` is how many its first row has by spacing and wording. */
export function headerDepth(
  rows: readonly Row[],
  columns: readonly Column[],
  firstRecord: number,
  sheet: Sheet,
): number {
  const ruled = ruledDepth(rows, columns, sheet);
  if (!rows[0] || (isData(rows[0], columns) && stubOf(rows[0], columns) && !rows[0].lines.every((line) => line.bold)))
    return ruled === 1 && ruledDepth(rows.slice(1), columns, sheet) !== 1 ? 1 : 0;
  return ruled ?? (firstRecord < rows.length ? unruledDepth(rows, columns, firstRecord) : 0);
}

/** In ems: the boxes of tightly set lines overlap this much, though one is below the other. */
const TOUCHING = 0.15;

const isBelow = (line: Line, upper: Line): boolean =>
  line.base > upper.base && overlapY(upper, line) < TOUCHING * upper.size;

/** In ems: the lines of one head lie this close, and line up this exactly. */
const WRAPPED = { step: 1.35, slack: 0.3 };

/** A line this many times as wide as the one below it heads a group, unless that one carries its words on. */
const LONGER_LINE = 2.5;

function goesOnIn(line: Line, below: Line): boolean {
  const offsets = [line.left - below.left, line.right - below.right, centreX(line) - centreX(below)];
  return (
    below.base - line.base < WRAPPED.step * line.size &&
    offsets.some((offset) => Math.abs(offset) < WRAPPED.slack * line.size)
  );
}

/** The columns that a head stands for: several if it has heads of their own below it. */
function spanOfHead(
  line: Line,
  lines: readonly Line[],
  lower: readonly [Line, Span][],
  columns: readonly Column[],
  table: Rect,
  sheet: Sheet,
): Span {
  const own = spanOf(line, columns);
  if (own[1] === 0) return own;
  const free: Span = [Math.min(1, own[0]), columns.length - 1];
  const headed = new Set<number>();
  for (const other of lines) {
    const [first, last] = spanOf(other, columns);
    if (isBelow(other, line)) for (let column = first; column <= last; column++) headed.add(column);
    else if (other === line || isBelow(line, other) || overlapX(line, other) > 0) continue;
    else if (other.left < line.left) free[0] = Math.max(free[0], Math.min(last + 1, own[0]));
    else free[1] = Math.min(free[1], Math.max(first - 1, own[1]));
  }
  const isOverGroup = lower.some(([, [from, to]]) => from < to && from <= own[1] && to >= own[0]);
  const rest = lower.find(
    ([other, [from, to]]) =>
      from === to &&
      goesOnIn(line, other) &&
      ((own[0] === own[1] && widthOf(line) < LONGER_LINE * widthOf(other)) || startsLowerCase(other.text)),
  );
  const ruled = free[0] < free[1] ? ruledSpan(line, free, columns, table, sheet) : own;
  if (!ruled && rest && !isOverGroup) return rest[1];
  const [first, last] = ruled ?? centredSpan(line, free, columns, isOverGroup);
  if (headed.has(first) && headed.has(last)) return [first, last];
  const overlapWith = (at: number): number => overlapX(line, { ...line, ...columns[at] });
  const main = overlapWith(own[1]) > overlapWith(own[0]) ? own[1] : own[0];
  const isAlone = lines.every((other) => other === line || spanOf(other, columns)[0] > own[1]);
  return own[1] - own[0] > 1 || (isAlone && own[0] === 0) ? own : [main, main];
}

/** Each line of a header with its columns, in reading order. The lower lines are settled first, as groups nest. */
function spansOf(rows: readonly Row[], columns: readonly Column[], table: Rect, sheet: Sheet): [Line, Span][] {
  const lines = rows.flatMap((row) => row.lines);
  const spans: [Line, Span][] = [];
  for (const row of rows.toReversed()) {
    const groups = row.lines.filter((line) => spanOf(line, columns)[1] > 0);
    const isWrapped = groups.every((line) =>
      spans.some(([below]) => goesOnIn(line, below) && startsLowerCase(below.text)),
    );
    const even = evenSpans(
      isWrapped ? [] : groups,
      spans.map(([line]) => line),
      columns,
    );
    const spanOfLine = (line: Line): Span => even.get(line) ?? spanOfHead(line, lines, spans, columns, table, sheet);
    spans.unshift(...row.lines.map((line): [Line, Span] => [line, spanOfLine(line)]));
  }
  return spans;
}

interface Head {
  lines: Cell;
  span: Span;
  /** How many heads stand above it. */
  level: number;
}

/** The header's rows. Lines over the same columns are one head, unless a rule parts them. */
export function headerOf(rows: readonly Row[], columns: readonly Column[], table: Rect, sheet: Sheet): Cell[][] {
  const heads: Head[] = [];
  const lowest = columns.map((): Head | undefined => undefined);
  for (const [line, span] of spansOf(rows, columns, table, sheet)) {
    const above = [...new Set(lowest.slice(span[0], span[1] + 1))].filter((head) => head !== undefined);
    const [only] = above;
    const last = only?.lines.at(-1);
    const isRuledOff =
      last &&
      sheet.rules
        .horizontalIn({ left: centreX(line), right: centreX(line), top: last.base, bottom: centreY(line) })
        .some((rule) => widthOf(rule) > widthOf(last) + last.size);
    const isSame = only && above.length === 1 && only.span[0] === span[0] && only.span[1] === span[1];
    if (only && ((isSame && !isRuledOff) || (last && !isBelow(line, last)))) only.lines.push(line);
    else {
      const head = { lines: [line], span, level: Math.max(-1, ...above.map(({ level }) => level)) + 1 };
      heads.push(head);
      lowest.fill(head, span[0], span[1] + 1);
    }
  }
  const depth = Math.max(-1, ...heads.map(({ level }) => level)) + 1;
  const places = Array.from({ length: depth }, () => columns.map((): Cell => []));
  for (const head of heads) {
    const [first, last] = head.span;
    // A head with none below it reaches down to the body.
    const isLowest = lowest.slice(first, last + 1).every((other) => other === head);
    for (const row of places.slice(head.level, isLowest ? depth : head.level + 1))
      row.fill(head.lines, first, last + 1);
  }
  return places;
}
