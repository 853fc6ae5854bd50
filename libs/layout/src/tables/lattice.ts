/** Reads the cells of a fully ruled table from its rules alone, however their text is set. */
import { clustersOf } from '../geometry/clusters.ts';
import { boundsOf, centreX, centreY, heightOf, type Rect, widthOf } from '../geometry/rect.ts';
import { RULE_TOLERANCE } from '../geometry/rules.ts';
import { type Line, rowsOf } from '../page/line.ts';
import { countOf, mainSize, splitWhere } from '../statistics.ts';
import { isAmount, startsLowerCase } from '../text/cues.ts';
import { withSignsJoined } from './cell-lines.ts';
import type { Cell } from './table.ts';

/** Rules that touch each other. */
export interface Grid extends Rect {
  horizontal: Rect[];
  vertical: Rect[];
}

/** The stretch in which one border lies. It is wide where the border is doubled, or cells are spaced. */
interface Border {
  from: number;
  to: number;
  /** The stretches along it that are drawn. */
  drawn: [start: number, end: number][];
}

/** The space between neighbouring borders. A cell is one tile or several. */
interface Tile {
  row: number;
  column: number;
  lines: Line[];
  closedRight: boolean;
  closedBelow: boolean;
}

/** In ems: no text fits between borders that are closer. */
const NARROWEST_TILE = 0.55;
/** A border closes a tile if it is drawn along this share of the tile's side. An underline is shorter. */
const CLOSED = 0.9;
/** Bounds the work on graph paper. */
const MOST_TILES = 6000;
/** A chart's grid lines run through its labels. A table's run through no larger share of its lines. */
const MOST_STRUCK = 0.1;
/** In ems: text may touch a border by this much. A line's box is taller than its letters. */
const OVERHANG = { x: 0.5, y: 0.35 };

function bordersOf(strokes: { at: number; along: [number, number] }[], ends: number[], size: number): Border[] {
  const all = [...strokes, ...ends.map((at) => ({ at, along: undefined }))].sort((a, b) => a.at - b.at);
  const reach = Math.max(RULE_TOLERANCE, NARROWEST_TILE * size);
  return splitWhere(all, (stroke, _, [first]) => stroke.at - (first?.at ?? 0) > reach).map((group) => ({
    from: group[0]?.at ?? 0,
    to: group.at(-1)?.at ?? 0,
    drawn: group.flatMap(({ along }) => (along ? [along] : [])),
  }));
}

function closes(border: Border | undefined, before: Border | undefined, after: Border | undefined): boolean {
  if (!border || !before || !after) return true;
  const [start, end] = [before.to + RULE_TOLERANCE, after.from - RULE_TOLERANCE];
  return border.drawn.some(([from, to]) => Math.min(to, end) - Math.max(from, start) >= CLOSED * (end - start));
}

function tileAt(borders: readonly Border[], at: number): number {
  const before = borders.findLastIndex(({ from }) => from <= at);
  return Math.max(0, Math.min(borders.length - 2, before));
}

const crossesX = (line: Line, { from, to }: Border): boolean =>
  line.left < from - OVERHANG.x * line.size && line.right > to + OVERHANG.x * line.size;
const crossesY = (line: Line, { from, to }: Border): boolean =>
  line.top < from - OVERHANG.y * line.size && line.bottom > to + OVERHANG.y * line.size;

function regionsOf(tiles: readonly Tile[][]): Tile[][] {
  return clustersOf(tiles.flat(), ({ row, column, closedRight, closedBelow }) =>
    [closedRight ? undefined : tiles[row]?.[column + 1], closedBelow ? undefined : tiles[row + 1]?.[column]].filter(
      (tile) => tile !== undefined,
    ),
  );
}

/** So many labels, one in each row of a column without rules, are cells of their own. Two may be one wrapped label. */
const FEWEST_OWN_LABELS = 3;

/** Closes the borders that are not drawn but that the text keeps to, as in a row of totals or a column of labels. */
function closeImplied(region: readonly Tile[], xs: readonly Border[], ys: readonly Border[]): void {
  const lines = region.flatMap((tile) => tile.lines);
  const used = region.filter((tile) => tile.lines.length > 0);
  if (used.length < 2) return;
  const isSideBySide = used.some((a) => used.some((b) => a.row === b.row && a !== b));
  if (isSideBySide && rowsOf(lines).some((row) => withSignsJoined(row.lines).length > 1)) {
    for (const tile of region) tile.closedRight ||= !lines.some((line) => crossesX(line, xs[tile.column + 1]!));
  }
  const rows = new Set(region.map((tile) => tile.row)).size;
  const opened = new Set(used.filter((tile) => !startsLowerCase(tile.lines[0]!.text)).map((tile) => tile.row)).size;
  const isStacked = opened === rows && (rows >= FEWEST_OWN_LABELS || lines.every((line) => isAmount(line.text)));
  if (isStacked && !used.some((tile) => lines.some((line) => crossesY(line, ys[tile.row + 1]!)))) {
    for (const tile of region) tile.closedBelow = true;
  }
}

/** In ems: a spreadsheet sets text this close to its cell's border. Word processors leave more room. */
const SHEET_PADDING = 0.25;

/**
 * A spreadsheet leaves out the borders that a cell's text runs over, into empty cells. Gives the tile that such a line
 * starts in. The text of a merged cell is centred, or wraps, or ends before the last of its tiles.
 */
function overflowingTile(region: readonly Tile[], [line, another]: Cell, xs: readonly Border[]): Tile | undefined {
  const [first, last] = [region[0]!, region.at(-1)!];
  if (!line || another || first === last || first.row !== last.row || first.row === 0) return undefined;
  const isFlush = line.left - xs[first.column]!.to < SHEET_PADDING * line.size;
  return isFlush && line.right > xs[last.column]!.to ? first : undefined;
}

function isRectangle(region: readonly Tile[]): boolean {
  const extent = (values: number[]): number => Math.max(...values) - Math.min(...values) + 1;
  return extent(region.map(({ row }) => row)) * extent(region.map(({ column }) => column)) === region.length;
}

/** In ems: an empty row or column that is narrower is a spacer, not a place to write in. */
const SMALLEST_EMPTY = { row: 1, column: 2 };

/** Leaves out the rows in which no text starts, but for blank ones with room to write in. Given columns in place of rows, it does the same. */
function withoutSpacers(rows: readonly Cell[][], borders: readonly Border[], smallest: number): Cell[][] {
  const kept: Cell[][] = [];
  rows.forEach((row, at) => {
    const own = row.filter((cell, column) => kept.at(-1)?.[column] !== cell);
    const ends = own.filter((cell) => !rows[at + 1]?.includes(cell));
    const isRoomy = (borders[at + 1]?.from ?? 0) - (borders[at]?.to ?? 0) >= smallest;
    const isBlank = row.every((cell) => cell.length === 0);
    if ((isRoomy && isBlank) || (isRoomy ? own : ends).some((cell) => cell.length > 0)) kept.push(row);
  });
  return kept;
}

const transposed = (rows: readonly Cell[][]): Cell[][] =>
  (rows[0] ?? []).map((_, column) => rows.map((row) => row[column]!));

/** The cell in each place of a grid, or null if its rules do not divide the lines into rectangles. */
export function latticeOf(grid: Grid, lines: readonly Line[]): Cell[][] | null {
  const size = mainSize(lines);
  const upright = grid.vertical.map((rule) => ({
    at: centreX(rule),
    along: [rule.top, rule.bottom] as [number, number],
  }));
  const level = grid.horizontal.map((rule) => ({
    at: centreY(rule),
    along: [rule.left, rule.right] as [number, number],
  }));
  const xs = bordersOf(upright, [grid.left, grid.right], size);
  const ys = bordersOf(level, [grid.top, grid.bottom], size);
  if (xs.length < 2 || ys.length < 2 || xs.length * ys.length > MOST_TILES) return null;

  const tiles = ys.slice(1).map((below, row) =>
    xs.slice(1).map((right, column): Tile => ({
      row,
      column,
      lines: [],
      closedRight: closes(right, ys[row], below),
      closedBelow: closes(below, xs[column], right),
    })),
  );
  const tileOf = (line: Line): Tile => tiles[tileAt(ys, centreY(line))]![tileAt(xs, centreX(line))]!;
  for (const line of lines) tileOf(line).lines.push(line);
  for (const region of regionsOf(tiles)) closeImplied(region, xs, ys);

  const places = tiles.map((row) => row.map((): Cell => []));
  let struck = 0;
  for (const region of regionsOf(tiles)) {
    const cell = rowsOf(region.flatMap((tile) => tile.lines)).flatMap((row) => withSignsJoined(row.lines));
    if (cell.length === 0) continue;
    if (!isRectangle(region)) return null;
    const home = overflowingTile(region, cell, xs);
    for (const { row, column } of home ? [home] : region) places[row]![column] = cell;
    const [first, last] = [region[0]!, region.at(-1)!];
    struck += countOf(
      cell,
      (line) =>
        [xs[first.column]!, xs[last.column + 1]!].some((border) => crossesX(line, border)) ||
        [ys[first.row]!, ys[last.row + 1]!].some((border) => crossesY(line, border)),
    );
  }
  if (struck > MOST_STRUCK * lines.length) return null;
  const columns = withoutSpacers(transposed(places), xs, SMALLEST_EMPTY.column * size);
  return withoutSpacers(transposed(columns), ys, SMALLEST_EMPTY.row * size);
}

export function gridFrom(rules: readonly Rect[]): Grid {
  const isLevel = (rule: Rect): boolean => widthOf(rule) >= heightOf(rule);
  return { ...boundsOf(rules), horizontal: rules.filter(isLevel), vertical: rules.filter((rule) => !isLevel(rule)) };
}
