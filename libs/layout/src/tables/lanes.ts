import { type Line, type Row, rowsOf } from '../page/line.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import {
  boundsOf,
  byTop,
  centreX,
  centreY,
  grown,
  heightOf,
  overlapX,
  overlapY,
  type Rect,
  widthOf,
} from '../geometry/rect.ts';
import { differInSize, type Sheet } from '../page/page-style.ts';
import { stacksOf } from '../paragraphs/index.ts';
import { countOf, median, shareOf, splitWhere } from '../statistics.ts';
import { endsSentence, startsLowerCase } from '../text/cues.ts';

/** Running text: full lines, one under another. */
interface Prose extends Rect {
  lines: Line[];
  size: number;
}

interface Step extends Rect {
  to: Line;
}

const LOWER_CASE = /^[\p{Ll}\p{Lo}]/u;
/** In ems. */
const TALLEST_CELL = 10;
const ROW_GAP = 3;
/** So many full lines are a column of text and not a cell, whatever stands beside them. */
const LONG_PROSE = 6;
/** Two stretches of this many full lines side by side are columns, if both are wide. */
const SHORT_PROSE = 3;
const NARROWEST = { long: 9, short: 13 };
/** Bounds the work on pages made of hundreds of scraps. */
const MOST_STRETCHES = 120;

/** Relative to the page's leading. Lines further apart are rows or separate paragraphs. */
const PROSE_PITCH = 1.2;
/** As a share of the next line's width. A shorter line ends its paragraph. */
const FULL_LINE = 0.75;
/** In running text, at least this share of lines start in lower case. */
const FEWEST_RUN_ON = 0.4;
/** Labels of up to so many words may end together by chance. */
const LABEL_WORDS = 3;
/** In ems: how exactly justified lines end together. */
const JUSTIFIED_SLACK = 0.2;
/** Two lines in three, as a paragraph's last line is short. */
const FEWEST_JUSTIFIED = 0.66;

function proseIn(lines: readonly Line[], sheet: Sheet): Prose[] {
  const breaks = (line: Line, previous: Line): boolean =>
    differInSize(line, previous, sheet) ||
    line.base - previous.base > PROSE_PITCH * sheet.leading * line.size ||
    widthOf(previous) < FULL_LINE * widthOf(line) ||
    widthOf(previous) < NARROWEST.long * line.size ||
    sheet.rules.between(previous, line).length > 0;
  // A column of labels has lines of like length too, but each starts with a capital and they end unevenly.
  const flows = (run: Line[], right: number): boolean =>
    shareOf(run, (line) => LOWER_CASE.test(line.text)) >= FEWEST_RUN_ON ||
    shareOf(run, (line) => line.words.length > LABEL_WORDS && right - line.right < JUSTIFIED_SLACK * line.size) >=
      FEWEST_JUSTIFIED;
  return stacksOf(lines)
    .filter((stack) => stack.length >= SHORT_PROSE)
    .flatMap((stack) => splitWhere(stack, breaks))
    .filter((run) => run.length >= SHORT_PROSE)
    .map((run) => ({ ...boundsOf(run), lines: run, size: median(run.map((line) => line.size)) }))
    .filter((prose) => flows(prose.lines, prose.right))
    .slice(0, MOST_STRETCHES);
}

/** Rules across this share of two stretches, above and below, make them cells of one row. */
const FULL_RULE = 0.9;

function areColumns(a: Prose, b: Prose, { rules }: Sheet): boolean {
  if (overlapX(a, b) > 0 || overlapY(a, b) < a.size) return false;
  if (Math.min(widthOf(a), widthOf(b)) < NARROWEST.short * a.size) return false;
  const both = boundsOf([a, b]);
  const ruledAt = (y: number): boolean =>
    rules
      .horizontalIn(grown({ ...both, top: y, bottom: y }, 0, a.size))
      .some((rule) => widthOf(rule) > FULL_RULE * widthOf(both));
  return !(ruledAt(both.top) && ruledAt(both.bottom));
}

/** More lines than this beside each line of text are not the cells of its rows. */
const MOST_CELLS_PER_LINE = 4;
/** In ems: cells of one row start on one baseline, which OCR places less exactly. */
const BASELINE_SLACK = { noisy: 0.3, exact: 0.1 };
/** In ems: a line that ends this far short of the margin is the last of its cell. */
const SHORT_LINE_GAP = 2;
/** As a share of the column's width. A run-on line this wide is another column of text. */
const NEIGHBOUR_WIDTH = 0.7;
/** Short cells take up fewer baselines than the long cell beside them. */
const MOST_ROWS_PER_LINE = 0.7;
/** In a table, this share of the rows start level with a paragraph of the long cells. */
const FEWEST_LEVEL_ROWS = 0.75;

/** Whether there are lines beside running text, other than the few cells that would make it a table's column. */
function isOtherText(beside: readonly Line[], column: Prose, sheet: Sheet): boolean {
  if (beside.length === 0 || beside.length > MOST_CELLS_PER_LINE * column.lines.length) return beside.length > 0;
  const slack = (sheet.noisy ? BASELINE_SLACK.noisy : BASELINE_SLACK.exact) * column.size;
  const openings = column.lines.filter((line, at) => {
    const previous = column.lines[at - 1];
    return (
      !previous ||
      (!startsLowerCase(line.text) &&
        (endsSentence(previous.text) || column.right - previous.right > SHORT_LINE_GAP * line.size))
    );
  });
  const rows = rowsOf(beside);
  const records = rows.filter((row) => !startsLowerCase(row.lines[0]?.text ?? ''));
  const opensCell = (row: Row): boolean =>
    !differInSize(row, column, sheet) && openings.some((line) => Math.abs(line.base - row.base) < slack);
  const isWide = (line: Line): boolean =>
    startsLowerCase(line.text) && widthOf(line) > NEIGHBOUR_WIDTH * widthOf(column);
  return (
    rows.length > MOST_ROWS_PER_LINE * column.lines.length ||
    beside.some(isWide) ||
    shareOf(records, opensCell) < FEWEST_LEVEL_ROWS
  );
}

/** Each gap that the source steps over to the right, level or upwards: to the next cell, or the next column. */
function stepsIn(lines: readonly Line[]): Step[] {
  return lines.flatMap((to, at) => {
    const from = lines[at - 1];
    if (!from || to.left < from.right || to.top > from.bottom || from.base - to.base > TALLEST_CELL * to.size)
      return [];
    return { left: centreX(from), right: centreX(to), top: to.top, bottom: from.bottom, to };
  });
}

/** Text starts a line with a capital now and then. A table does so in most of its rows. */
const FEWEST_FRESH = { rows: 3, share: 0.75 };

/** Text steps over its gutter once, or in mid-sentence on every line. A table does so afresh in row after row. */
function tablesAcross(x: number, steps: readonly Step[], size: number): Rect[] {
  const across = steps.filter((step) => step.left <= x && step.right >= x).sort(byTop);
  const areApart = ({ top, to }: Step, previous: Step): boolean => {
    const linesUp = Math.min(Math.abs(to.left - previous.to.left), Math.abs(to.right - previous.to.right)) < size / 2;
    return top - previous.bottom > (linesUp ? TALLEST_CELL : ROW_GAP) * size;
  };
  const isFresh = (step: Step): boolean => !LOWER_CASE.test(step.to.text);
  return splitWhere(across, areApart)
    .filter((rows) => countOf(rows, isFresh) >= Math.max(FEWEST_FRESH.rows, FEWEST_FRESH.share * rows.length))
    .map((rows) => boundsOf(rows.filter(isFresh)));
}

/** A column with this share of its height in a table is part of that table. */
const TABLE_OVERLAP = 0.6;
/** In ems, on both sides of a gutter. An overlong line reaches less far. */
const CROSSING_REACH = 1.5;
/** In ems: room for a table's header and last row, which may not step over the gutter. */
const TABLE_MARGIN = 2;

/** The strip of white at `x` beside a column, followed up and down until text, a rule or a table crosses it. */
function gutterAt(x: number, column: Prose, index: RectIndex<Line>, steps: readonly Step[], sheet: Sheet): Rect[] {
  const gutter = { left: x, top: 0, right: x, bottom: sheet.height };
  const tables = tablesAcross(x, steps, column.size);
  if (tables.some((table) => overlapY(table, column) > TABLE_OVERLAP * heightOf(column))) return [];
  const crosses = (rect: Rect): boolean => Math.min(x - rect.left, rect.right - x) >= CROSSING_REACH * column.size;
  for (const crossing of [...index.touching(gutter), ...sheet.rules.horizontalIn(gutter)]
    .filter(crosses)
    .concat(tables.map((table) => grown(table, 0, TABLE_MARGIN * column.size)))) {
    if (centreY(crossing) < column.top) gutter.top = Math.max(gutter.top, Math.min(column.top, crossing.bottom));
    if (centreY(crossing) > column.bottom)
      gutter.bottom = Math.min(gutter.bottom, Math.max(column.bottom, crossing.top));
  }
  return [gutter];
}

/** In ems: the gutter is sought just clear of the column's edge. */
const GUTTER_OFFSET = 0.3;

/** The lines that could be table cells, grouped so that no group reaches across a gutter between columns of text. */
export function lanesOf(lines: readonly Line[], sheet: Sheet): Line[][] {
  const prose = proseIn(lines, sheet);
  const columns = prose.filter((a) => a.lines.length >= LONG_PROSE || prose.some((b) => areColumns(a, b, sheet)));
  if (columns.length === 0) return [[...lines]];
  const index = new RectIndex(lines);
  const steps = stepsIn(lines);
  const gutters = columns.flatMap((column) => {
    const { top, bottom, size } = column;
    const [left, right] = [column.left - GUTTER_OFFSET * size, column.right + GUTTER_OFFSET * size];
    const hasLeft = isOtherText(index.touching({ left: 0, top, right: left, bottom }), column, sheet);
    const hasRight = isOtherText(index.touching({ left: right, top, right: sheet.width, bottom }), column, sheet);
    return [...(hasLeft ? [left] : []), ...(hasRight ? [right] : [])].flatMap((x) =>
      gutterAt(x, column, index, steps, sheet),
    );
  });
  const laneOf = (line: Line): number => {
    const y = centreY(line);
    let edge = 0;
    for (const { left, top, bottom } of gutters)
      if (left < line.left + line.size && left > edge && y > top && y < bottom) edge = left;
    return Math.round(edge);
  };
  return [...Map.groupBy(lines, laneOf).values()];
}
