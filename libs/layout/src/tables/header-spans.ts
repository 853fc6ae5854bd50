/** Which columns a head covers, by its rules or by where it stands. */
import { centreX, centreY, overlapX, type Rect, widthOf } from '../geometry/rect.ts';
import type { Line } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { type Column, spanOf } from './columns.ts';

export type Span = [first: number, last: number];

/** In points: a cell's border may touch the next column without spanning it. */
const BORDER_INSET = 2;
/** A rule that groups columns runs under nearly all of their header. */
const UNDERLINED_SHARE = 0.9;
/** In ems: columns are measured by their text, so a centred header may seem this far off. */
const CENTRING_SLACK = 1.2;

/** The columns of a head's ruled cell, or of the short rule below it. `free` are those that no head beside it takes. */
export function ruledSpan(
  header: Line,
  free: Span,
  columns: readonly Column[],
  table: Rect,
  { rules }: Sheet,
): Span | undefined {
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
  return underline && within(underline);
}

/** The most columns that a head is centred over. One that fits its own column stays there, unless a group is below it. */
export function centredSpan(header: Line, free: Span, columns: readonly Column[], isOverGroup: boolean): Span {
  const own = spanOf(header, columns);
  const offCentre = ([first, last]: Span): number =>
    Math.abs(((columns[first]?.left ?? 0) + (columns[last]?.right ?? 0)) / 2 - centreX(header));
  const column = columns[own[0]];
  const isFlush =
    own[0] === own[1] &&
    column &&
    Math.min(header.left - column.left, column.right - header.right) < 1 &&
    offCentre(own) < header.size;
  if (isFlush && !isOverGroup) return own;
  let best = own;
  for (let first = free[0]; first <= own[0]; first++) {
    for (let last = own[1]; last <= free[1]; last++) {
      if (offCentre([first, last]) < CENTRING_SLACK * header.size && last - first > best[1] - best[0])
        best = [first, last];
    }
  }
  return best;
}

/** Headers that each stand over an equal share of the columns after the first span that share, centred or not. */
export function evenSpans(
  record: readonly Line[],
  below: readonly Line[],
  columns: readonly Column[],
): Map<Line, Span> {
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
  const isEven =
    record.length > 1 &&
    share > 1 &&
    Number.isInteger(share) &&
    new Set(below.map((line) => spanOf(line, columns)[0])).size >= columns.length - 1;
  return new Map(isEven && spans.every(isOver) ? spans : []);
}
