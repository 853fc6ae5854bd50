import { startsLowerCase } from '../text/cues.ts';
import { type Line, onSameRow } from './line.ts';
import { RectIndex } from './rect-index.ts';
import { overlapX, widthOf } from './rect.ts';

/** Lines further apart than this are never in one stack. */
const WIDEST_GAP = 2.2;
/** A closing bracket in code stands wholly to the left of the line above. */
const CODE_INDENT = 3;

/** In ems: the least width of a column, and how much sooner than its neighbour one may end. */
const NARROWEST_COLUMN = 8;
const UNEVEN_ENDS = 4;

/** Whether the lower line also runs under a neighbouring column that ends a little higher, as a wide footnote does. */
function spansColumns(line: Line, lower: Line, index: RectIndex<Line>): boolean {
  const narrowest = NARROWEST_COLUMN * line.size;
  if (lower.left > line.left - narrowest || startsLowerCase(lower.text)) return false;
  const beside = { left: lower.left, right: line.left, top: line.top - UNEVEN_ENDS * line.size, bottom: line.bottom };
  return index.touching(beside).some((other) => other.right < line.left && widthOf(other) > narrowest);
}

/** Chains of lines that each stand directly under the one before, with no other line beside either in between. */
export function stacksOf(lines: readonly Line[]): Line[][] {
  const index = new RectIndex(lines);
  const below = new Map<Line, Line>();
  const above = new Map<Line, { line: Line; alone: boolean }>();
  for (const line of lines) {
    const { left, right, bottom, base, size } = line;
    let nearest: Line | undefined;
    const reach = line.mono ? CODE_INDENT * size : 0;
    const under = index
      .touching({ left: left - reach, top: bottom, right: right + reach, bottom: bottom + WIDEST_GAP * size })
      .filter(
        (other) =>
          other.base > base + 0.4 * size &&
          overlapX(line, other) > (other.mono && Math.min(other.text.length, line.text.length) < 6 ? -reach : 0),
      );
    for (const other of under) if (other.base < (nearest?.base ?? Infinity)) nearest = other;
    if (!nearest) continue;
    const first = nearest;
    const row = under.length === 1 ? under : under.filter((other) => other === first || onSameRow(other, first));
    if (row.length === 1) below.set(line, nearest);
    for (const other of row) {
      const known = above.get(other);
      if (!known || base > known.line.base + 0.5 * size) above.set(other, { line, alone: true });
      else if (base > known.line.base - 0.5 * size) known.alone = false;
    }
  }

  const next = new Map<Line, Line>();
  for (const [line, lower] of below) {
    const nearest = above.get(lower);
    if (nearest?.line === line && nearest.alone && !spansColumns(line, lower, index)) next.set(line, lower);
  }
  const followers = new Set(next.values());
  return lines
    .filter((line) => !followers.has(line))
    .map((head) => {
      const stack = [head];
      for (let line = next.get(head); line; line = next.get(line)) stack.push(line);
      return stack;
    });
}
