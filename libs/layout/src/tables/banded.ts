/**
 * Tables with a rule or a change of shading between rows, and only white space between columns. The gaps that run
 * through all rows stand in for upright rules, and the table is then read as a grid, whatever type its cells are in.
 */
import { boundsOf, centreY, holdsCentre, type Rect, widthOf } from '../geometry/rect.ts';
import { RULE_TOLERANCE } from '../geometry/rules.ts';
import { type Line, rowsOf } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf, mainSize, shareOf, splitWhere } from '../statistics.ts';
import { hasLeader, isListMarker, opensCaption } from '../text/cues.ts';
import { withSignsJoined } from './cell-lines.ts';
import { hasAxis } from './charts.ts';
import type { Column } from './columns.ts';
import { likeRules } from './framed.ts';
import { gridTable } from './grids.ts';
import { gridFrom } from './lattice.ts';
import { linesOfTable, type Table } from './table.ts';

interface Band extends Rect {
  lines: Line[];
}

/** In ems. */
const NARROWEST_GAP = 0.6;
/** In ems: a taller band is a part of the page, not a row. */
const TALLEST_BAND = 22;
/** In ems: an outer row that has no rule of its own stands this close to the table's first or last rule. */
const OUTER_ROW = { reach: 1.6, step: 0.6 };
/** With the header. Fewer bands may be a page's header and footer. */
const FEWEST_BANDS = 4;
/** Relative to the usual size. Larger type is a heading between two tables. */
const DISPLAY_TYPE = 1.7;

/** In lines: where most cells of the first column are longer, the rules divide text that is set in columns. */
const LONGEST_LABEL = 4;

/** The stretches that hold text, from left to right. */
function stripesOf(lines: readonly Line[]): Column[] {
  const stripes: Column[] = [];
  const joined = rowsOf(lines).flatMap((row) => withSignsJoined(row.lines));
  for (const { left, right, size } of joined.sort((a, b) => a.left - b.left)) {
    const last = stripes.at(-1);
    if (last && left < last.right + NARROWEST_GAP * size) last.right = Math.max(last.right, right);
    else stripes.push({ left, right });
  }
  return stripes;
}

function keepsColumns(lines: readonly Line[], others: readonly Line[]): boolean {
  const together = stripesOf([...lines, ...others]).length;
  return together >= stripesOf(others).length && (together > 1 || stripesOf(lines).length < 2);
}

function isRow({ lines, ...band }: Band, size: number): boolean {
  const belongs = (line: Line): boolean =>
    line.left > band.left - size &&
    line.right < band.right + size &&
    line.size < DISPLAY_TYPE * size &&
    !opensCaption(line.text);
  return band.bottom - band.top < TALLEST_BAND * size && lines.every(belongs);
}

/** The row above the first rule (`side` -1) or below the last (1), if it keeps to the table's columns. */
function outerBand(frame: Rect, side: -1 | 1, own: readonly Line[], lines: readonly Line[]): Band[] {
  const edge = side < 0 ? frame.top : frame.bottom;
  const distance = (rect: Rect): number => (side < 0 ? edge - rect.bottom : rect.top - edge);
  const beyond = lines.filter(
    (line) => side * (centreY(line) - edge) > 0 && line.right > frame.left && line.left < frame.right,
  );
  const rows = rowsOf(beyond).sort((a, b) => distance(a) - distance(b));
  const [nearest = []] = splitWhere(
    rows,
    (row, last) => distance(row) - distance(last) > (1 + OUTER_ROW.step) * row.size,
  );
  const taken = nearest.flatMap((row) => row.lines);
  const size = mainSize(own);
  if (!nearest[0] || distance(nearest[0]) > OUTER_ROW.reach * size || !keepsColumns(taken, own)) return [];
  const { top, bottom } = boundsOf(taken);
  const band = { ...frame, top: side < 0 ? top - size : edge, bottom: side < 0 ? edge : bottom + size, lines: taken };
  // A note under a table starts in the first column too, so a lone label counts only where the others are alone as well.
  const isLikeOthers =
    stripesOf(taken).length > 1 ||
    (side > 0 && stripesOf(own).length > 1 && countOf(rowsOf(own), (row) => row.lines.length > 1) === 1);
  return isLikeOthers && isRow(band, size) ? [band] : [];
}

/** Lists and tables of contents are often ruled in the same way. */
function isList({ cells, places }: Table): boolean {
  const ends = cells.map((row) => row.at(-1) ?? '').filter(Boolean);
  const arePages = ends.every((text, at) => /^\d{1,3}$/.test(text) && Number(text) >= Number(ends[at - 1] ?? 0));
  const areMarked =
    cells[0]?.length === 2 && shareOf(cells, ([first = '']) => isListMarker(first) || /^\d{1,2}$/.test(first)) === 1;
  return arePages || areMarked || places.flat(2).some((line) => hasLeader(line.text));
}

/** In ems: the rows of a shaded list are about one line tall. */
const TALLEST_STRIPE = 3;

/** Shading on every other row makes a table even of one column. Unlike rules between items, it has sides. */
function isStriped(bands: readonly Band[], { rules }: Sheet): boolean {
  const hasSide = (band: Band): boolean => {
    const y = centreY(band);
    return (
      rules.verticalIn({ left: band.left - RULE_TOLERANCE, right: band.left + RULE_TOLERANCE, top: y, bottom: y })
        .length > 0
    );
  };
  const isLow = (band: Band): boolean => band.bottom - band.top < TALLEST_STRIPE * (band.lines[0]?.size ?? 0);
  return bands.every((band, at) => isLow(band) && (at === 0 || hasSide(band) !== hasSide(bands[at - 1]!)));
}

/** A last row without shading has no edge below it, but keeps the step and the indent of the others. */
function lastStripe(bands: readonly Band[], lines: readonly Line[]): Band[] {
  const last = bands.at(-1)!;
  const [model] = last.lines;
  const step = last.bottom - last.top;
  const band = { ...last, top: last.bottom, bottom: last.bottom + step };
  const own = lines.filter((line) => holdsCentre(band, line));
  const isInStep = (line: Line): boolean =>
    !!model && Math.abs(line.base - model.base - step) < 1 && Math.abs(line.left - model.left) < 1;
  return own.length === 1 && own.every(isInStep) ? [{ ...band, lines: own }] : [];
}

function tableOfBands(bands: readonly Band[], sheet: Sheet): Table | null {
  const frame = boundsOf(bands);
  const lines = bands.flatMap((band) => band.lines);
  const stripes = stripesOf(lines);
  const filled = bands.filter((band) => band.lines.length > 0);
  if (!lines.some((line) => /\p{L}/u.test(line.text))) return null;
  const isSplit = (band: Band): boolean => stripesOf(band.lines).length > 1;
  const isForm =
    stripesOf(filled[0]?.lines ?? []).length === stripes.length && (stripes.length > 2 || filled[0]?.lines[0]?.bold);
  if (shareOf(filled, isSplit) <= 1 / 2 && !isForm && stripes.length > 1) return null;
  // The rule beside a cell that spans rows starts in a gap, and shows where the border is.
  const inGap = (x: number): boolean => !stripes.some(({ left, right }) => x > left + 1 && x < right - 1);
  const partial = sheet.rules
    .horizontalIn(frame)
    .filter((rule) => widthOf(rule) < widthOf(frame) - RULE_TOLERANCE && inGap(rule.left) && inGap(rule.right))
    .filter((rule) => Math.min(Math.abs(rule.left - frame.left), Math.abs(rule.right - frame.right)) < RULE_TOLERANCE);
  const ends = partial.flatMap((rule) => [rule.left, rule.right]);
  const uprights = stripes.slice(1).map(({ left }, at) => {
    const x = ends.find((end) => end >= stripes[at]!.right && end <= left) ?? (stripes[at]!.right + left) / 2;
    return { ...frame, left: x, right: x };
  });
  const levels = [frame.top, ...bands.map((band) => band.bottom)].map((y) => ({ ...frame, top: y, bottom: y }));
  const table = gridTable(gridFrom([...levels, ...partial, ...uprights]), lines, sheet);
  if (!table || table.places.length < FEWEST_BANDS || isList(table)) return null;
  return shareOf(table.places, ([label = []]) => label.length > LONGEST_LABEL) < 1 / 2 ? table : null;
}

export function bandedTables(lines: readonly Line[], sheet: Sheet): { own: Line[]; table: Table }[] {
  return likeRules(sheet, FEWEST_BANDS - 1).flatMap((set) => {
    const frame = boundsOf(set);
    const size = mainSize(lines.filter((line) => holdsCentre(frame, line)));
    const bands = set.slice(1).map((rule, at): Band => {
      const band = { ...frame, top: centreY(set[at]!), bottom: centreY(rule) };
      return { ...band, lines: lines.filter((line) => holdsCentre(band, line)) };
    });
    const runs = splitWhere(bands, (band, previous, run) => {
      const above = run.flatMap((other) => other.lines);
      return !isRow(band, size) || !isRow(previous, size) || (above.length > 0 && !keepsColumns(band.lines, above));
    });
    return runs.flatMap((run) => {
      const inner = run.flatMap((band) => band.lines);
      if (run.length < 2 || inner.length === 0 || hasAxis(boundsOf(run), lines)) return [];
      const outer = (side: -1 | 1): Band[] => outerBand(boundsOf(run), side, inner, lines);
      const [above, below] = [outer(-1), outer(1)];
      const all = [...above, ...run, ...below];
      const hasColumns = stripesOf(all.flatMap((band) => band.lines)).length > 1;
      const isShaded = !hasColumns && isStriped(run, sheet);
      if (isShaded) all.push(...lastStripe(run, lines));
      const table = hasColumns || isShaded ? tableOfBands(all, sheet) : null;
      return table
        ? {
            own: linesOfTable(
              table,
              all.flatMap((band) => band.lines),
            ),
            table,
          }
        : [];
    });
  });
}
