import { clustersOf } from '../geometry/clusters.ts';
import { type Line, rowsOf } from '../page/line.ts';
import { type Passage, take, type Taken } from '../page/passage.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import { boundsOf, grown, heightOf, holdsCentre, overlapX, type Rect, widthOf } from '../geometry/rect.ts';
import { RULE_TOLERANCE } from '../geometry/rules.ts';
import type { Sheet } from '../page/page-style.ts';
import { median, quantile, splitWhere } from '../statistics.ts';
import { isAmount, opensCaption } from '../text/cues.ts';
import { tableOf } from './cells.ts';
import { hasAxis, isChart } from './charts.ts';
import { bordersIn } from './columns.ts';
import { gridTable } from './grids.ts';
import { type Grid, gridFrom } from './lattice.ts';
import { compareGaps, withAdjoiningRows } from './regions.ts';
import { blocksIn } from './side-by-side.ts';
import { linesOfTable, passageOfTable, type Table } from './table.ts';

/** A chart's grid or a diagram's boxes leave more cells empty than this. */
const FEWEST_FILLED = 0.3;
/** A frame round columns of text has cells longer than this, in characters. */
const LONGEST_CELL = 1200;
/** How far above and below a grid rows of its table may lie. */
const ADJOINING = 8;

/** It takes four rules to close a box. */
const FEWEST_GRID_RULES = 4;

/** The areas that touching rules mark out. */
function gridsOf({ rules }: Sheet): Grid[] {
  if (rules.vertical.length === 0 || rules.horizontal.length < 2) return [];
  const uprights = new Set(rules.vertical);
  const crossings = (rule: Rect): Rect[] =>
    uprights.has(rule) ? rules.horizontalIn(grown(rule, RULE_TOLERANCE, RULE_TOLERANCE)) : [];
  return clustersOf([...rules.vertical, ...rules.horizontal], crossings)
    .filter((group) => group.length >= FEWEST_GRID_RULES)
    .map(gridFrom)
    .sort((a, b) => widthOf(a) * heightOf(a) - widthOf(b) * heightOf(b));
}

/** In ems: tagged cells further apart belong to two tables. */
const TAGGED_TABLE_GAP = 5;

/** The lines of each table in a structure tree: its cells follow each other in tree order. */
function taggedTables(lines: readonly Line[]): Line[][] {
  const isCell = (line: Line): boolean => line.tag?.role === 'TD' || line.tag?.role === 'TH';
  if (!lines.some(isCell)) return [];
  const tagged = lines
    .filter((line) => (line.tag?.order ?? -1) >= 0)
    .sort((a, b) => (a.tag?.order ?? 0) - (b.tag?.order ?? 0));
  // A cell may hold a list, whose items have a role of their own.
  const mayBeInTable = (line: Line): boolean => isCell(line) || line.tag?.role === 'LI' || line.tag?.role === 'LBody';
  const areApart = (line: Line, previous: Line): boolean =>
    !mayBeInTable(line) || !mayBeInTable(previous) || line.top - previous.bottom > TAGGED_TABLE_GAP * line.size;
  return splitWhere(tagged, areApart)
    .filter((group) => group.some(isCell))
    .map((group) => group.slice(group.findIndex(isCell), group.findLastIndex(isCell) + 1));
}

/** In ems: a repeated header stands no further above the row below it. */
const REPEATED_HEADER_GAP = 1.5;

/** A header that is repeated after a page break is tagged as an artifact, not as cells. */
function withRepeatedHeader(cells: Line[], lines: readonly Line[]): Line[] {
  const table = boundsOf(cells);
  const [first] = rowsOf(cells);
  const above = lines.filter(
    (line) => line.tag?.role === 'Artifact' && line.base < table.top && overlapX(line, table) > 0,
  );
  const header: Line[] = [];
  let { top } = table;
  for (const row of rowsOf(above).reverse()) {
    if (!first || top - row.bottom > REPEATED_HEADER_GAP * row.size || compareGaps(first, row).crossed > 0) break;
    header.unshift(...row.lines);
    top = row.top;
  }
  return first && header.length >= first.lines.length ? [...header, ...cells] : cells;
}

/** Relative to the usual size. A table's header is seldom this much larger than its cells. */
const DISPLAY_TYPE = 1.5;
/** The largest and smallest type, leaving out the odd symbol or footnote mark. */
const SIZE_QUANTILE = { large: 0.9, small: 0.1 };
/** The ratio of large to small type that one table may have. */
const WIDEST_SIZE_RANGE = 1.6;
/** A grid with a smaller share of its cells filled may be panels or a chart. */
const SPARSE = 0.6;

/** The panels of a slide or a cover touch as cells do, but mix display type with text. */
function arePanels(lines: readonly Line[], filled: number): boolean {
  const sizes = lines.map((line) => line.size);
  const usual = median(sizes);
  const hasDisplayType = sizes.some((size) => size > DISPLAY_TYPE * usual);
  return (
    quantile(sizes, SIZE_QUANTILE.large) > WIDEST_SIZE_RANGE * quantile(sizes, SIZE_QUANTILE.small) ||
    (hasDisplayType && filled < SPARSE)
  );
}

/** In a very short table, one row in so many with several cells is enough. */
const ROWS_PER_RECORD = 3;
/** So many rows with several cells make a table, however long the cells are. */
const FEWEST_LONG_RECORDS = 4;

/** Frames round text, panels and charts have rules that touch too. */
function isLookAlike(lines: readonly Line[], table: Table, page: readonly Line[], sheet: Sheet): boolean {
  const { cells, filled, records } = table;
  const isFrame = records < FEWEST_LONG_RECORDS && cells.flat().some((cell) => cell.length > LONGEST_CELL);
  const isPlot = filled < SPARSE && lines.every((line) => isAmount(line.text));
  return isFrame || isPlot || arePanels(lines, filled) || isChart(lines, table, page, sheet);
}

function latticeIn(grid: Grid, lines: readonly Line[], page: readonly Line[], sheet: Sheet): Passage | null {
  const table = gridTable(grid, lines, sheet);
  if (!table) return null;
  const own = linesOfTable(table, lines);
  return isLookAlike(own, table, page, sheet) ? null : passageOfTable(own, table);
}

function tableIn(lines: readonly Line[], page: readonly Line[], sheet: Sheet): Passage | null {
  const all = rowsOf(lines);
  // A frame may hold the caption too.
  const hasCaption = opensCaption(all[0]?.lines[0]?.text ?? '');
  const rows = hasCaption
    ? all.slice(
        Math.max(
          1,
          all.findIndex((row, at) => at > 0 && row.lines.length > 1),
        ),
      )
    : all;
  if (rows.length < 2) return null;
  const table = tableOf(rows, sheet);
  const { cells, filled, records } = table;
  if (cells.length < 2 || records < Math.min(2, cells.length / ROWS_PER_RECORD) || filled < FEWEST_FILLED) return null;
  if (cells.length === 2 && records < 2) return null;
  const own = rows.flatMap((row) => row.lines);
  return isLookAlike(lines, table, page, sheet) ? null : passageOfTable(own, table);
}

/** As a share of the text's width. Shorter rules are underlines or parts of a drawing. */
const SHORTEST_CROSS_RULE = 0.5;
/** Fewer lines cannot show both rows and columns. */
const FEWEST_LINES = 3;

/** Takes out the tables that the file declares, by a grid of rules or in its structure tree. */
export function takeRuledTables(lines: Line[], sheet: Sheet): Taken {
  const tables: Passage[] = [];
  const taken = new Set<Line>();
  const keep = (table: Passage | null): void => {
    if (table) tables.push(table);
    for (const line of table?.lines ?? []) taken.add(line);
  };
  const grids = gridsOf(sheet);
  const index = new RectIndex(grids.length > 0 ? lines : []);
  for (const grid of grids) {
    const inside = index.touching(grid).filter((line) => holdsCentre(grid, line) && !taken.has(line));
    const text = boundsOf(inside);
    const crossRules = sheet.rules
      .horizontalIn(text)
      .filter((rule) => widthOf(rule) > SHORTEST_CROSS_RULE * widthOf(text));
    if (inside.length < FEWEST_LINES || hasAxis(grid, lines)) continue;
    const isDivided = crossRules.length > 0 && bordersIn(text, sheet.rules).length > 0;
    const near = index
      .touching(grown(grid, 0, ADJOINING * sheet.body.size))
      .filter((line) => !taken.has(line) && !grids.some((other) => holdsCentre(other, line)));
    const [above, below] = [
      near.filter((line) => line.base < grid.top),
      near.filter((line) => line.top > grid.bottom - RULE_TOLERANCE),
    ];
    const all = withAdjoiningRows(rowsOf(inside), rowsOf(above), rowsOf(below)).flatMap((row) => row.lines);
    const byRules = all.length === inside.length ? latticeIn(grid, inside, lines, sheet) : null;
    keep(byRules ?? (isDivided ? tableIn(all, lines, sheet) : null));
  }
  for (const cells of taggedTables(lines).flatMap((own) => blocksIn(rowsOf(own), sheet) ?? [own]))
    if (!cells.some((line) => taken.has(line)))
      keep(
        tableIn(
          withRepeatedHeader(
            cells,
            lines.filter((line) => !taken.has(line)),
          ),
          lines,
          sheet,
        ),
      );
  return take(tables, lines);
}
