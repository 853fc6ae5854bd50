import { clustersOf } from '../geometry/clusters.ts';
import { type Line, rowsOf } from '../page/line.ts';
import { type Passage, take, type Taken } from '../page/passage.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import { boundsOf, grown, heightOf, holdsCentre, type Rect, widthOf } from '../geometry/rect.ts';
import { RULE_TOLERANCE } from '../geometry/rules.ts';
import type { Sheet } from '../page/page-style.ts';
import { median, quantile, splitWhere } from '../statistics.ts';
import { isAmount, opensCaption } from '../text/cues.ts';
import { passageOfTable, tableOf } from './cells.ts';
import { bordersIn } from './columns.ts';
import { withAdjoiningRows } from './regions.ts';

/** A chart's grid or a diagram's boxes leave more cells empty than this. */
const FEWEST_FILLED = 0.3;
/** A frame round columns of text has cells longer than this, in characters. */
const LONGEST_CELL = 1200;
/** How far above and below a grid rows of its table may lie. */
const ADJOINING = 8;

/** The areas that touching rules mark out. */
function gridsOf({ rules }: Sheet): Rect[] {
  if (rules.vertical.length === 0 || rules.horizontal.length < 2) return [];
  const uprights = new Set(rules.vertical);
  const crossings = (rule: Rect): Rect[] =>
    uprights.has(rule) ? rules.horizontalIn(grown(rule, RULE_TOLERANCE, RULE_TOLERANCE)) : [];
  return clustersOf([...rules.vertical, ...rules.horizontal], crossings)
    .filter((group) => group.length >= 4)
    .map(boundsOf)
    .sort((a, b) => widthOf(a) * heightOf(a) - widthOf(b) * heightOf(b));
}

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
    !mayBeInTable(line) || !mayBeInTable(previous) || line.top - previous.bottom > 5 * line.size;
  return splitWhere(tagged, areApart)
    .filter((group) => group.some(isCell))
    .map((group) => group.slice(group.findIndex(isCell), group.findLastIndex(isCell) + 1));
}

/** The panels of a slide or a cover touch as cells do, but mix display type with text. */
function arePanels(lines: readonly Line[], filled: number): boolean {
  const sizes = lines.map((line) => line.size);
  const usual = median(sizes);
  const hasDisplayType = sizes.some((size) => size > 1.5 * usual);
  return quantile(sizes, 0.9) > 1.6 * quantile(sizes, 0.1) || (hasDisplayType && filled < 0.6);
}

function tableIn(lines: readonly Line[], sheet: Sheet): Passage | null {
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
  if (cells.length < 2 || records < Math.min(2, cells.length / 3) || filled < FEWEST_FILLED) return null;
  const isFrame = records < 4 && cells.flat().some((cell) => cell.length > LONGEST_CELL);
  const isChart = filled < 0.6 && lines.every((line) => isAmount(line.text));
  return isFrame || isChart || arePanels(lines, filled) ? null : passageOfTable(rows, table);
}

/** Takes out the tables that the file declares, by a grid of rules or in its structure tree. */
export function takeRuledTables(lines: Line[], sheet: Sheet): Taken {
  const tables: Passage[] = [];
  const taken = new Set<Line>();
  const consider = (cells: Line[]): void => {
    const table = tableIn(cells, sheet);
    if (table) tables.push(table);
    for (const line of table?.lines ?? []) taken.add(line);
  };
  const grids = gridsOf(sheet);
  const index = new RectIndex(grids.length > 0 ? lines : []);
  for (const grid of grids) {
    const inside = index.touching(grid).filter((line) => holdsCentre(grid, line) && !taken.has(line));
    const text = boundsOf(inside);
    const crossRules = sheet.rules.horizontalIn(text).filter((rule) => widthOf(rule) > 0.5 * widthOf(text));
    if (inside.length < 3 || crossRules.length === 0 || bordersIn(text, sheet.rules).length === 0) continue;
    const near = index
      .touching(grown(grid, 0, ADJOINING * sheet.body.size))
      .filter((line) => !taken.has(line) && !grids.some((other) => holdsCentre(other, line)));
    const [above, below] = [
      near.filter((line) => line.base < grid.top),
      near.filter((line) => line.top > grid.bottom - RULE_TOLERANCE),
    ];
    consider(withAdjoiningRows(rowsOf(inside), rowsOf(above), rowsOf(below)).flatMap((row) => row.lines));
  }
  for (const cells of taggedTables(lines)) if (!cells.some((line) => taken.has(line))) consider(cells);
  return take(tables, lines);
}
