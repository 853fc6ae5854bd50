import { splitWhere } from '../statistics.ts';
import { RectIndex } from './rect-index.ts';
import { boundsOf, byLeft, byTop, centreX, centreY, heightOf, overlapX, type Rect, widthOf } from './rect.ts';

/** In points. Double rules and the edges of neighbouring cells lie this close, and count as one. */
export const RULE_TOLERANCE = 2.5;

/** Whether two coordinates are the same, as exactly as rules are drawn. */
export const near = (a: number, b: number): boolean => Math.abs(a - b) <= RULE_TOLERANCE;
/** In points. Shorter strokes are dots, ticks or parts of letters. */
const SHORTEST_RULE = 5;
/** A text's box has this share of empty room above its letters, in which a rule may lie. */
const HEADROOM = 0.2;

const transposed = ({ left, top, right, bottom }: Rect): Rect => ({
  left: top,
  top: left,
  right: bottom,
  bottom: right,
});

/** Horizontal strokes, with those that carry each other on made one. */
function joined(strokes: readonly Rect[]): Rect[] {
  const levels = splitWhere(
    strokes.toSorted(byTop),
    (stroke, _, [first]) => stroke.top - (first?.top ?? 0) > RULE_TOLERANCE,
  );
  return levels.flatMap((level) => {
    const rules: Rect[] = [];
    for (const stroke of level.sort(byLeft)) {
      const last = rules.at(-1);
      if (last && stroke.left <= last.right + RULE_TOLERANCE) rules[rules.length - 1] = boundsOf([last, stroke]);
      else rules.push(stroke);
    }
    return rules.filter((rule) => widthOf(rule) >= SHORTEST_RULE);
  });
}

/** The lines drawn on a page. */
export class Rules {
  readonly horizontal: Rect[];
  readonly vertical: Rect[];
  readonly #horizontal: RectIndex<Rect>;
  readonly #vertical: RectIndex<Rect>;

  constructor(strokes: readonly Rect[]) {
    this.horizontal = joined(strokes.filter((stroke) => widthOf(stroke) >= heightOf(stroke)));
    this.vertical = joined(strokes.filter((stroke) => widthOf(stroke) < heightOf(stroke)).map(transposed)).map(
      transposed,
    );
    this.#horizontal = new RectIndex(this.horizontal);
    this.#vertical = new RectIndex(this.vertical);
  }

  horizontalIn(area: Rect): Rect[] {
    return this.horizontal.length === 0 ? [] : this.#horizontal.touching(area);
  }

  verticalIn(area: Rect): Rect[] {
    return this.vertical.length === 0 ? [] : this.#vertical.touching(area);
  }

  /** Whether a rule stands between two neighbours on one row. */
  divides(a: Rect, b: Rect): boolean {
    if (this.vertical.length === 0) return false;
    const y = centreY(a);
    const left = Math.min(a.right, b.right);
    const right = Math.max(a.left, b.left);
    if (right <= left) return false;
    for (const rule of this.#vertical.touching({ left, top: y, right, bottom: y })) {
      if (centreX(rule) > left && centreX(rule) < right) return true;
    }
    return false;
  }

  /** The rules below one text and above the next. An underline touches its text, and is not among them. */
  between(upper: Rect, lower: Rect): Rect[] {
    if (this.horizontal.length === 0) return [];
    const left = Math.min(upper.left, lower.left);
    const right = Math.max(upper.right, lower.right);
    return this.horizontalIn({ left, top: upper.bottom, right, bottom: lower.top + HEADROOM * heightOf(lower) }).filter(
      (rule) => centreY(rule) >= upper.bottom && overlapX(rule, lower) > 0,
    );
  }
}
