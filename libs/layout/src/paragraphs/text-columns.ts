import { startsLowerCase } from '../text/cues.ts';
import { type Line, onSameRow } from '../page/line.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import { type Rect, widthOf } from '../geometry/rect.ts';

/** A line with its neighbours in a stack. */
interface Link extends Rect {
  line: Line;
  below: Link | undefined;
  above: Link | undefined;
  hasOneAbove: boolean;
}

/** Lines further apart than this are never in one stack. */
const WIDEST_GAP = 2.2;
/** A closing bracket in code stands wholly to the left of the line above. */
const CODE_INDENT = 3;

/** In ems: the least width of a column, and how much sooner than its neighbour one may end. */
const NARROWEST_COLUMN = 8;
const UNEVEN_ENDS = 4;
/** A line of code with fewer characters may be only closing brackets. */
const CLOSING_LINE_LENGTH = 6;
/** In ems: a baseline that is lower by less is a subscript's, not the next line's. */
const LEAST_DROP = 0.4;
/** In ems: two lines above whose baselines are this close stand side by side. */
const SAME_BASELINE = 0.5;

/** Whether the lower line also runs under a neighbouring column that ends a little higher, as a wide footnote does. */
function spansColumns(line: Line, lower: Line, index: RectIndex<Link>): boolean {
  const narrowest = NARROWEST_COLUMN * line.size;
  if (lower.left > line.left - narrowest || startsLowerCase(lower.text)) return false;
  const beside = { left: lower.left, top: line.top - UNEVEN_ENDS * line.size, right: line.left, bottom: line.bottom };
  return index.touching(beside).some((other) => other.right < line.left && widthOf(other) > narrowest);
}

/** Notes which line stands next under a link, and offers the link to those lines as the one above. */
function linkDown(link: Link, index: RectIndex<Link>): void {
  const { left, right, bottom, base, size, mono, text } = link.line;
  const reach = mono ? CODE_INDENT * size : 0;
  const under: Link[] = [];
  let nearest: Link | undefined;
  for (const other of index.touching({
    left: left - reach,
    top: bottom,
    right: right + reach,
    bottom: bottom + WIDEST_GAP * size,
  })) {
    const { line } = other;
    const least = line.mono && Math.min(line.text.length, text.length) < CLOSING_LINE_LENGTH ? -reach : 0;
    if (!(line.base > base + LEAST_DROP * size && Math.min(right, line.right) - Math.max(left, line.left) > least))
      continue;
    under.push(other);
    if (!nearest || line.base < nearest.line.base) nearest = other;
  }
  if (!nearest) return;
  link.below = nearest;
  for (const other of under) {
    if (other !== nearest) {
      if (!onSameRow(other.line, nearest.line)) continue;
      link.below = undefined;
    }
    if (!other.above || base > other.above.line.base + SAME_BASELINE * size) {
      other.above = link;
      other.hasOneAbove = true;
    } else if (base > other.above.line.base - SAME_BASELINE * size) other.hasOneAbove = false;
  }
}

/** Chains of lines that each stand directly under the one before, with no other line beside either in between. */
export function stacksOf(lines: readonly Line[]): Line[][] {
  const links = lines.map((line): Link => {
    const { left, top, right, bottom } = line;
    return { left, top, right, bottom, line, below: undefined, above: undefined, hasOneAbove: false };
  });
  const index = new RectIndex(links);
  for (const link of links) linkDown(link, index);
  for (const link of links) {
    const { below } = link;
    if (below && !(below.above === link && below.hasOneAbove && !spansColumns(link.line, below.line, index)))
      link.below = undefined;
  }
  const stacks: Line[][] = [];
  for (const head of links) {
    if (head.above?.below === head) continue;
    const stack = [head.line];
    for (let link = head.below; link; link = link.below) stack.push(link.line);
    stacks.push(stack);
  }
  return stacks;
}
