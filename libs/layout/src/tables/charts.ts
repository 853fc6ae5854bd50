/** Tells a chart from a table. Its grid lines and bars touch as a table's rules do, and its labels line up. */
import {
  boundsOf,
  centreX,
  centreY,
  grown,
  heightOf,
  holdsCentre,
  overlapX,
  overlapY,
  type Rect,
  widthOf,
} from '../geometry/rect.ts';
import { near, RULE_TOLERANCE } from '../geometry/rules.ts';
import type { Line } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf, shareOf, splitWhere } from '../statistics.ts';
import { isAmount, isFigure, opensCaption, plottedValue } from '../text/cues.ts';
import type { Table } from './table.ts';

/** An axis has at least so many ticks. */
const FEWEST_TICKS = 4;
/** In ems: how exactly ticks line up, and how evenly they are spaced. */
const TICK_SLACK = 0.35;

/** The longest run of figures, one under another, that fall by equal steps at equal distances. */
function ticksAmong(lines: readonly Line[]): Line[] {
  const figures = lines.filter((line) => isFigure(line.text) && Number.isFinite(plottedValue(line)));
  const stacks = [(line: Line) => line.right, (line: Line) => line.left].flatMap((edge) =>
    splitWhere(
      figures.toSorted((a, b) => edge(a) - edge(b)),
      (line, previous) => edge(line) - edge(previous) > TICK_SLACK * line.size,
    ),
  );
  let longest: Line[] = [];
  for (const stack of stacks) {
    let run: Line[] = [];
    for (const line of stack.sort((a, b) => a.base - b.base)) {
      const [before, last] = [run.at(-2), run.at(-1)];
      const step = last ? plottedValue(last) - plottedValue(line) : 0;
      const isEven =
        !before ||
        !last ||
        (Math.abs(plottedValue(before) - plottedValue(last) - step) < step / 100 &&
          Math.abs(line.base - 2 * last.base + before.base) < TICK_SLACK * line.size);
      if (step > 0 && isEven) run.push(line);
      else run = last && step > 0 ? [last, line] : [line];
      if (run.length > longest.length) longest = run;
    }
  }
  return longest.length >= FEWEST_TICKS ? longest : [];
}

/** In ems: the ticks of an axis stand this close to the plot. */
const AXIS_REACH = 4;
/** The share of the plot's height that they cover. */
const FULL_AXIS = 0.7;

/** Whether an axis stands just outside a grid, which is then the plot of a chart. */
export function hasAxis(grid: Rect, lines: readonly Line[]): boolean {
  const isBeside = (line: Line): boolean =>
    !holdsCentre(grid, line) && holdsCentre(grown(grid, AXIS_REACH * line.size, line.size), line);
  const ticks = ticksAmong(lines.filter(isBeside));
  return ticks.length > 0 && heightOf(boundsOf(ticks)) > FULL_AXIS * heightOf(grid);
}

/** The plot of a chart that is drawn with lines and bars alone: as tall as its axis, and as wide as its base line. */
export function plotsOf(lines: readonly Line[], { rules }: Pick<Sheet, 'rules'>): Rect[] {
  if (rules.horizontal.length === 0 || rules.vertical.length === 0) return [];
  const ticks = ticksAmong(lines);
  const lowest = ticks.at(-1);
  if (!lowest) return [];
  const base = rules
    .horizontalIn({ ...lowest, left: lowest.right, right: lowest.right + AXIS_REACH * lowest.size })
    .filter((rule) => rule.left >= lowest.right && widthOf(rule) > AXIS_REACH * lowest.size);
  if (base.length === 0) return [];
  const others = lines.filter((line) => !ticks.includes(line));
  return [boundsOf([...ticks, ...base]), ...plotsOf(others, { rules })];
}

/** Whether an axis runs past the left edge of some lines that line up, which are then a few labels of its chart. */
function isBesideAxis(own: readonly Line[], lines: readonly Line[]): boolean {
  const bounds = boundsOf(own);
  const isAtEdge = (line: Line): boolean => Math.abs(line.right - bounds.left) < AXIS_REACH * line.size;
  const ticks = ticksAmong(lines.filter(isAtEdge));
  const axis = boundsOf(ticks);
  return overlapY(axis, bounds) > heightOf(bounds) / 2 && countOf(ticks, (tick) => !own.includes(tick)) > 1;
}

/** Bars end at so many places in each direction. A table's rules would fill more than `share` of the crossings. */
const BARS = { fewest: 3, share: 0.7 };
/** Bounds the work on maps and graph paper. */
const MOST_RULES = 600;

const flipped = ({ left, top, right, bottom }: Rect): Rect => ({ left: top, top: left, right: bottom, bottom: right });
const distinct = (values: number[]): number =>
  splitWhere(
    values.sort((a, b) => a - b),
    (value, previous) => !near(value, previous),
  ).length;

/** Whether rules of one length, each between two uprights, are scattered as the ends of upright bars are. */
function hasBarEnds(level: readonly Rect[], upright: readonly Rect[]): boolean {
  const meets = (x: number, y: number): boolean =>
    upright.some((rule) => near(centreX(rule), x) && y > rule.top - RULE_TOLERANCE && y < rule.bottom + RULE_TOLERANCE);
  const ends = level
    .filter((rule) => meets(rule.left, centreY(rule)) && meets(rule.right, centreY(rule)))
    .sort((a, b) => widthOf(a) - widthOf(b));
  return splitWhere(ends, (end, _, [first = end]) => !near(widthOf(end), widthOf(first))).some((like) => {
    const [heights, places] = [distinct(like.map(centreY)), distinct(like.map(centreX))];
    return Math.min(heights, places) >= BARS.fewest && like.length < BARS.share * heights * places;
  });
}

/** Whether there are bars, upright or lying, among the rules that reach into an area. */
function hasBars(labels: Rect, { rules }: Sheet): boolean {
  const area = boundsOf([labels, ...rules.horizontalIn(labels), ...rules.verticalIn(labels)]);
  const [level, upright] = [rules.horizontalIn(area), rules.verticalIn(area)];
  return (
    level.length + upright.length <= MOST_RULES &&
    (hasBarEnds(level, upright) || hasBarEnds(upright.map(flipped), level.map(flipped)))
  );
}

/** In ems, and as a share of the figures. */
const IN_LINE = { slack: 0.15, share: 0.85 };

/** A table's figures line up both ways. Those on bars do so only along the bars' axis. */
function areInLine(lines: readonly Line[]): boolean {
  const figures = lines.filter((line) => isFigure(line.text));
  const shareInLine = (among: readonly Line[], edge: (line: Line) => number): number => {
    const runs = splitWhere(
      among.toSorted((a, b) => edge(a) - edge(b)),
      (line, previous) => edge(line) - edge(previous) > IN_LINE.slack * line.size,
    );
    const inLine = new Set(runs.filter((run) => run.length > 1).flat());
    return shareOf(figures, (figure) => inLine.has(figure));
  };
  const down = Math.max(
    ...[(line: Line) => line.left, (line: Line) => line.right, centreX].map((edge) => shareInLine(lines, edge)),
  );
  return (
    figures.length === 0 ||
    Math.min(
      down,
      shareInLine(lines, (line) => line.base),
    ) >= IN_LINE.share
  );
}

/** A table that is filled this well, with its figures in line, is one, even with a column of round figures or with bars in its cells. */
const SURELY_FILLED = 0.9;
/** Most of a chart's labels are figures. */
const CHART_FIGURES = 0.4;
/** Ticks that cover this share of the height are the axis of the whole, not a run of values by chance. */
const AXIS_SHARE = 0.3;

/** In ems: a caption stands this close to its figure. */
const CAPTION_REACH = 3;
/** What is captioned as a figure is a table only if this share of its places are filled. */
const FILLED_FIGURE = 0.75;

function isCaptionedAsFigure(bounds: Rect, page: readonly Line[]): boolean {
  const captions = page.filter(
    (line) =>
      overlapX(line, bounds) > 0 && overlapY(line, bounds) > -CAPTION_REACH * line.size && opensCaption(line.text),
  );
  return captions.length > 0 && captions.every((line) => /^(?:fig|chart|graph|diagram|abb)/i.test(line.text));
}

/** Whether the lines that made this table are the labels of a chart or a diagram. `page` has the lines around them too. */
export function isChart(lines: readonly Line[], { filled }: Table, page: readonly Line[], sheet: Sheet): boolean {
  const bounds = boundsOf(lines);
  const hasWords = lines.some((line) => /\p{L}/u.test(line.text));
  if (isBesideAxis(lines, page)) return true;
  if (filled >= SURELY_FILLED && hasWords && areInLine(lines)) return false;
  if (filled < FILLED_FIGURE && isCaptionedAsFigure(bounds, page)) return true;
  const ticks = ticksAmong(lines);
  if (ticks.length > 0 && heightOf(boundsOf(ticks)) > AXIS_SHARE * heightOf(bounds)) {
    const isEdge = ticks.some((tick) => tick.left - bounds.left < AXIS_REACH * tick.size);
    if (isEdge || sheet.figures.some((figure) => holdsCentre(figure, bounds))) return true;
  }
  const reach = lines[0]?.size ?? 0;
  return shareOf(lines, (line) => isAmount(line.text)) >= CHART_FIGURES && hasBars(grown(bounds, reach, reach), sheet);
}
