import { tableToMarkdown } from '@pagelake/document';
import { type Line, lineOf, mergeLines, type Row } from '../page/line.ts';
import { type Passage, passageOf } from '../page/passage.ts';
import { boundsOf, centreX, centreY, overlapX, overlapY, type Rect, widthOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf, shareOf, splitWhere } from '../statistics.ts';
import { afterBullet, isAmount, isFigure } from '../text/cues.ts';
import { joinLines } from '../text/hyphens.ts';
import { type Column, columnsOf, spanOf } from './columns.ts';
import { recordsOf } from './records.ts';
import { withRowSpans } from './row-spans.ts';

export interface Table {
  columns: Column[];
  /** The text of each cell, row by row. */
  cells: string[][];
  /** The share of cells that hold text. */
  filled: number;
  /** How many rows have text in several cells. */
  records: number;
}

type Span = [first: number, last: number];

/** Headers that span columns are looked for in so many rows. */
const HEADER_ROWS = 2;
/** In lines. A longer first row is no header. */
const LARGEST_HEADER = 150;

/** In points: a cell's border may touch the next column without spanning it. */
const BORDER_INSET = 2;
/** A rule that groups columns runs under nearly all of their header. */
const UNDERLINED_SHARE = 0.9;
/** In ems: columns are measured by their text, so a centred header may seem this far off. */
const CENTRING_SLACK = 1.2;

/** The columns under a header: those of its ruled cell, of the short rule below it, or that it is centred over. */
function reachOf(header: Line, free: Span, columns: readonly Column[], table: Rect, { rules }: Sheet): Span {
  const own = spanOf(header, columns);
  const within = ({ left, right }: Column): Span => {
    const [first, last] = spanOf({ left: left + BORDER_INSET, right: right - BORDER_INSET }, columns);
    return first >= free[0] && last <= free[1] ? [Math.min(first, own[0]), Math.max(last, own[1])] : own;
  };
  const y = centreY(header);
  const borders = rules.verticalIn({ ...table, top: y, bottom: y }).map(centreX);
  if (borders.length > 0) {
    const left = Math.max(table.left, ...borders.filter((x) => x < header.left));
    return within({ left, right: Math.min(table.right, ...borders.filter((x) => x > header.right)) });
  }
  const underline = rules
    .horizontalIn({ ...header, top: header.bottom, bottom: header.bottom + header.size })
    .find(
      (rule) =>
        overlapX(rule, header) > UNDERLINED_SHARE * widthOf(header) &&
        spanOf(rule, columns)[0] >= free[0] &&
        spanOf(rule, columns)[1] <= free[1],
    );
  if (underline) return within(underline);
  const offCentre = ([first, last]: Span): number =>
    Math.abs(((columns[first]?.left ?? 0) + (columns[last]?.right ?? 0)) / 2 - centreX(header));
  const column = columns[own[0]];
  const isFlush =
    own[0] === own[1] &&
    column &&
    Math.min(header.left - column.left, column.right - header.right) < 1 &&
    offCentre(own) < header.size;
  if (isFlush) return own;
  let best = own;
  for (let first = free[0]; first <= own[0]; first++) {
    for (let last = own[1]; last <= free[1]; last++) {
      if (offCentre([first, last]) < CENTRING_SLACK * header.size && last - first > best[1] - best[0])
        best = [first, last];
    }
  }
  return best;
}

/** In ems: a bullet further from the text is a cell of its own, such as a tick. */
const BULLET_GAP = 1.5;

/** Accounts give currency signs, closing brackets and per cent signs cells of their own, to line the figures up. So do lists their bullets. */
function withSignsJoined(lines: readonly Line[]): Line[] {
  const belongs = (line: Line, previous: Line): boolean =>
    (previous.text.length === 1 &&
      line.left - previous.right < BULLET_GAP * line.size &&
      afterBullet(`${previous.text} x`) === 'x' &&
      /\p{L}{3}/u.test(line.text)) ||
    (/^[$£€¥]$/.test(previous.text) && (isAmount(line.text) || /^[—–-]$/.test(line.text))) ||
    (/^(?:\)%?|%\)?)$/.test(line.text) && isAmount(previous.text) && line.left - previous.right < line.size);
  return splitWhere(lines, (line, previous) => !belongs(line, previous)).map(mergeLines);
}

/** In ems: the usual space, for cells that have none to measure. */
const WORD_SPACE = 0.28;
/** Cells lie clearly further apart than the words within them. */
const CELL_GAP_IN_SPACES = 1.4;

/** Parts a line that is really several cells with little room between them. */
function cellsIn(line: Line, columns: readonly Column[]): Line[] {
  const [first, last] = spanOf(line, columns);
  if (first === last) return [line];
  const parts = splitWhere(line.words, (word, previous) => spanOf(word, columns)[0] > spanOf(previous, columns)[1]);
  const gapsIn = (rects: readonly Rect[]): number[] =>
    rects.slice(1).map((rect, at) => rect.left - (rects[at]?.right ?? 0));
  const space = Math.max(WORD_SPACE * line.size, ...parts.flatMap(gapsIn));
  const areFigures =
    parts.length > last - first && parts.every((words) => words.length === 1 && /^\W?\d/.test(words[0]?.text ?? ''));
  const areApart = areFigures || gapsIn(parts.map(boundsOf)).every((gap) => gap > CELL_GAP_IN_SPACES * space);
  return parts.length > 1 && areApart ? parts.map((words) => lineOf(words, line.mirrored)) : [line];
}

/** In ems: the boxes of tightly set lines overlap this much, though one is below the other. */
const HEADER_TOUCHING = 0.15;

/** The columns that a line in a header stands for: several if it spans cells below it, else its own. */
function headedBy(line: Line, around: readonly Line[], columns: readonly Column[], table: Rect, sheet: Sheet): Span {
  const [column] = spanOf(line, columns);
  const free: Span = [1, columns.length - 1];
  const filledBelow = new Set<number>();
  for (const other of around) {
    const [first, last] = spanOf(other, columns);
    const isBelow = other.base > line.base && overlapY(line, other) < HEADER_TOUCHING * line.size;
    if (isBelow || (other !== line && overlapX(line, other) > 0)) {
      if (other.base > line.base) filledBelow.add(first);
    } else if (other.left < line.left) free[0] = Math.max(free[0], last + 1);
    else if (other !== line) free[1] = Math.min(free[1], first - 1);
  }
  if (column === 0 || free[0] >= free[1]) return [column, column];
  const [first, last] = reachOf(line, free, columns, table, sheet);
  return filledBelow.has(first) && filledBelow.has(last) ? [first, last] : [column, column];
}

/** Headers that each stand over an equal share of the columns after the first span that share, centred or not. */
function evenSpans(record: readonly Line[], below: readonly Line[], columns: readonly Column[]): Map<Line, Span> {
  const share = (columns.length - 1) / record.length;
  const spans = record.map((line, at): [Line, Span] => [line, [1 + at * share, (at + 1) * share]]);
  const isOver = ([line, [first, last]]: [Line, Span]): boolean => {
    const [from, to] = spanOf(line, columns);
    return (
      from >= first &&
      to <= last &&
      line.right < (columns[last]?.right ?? 0) - 1 &&
      Math.abs(line.left - (columns[first]?.left ?? 0)) > 1
    );
  };
  const isEven = record.length > 1 && share > 1 && Number.isInteger(share) && below.length >= columns.length - 1;
  return new Map(isEven && spans.every(isOver) ? spans : []);
}

/** With fewer rows below it, a row is not clearly a header. */
const FEWEST_BODY_ROWS = 2;

/** Puts each line in its row and column. A header that spans columns is repeated over each, as Markdown has no spans. */
export function tableOf(given: readonly Row[], sheet: Sheet): Table {
  const whole = given.map((row) => ({ ...row, lines: withSignsJoined(row.lines) }));
  const columns = columnsOf(whole, sheet.rules);
  const rows = whole.map((row) => ({ ...row, lines: row.lines.flatMap((line) => cellsIn(line, columns)) }));
  const bounds = boundsOf(rows);
  const records = recordsOf(rows, columns, sheet);
  const cells = records.map((record, at) => {
    const around = [...record, ...(records[at + 1] ?? [])];
    // A first row with a head for every column leaves no second one to come.
    const mayHead =
      at === 0 ||
      (at < HEADER_ROWS && new Set(records[0]?.map((line) => spanOf(line, columns)[0])).size < columns.length);
    const isHeader = mayHead && at + FEWEST_BODY_ROWS < records.length && around.length < LARGEST_HEADER;
    const even = isHeader ? evenSpans(record, records[at + 1] ?? [], columns) : undefined;
    const row = Array.from({ length: Math.max(1, columns.length) }, (): string[] => []);
    for (const line of record) {
      const [first, last = first] =
        isHeader && !isFigure(line.text)
          ? (even?.get(line) ?? headedBy(line, around, columns, bounds, sheet))
          : [spanOf(line, columns)[0]];
      for (let column = first; column <= last; column++) row[Math.max(0, column)]?.push(line.text);
    }
    // Dot leaders carry the eye from a label to its figures, and are no part of the cell.
    return row.map((lines) =>
      (lines.length > 1 ? joinLines(lines) : (lines[0] ?? '')).replace(/(?<=\w) ?(?:\. ?){4,}$/, ''),
    );
  });
  const filled = shareOf(cells.flat(), (cell) => cell !== '');
  return {
    columns,
    cells: withRowSpans(cells, records, columns, sheet.rules),
    filled,
    records: countOf(cells, (row) => countOf(row, (cell) => cell !== '') > 1),
  };
}

export function passageOfTable(rows: readonly Row[], { cells }: Table): Passage {
  const lines = rows.flatMap((row) => row.lines);
  return passageOf('table', lines, [], tableToMarkdown(cells));
}
