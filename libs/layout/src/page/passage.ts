import type { BlockKind, Flag, TableGrid } from '@pagelake/document';
import { mainSize } from '../statistics.ts';
import type { Line } from './line.ts';
import { boundsOf, byLeft, overlapX, type Rect } from '../geometry/rect.ts';

/** A block in the making, still with its lines and its place in the frame. */
export interface Passage extends Rect {
  kind: BlockKind;
  lines: Line[];
  size: number;
  flags: Flag[];
  /** The text, where it is not simply the lines joined. */
  text?: string;
  /** A table's cells, with their boxes in the frame. */
  grid?: TableGrid;
}

export function passageOf(kind: BlockKind, lines: Line[], flags: Flag[] = [], text?: string): Passage {
  const { left, top, right, bottom } = boundsOf(lines);
  return { left, top, right, bottom, kind, lines, size: mainSize(lines), flags, text };
}

export const firstLineOf = (passage: Passage): string => passage.lines[0]?.text ?? '';
export const lastLineOf = (passage: Passage): string => passage.lines.at(-1)?.text ?? '';

/** In ems: a short line and an indented one under it may miss each other by this much, and still be in one column. */
const WIDEST_OFFSET = 4;

/** The space from one passage down to another; infinite unless the second stands under the first. */
export function spaceBetween(upper: Passage | undefined, lower: Passage | undefined): number {
  if (!upper || !lower || lower.top < upper.top || overlapX(upper, lower) < -WIDEST_OFFSET * upper.size)
    return Infinity;
  return lower.top - upper.bottom;
}

const byRow = (a: Passage, b: Passage): number =>
  Math.abs(a.bottom - b.bottom) < a.size / 2 ? byLeft(a, b) : a.top - b.top;

/** The body, after the passages at the top edge of a frame of this height and before those at its foot. */
export function betweenEdges(body: readonly Passage[], edges: readonly Passage[], height: number): Passage[] {
  const isHigh = (rect: Rect): boolean => rect.top < height / 2;
  const inRows = edges.toSorted(byRow);
  return [...inRows.filter(isHigh), ...body, ...inRows.filter((edge) => !isHigh(edge))];
}

/** What a step took out of a page's lines, and what it left for the next. */
export interface Taken {
  passages: Passage[];
  rest: Line[];
}

export function take(passages: Passage[], lines: Line[]): Taken {
  if (passages.length === 0) return { passages, rest: lines };
  const taken = new Set(passages.flatMap((passage) => passage.lines));
  return { passages, rest: lines.filter((line) => !taken.has(line)) };
}
