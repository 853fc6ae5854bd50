/** Charts whose bars lie on their side. Each bar has its label and its value on one row, as a table would. */
import {
  boundsOf,
  centreX,
  centreY,
  grown,
  heightOf,
  holdsCentre,
  overlapY,
  type Rect,
  widthOf,
} from '../geometry/rect.ts';
import { near, RULE_TOLERANCE, type Rules } from '../geometry/rules.ts';
import { type Line, rowsOf, type Word } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { passageOf, take, type Taken } from '../page/passage.ts';
import { countOf, median, shareOf } from '../statistics.ts';
import { countWords, isFigure, opensCaption, plottedValue } from '../text/cues.ts';
import { isLegendEntry } from './legends.ts';

/** In ems: the thickness of a bar, and the widest space between two. */
const BAR = { thinnest: 0.4, thickest: 6, spacing: 6 };
const FEWEST_BARS = 3;
/** Bounds the work on maps and graph paper. */
const MOST_RULES = 600;
/** This share of the bars are as long as their values say, to within `slack`. */
const TO_SCALE = { share: 0.8, slack: 0.06 };
/** An axis has so many ticks, evenly spaced to within `slack` ems, and at most `reach` ems under the lowest bar. */
const AXIS = { ticks: 3, slack: 0.5, reach: 5 };
/** In ems: how far a label may stand before its bar, and a value after the longest. */
const REACH = { label: 14, value: 5 };
/** A line with more words is running text. */
const MOST_LABEL_WORDS = 6;

/** The boxes whose top and bottom start together, and that a rule closes at the right. */
function boxesOf(rules: Rules, size: number): Rect[] {
  return rules.horizontal.flatMap((top) => {
    const below = { ...top, top: top.bottom + BAR.thinnest * size, bottom: top.bottom + BAR.thickest * size };
    const [bottom] = rules
      .horizontalIn(below)
      .filter((rule) => near(rule.left, top.left) || near(rule.right, top.right))
      .sort((a, b) => a.top - b.top);
    if (!bottom) return [];
    const box = {
      ...boundsOf([top, bottom]),
      left: Math.max(top.left, bottom.left),
      right: Math.min(top.right, bottom.right),
    };
    const isClosed = (x: number): boolean =>
      rules
        .verticalIn({ ...box, left: x - RULE_TOLERANCE, right: x + RULE_TOLERANCE })
        .some((side) => overlapY(side, box) > heightOf(box) - RULE_TOLERANCE);
    return isClosed(box.left) && isClosed(box.right) ? [box] : [];
  });
}

/** Boxes one under another that start or end at one base line, and do not all touch as the rows of a grid do. */
function stacksOf(boxes: readonly Rect[], size: number): Rect[][] {
  const stacks: Rect[][] = [];
  for (const box of boxes.toSorted((a, b) => a.top - b.top)) {
    const sharesBase = (other: Rect): boolean =>
      near(other.left, box.left) || near(other.right, box.left) || near(other.left, box.right);
    const stack = stacks.find((own) => box.top - own.at(-1)!.bottom < BAR.spacing * size && own.some(sharesBase));
    if (stack) stack.push(box);
    else stacks.push([box]);
  }
  return stacks
    .map((stack) => stack.filter((box) => near(heightOf(box), median(stack.map(heightOf)))))
    .filter(
      (bars) => bars.length >= FEWEST_BARS && bars.some((bar, at) => bar.top > (bars[at - 1]?.bottom ?? Infinity) + 1),
    );
}

const isLevel = (bar: Rect, line: Rect): boolean => centreY(line) > bar.top && centreY(line) < bar.bottom;

/** Whether the figures on and after the bars add up to their lengths. */
function areToScale(bars: readonly Rect[], words: readonly Word[]): boolean {
  const scales = bars.map((bar) => {
    const values = words.filter((word) => isLevel(bar, word) && word.left > bar.left && isFigure(word.text));
    return widthOf(bar) / values.reduce((sum, word) => sum + Math.abs(plottedValue(word)), 0);
  });
  const usual = median(scales.filter(Number.isFinite));
  return shareOf(scales, (scale) => Math.abs(scale / usual - 1) < TO_SCALE.slack) >= TO_SCALE.share;
}

/** The ticks under the bars: figures that rise by equal steps at equal distances. */
function axisUnder(plot: Rect, lines: readonly Line[], size: number): Line[] {
  const area = grown({ ...plot, top: plot.bottom, bottom: plot.bottom + AXIS.reach * size }, REACH.label * size, 0);
  const isAxis = (ticks: readonly Word[]): boolean => {
    const steps = ticks
      .slice(1)
      .map((tick, at) => [plottedValue(tick) - plottedValue(ticks[at]!), centreX(tick) - centreX(ticks[at]!)] as const);
    const [step = 0, distance = 0] = steps[0] ?? [];
    const isEven = ([by, over]: readonly [number, number]): boolean =>
      Math.abs(by / step - 1) < TO_SCALE.slack && Math.abs(over - distance) < AXIS.slack * size;
    return (
      ticks.length >= AXIS.ticks && step > 0 && steps.every(isEven) && ticks.some((tick) => plottedValue(tick) === 0)
    );
  };
  const figures = lines.filter((line) => holdsCentre(area, line) && line.words.every(({ text }) => isFigure(text)));
  return rowsOf(figures).find((row) => isAxis(row.lines.flatMap((line) => line.words)))?.lines ?? [];
}

/** In ems: the header of a table stands no further above its first row. */
const HEADER_REACH = 2;

/** A chart may have a title or a legend above it, but has no head over its labels with others beside it. */
function hasHeader(plot: Rect, area: Rect, lines: readonly Line[], size: number): boolean {
  const above = { ...area, top: plot.top - HEADER_REACH * size, bottom: plot.top };
  const [first, second] = rowsOf(lines.filter((line) => holdsCentre(above, line))).at(-1)?.lines ?? [];
  return !!first && !!second && first.left < plot.left - size && !isFigure(second.text);
}

/** The lines of the chart that these bars make, row by row. None if nothing shows that they measure anything. */
function labelsOf(bars: readonly Rect[], lines: readonly Line[], size: number): Line[] {
  const axis = axisUnder(boundsOf(bars), lines, size);
  const plot = boundsOf([...bars, ...axis]);
  const area = {
    ...plot,
    top: plot.top - size / 2,
    left: plot.left - REACH.label * size,
    right: plot.right + REACH.value * size,
  };
  const isLabel = (line: Line): boolean =>
    axis.includes(line) ||
    (countWords(line.text) <= MOST_LABEL_WORDS && !opensCaption(line.text) && !isLegendEntry(line));
  const rows = rowsOf(lines.filter((line) => holdsCentre(area, line) && isLabel(line)));
  const isBefore = (line: Line): boolean => line.right < plot.left && !axis.includes(line);
  // A table may have bars in one of its columns.
  if (countOf(rows, (row) => countOf(row.lines, isBefore) > 1) > rows.length / 2) return [];
  if (axis.length === 0 && hasHeader(plot, area, lines, size)) return [];
  const own = rows.flatMap((row) => row.lines);
  return axis.length > 0 ||
    areToScale(
      bars,
      own.flatMap((line) => line.words),
    )
    ? own
    : [];
}

/** Gathers the labels of each such chart into one passage, in which a value follows its label. */
export function takeBarCharts(lines: Line[], { rules, body }: Sheet): Taken {
  const count = rules.horizontal.length;
  if (count <= FEWEST_BARS || count > MOST_RULES || rules.vertical.length === 0) return { passages: [], rest: lines };
  return stacksOf(boxesOf(rules, body.size), body.size).reduce<Taken>(
    ({ passages, rest }, bars) => {
      const labels = labelsOf(bars, rest, body.size);
      if (labels.length === 0) return { passages, rest };
      const passage = passageOf('paragraph', labels, ['figure'], labels.map((line) => line.text).join(' '));
      return { passages: [...passages, passage], rest: take([passage], rest).rest };
    },
    { passages: [], rest: lines },
  );
}
