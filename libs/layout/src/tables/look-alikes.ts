import { type Line, type Row, textOfRow } from '../page/line.ts';
import { boundsOf, centreX, holdsCentre, widthOf } from '../geometry/rect.ts';
import { differInSize, isCode, type Sheet } from '../page/page-style.ts';
import { countOf, median, shareOf } from '../statistics.ts';
import {
  countWords,
  hasLeader,
  hasRelation,
  isAmount,
  isClauseNumber,
  isFigure,
  isListMarker,
  startsLowerCase,
} from '../text/cues.ts';
import { isAffiliation, namesIn } from '../text/names.ts';
import type { AlignedTable } from './cells.ts';
import { spanOf } from './columns.ts';

/** In a table, at least this share of the cells line up with their column's left, right or middle. */
const FEWEST_ALIGNED = { ruled: 0.5, unruled: 0.65 };
/** Columns whose lines are this wide hold running text. */
const TEXT_WIDTH = 11;

const isWide = (column: readonly Line[]): boolean =>
  median(column.map((line) => widthOf(line) / line.size)) > TEXT_WIDTH;

/** In a list or a form, nearly every row opens with a marker or a label. */
const FEWEST_LED_ROWS = 0.8;
/** An entry in the contents has at most three parts: number, title and page. */
const TOO_MANY_FOR_CONTENTS = 4;
/** The share of rows with dot leaders in the contents, where long titles wrap. */
const FEWEST_LEADERS = 0.4;
/** A listing is nearly all code, while a table may have a column of it. */
const FEWEST_CODE_LINES = 0.9;
/** The share of rows with a relation sign that makes them aligned equations. */
const FEWEST_EQUATIONS = 0.6;

/** A head or a value has no more words than this. Longer text is a heading or a sentence. */
const MOST_CELL_WORDS = 4;

/** In ems: a line that leaves more room before its end has a tab to the margin, as a job's place and years do. */
const WIDEST_CELL_GAP = 25;

/** Signatures and addresses are drawn block by block, and entries with a date at the margin have a tab. */
function areBlocks(heads: readonly Line[], values: readonly Line[]): boolean {
  const [first, second, third] = heads;
  if (!first || !second || !values[0] || !values[1]) return false;
  const isFlushRight = Math.abs(second.right - values[1].right) < ALIGNMENT_SLACK.exact * second.size;
  const isTabbed = !third && isFlushRight && second.left - first.right > WIDEST_CELL_GAP * first.size;
  return isTabbed || values[0].order < second.order;
}

/** A header over one row of values. It is bolder than they are, or has words where they have a figure. */
function isHeadedRow(rows: readonly Row[]): boolean {
  const [heads = [], values = []] = rows.map((row) => row.lines);
  if (rows.length !== 2 || heads.length !== values.length || areBlocks(heads, values)) return false;
  const isCell = ({ text }: Line): boolean =>
    countWords(text) <= MOST_CELL_WORDS && !isListMarker(text) && !isAffiliation(text) && !/:$|=/.test(text);
  const isHead = ({ text }: Line): boolean => /^\p{Lu}\p{L}|^(?:19|20)\d\d$/u.test(text) && !/\d[.,]\d/.test(text);
  if (![...heads, ...values].every(isCell) || !heads.every(isHead)) return false;
  const isBolder = heads.every((line) => line.bold) && !values.some((line) => line.bold);
  // Authors stand side by side in bold too, over their towns or employers.
  const arePeople = heads.every(({ text }) => namesIn(text).length > 0);
  return values.slice(1).every(({ text }) => isFigure(text)) || (isBolder && !arePeople);
}

/** Lists, contents, code, formulas and labelled fields line up like tables, but are read row by row. */
export function readsAsLines(rows: readonly Row[], ruled: boolean, sheet: Sheet): boolean {
  const split = rows.filter((row) => row.lines.length > 1);
  const lines = rows.flatMap((row) => row.lines);
  const leads = (test: (text: string) => boolean): boolean =>
    split.every((row) => row.lines.length === 2) &&
    shareOf(split, (row) => test(row.lines[0]?.text ?? '')) > FEWEST_LED_ROWS;
  if (shareOf(rows, (row) => row.lines.length < TOO_MANY_FOR_CONTENTS && hasLeader(textOfRow(row))) > FEWEST_LEADERS)
    return true;
  if (shareOf(lines, (line) => isCode(line, sheet)) > FEWEST_CODE_LINES) return true;
  if (leads((text) => isListMarker(text) || /^\[\S+\]$/.test(text))) return true;

  if (ruled || isHeadedRow(rows)) return false;
  const isMarker = (text: string): boolean => isListMarker(text) || isClauseNumber(text) || /^\d{1,2}$/.test(text);
  if (leads(isMarker) && !split.some((row) => isAmount(row.lines[1]?.text ?? ''))) return true;
  if (
    leads((text) => text.endsWith(':')) ||
    (rows.length === 2 && leads(() => true) && isAmount(lines.at(-1)?.text ?? ''))
  )
    return true;

  const relations = shareOf(split, (row) => hasRelation(textOfRow(row)));
  const isFormula = relations > 0 && !lines.some((line) => /\p{L}{4}/u.test(line.text) || /\d\.\d/.test(line.text));
  return relations > FEWEST_EQUATIONS || isFormula;
}

/** In ems: how exactly a column's cells line up. OCR places them less exactly. */
const ALIGNMENT_SLACK = { noisy: 0.6, exact: 0.3 };

function alignmentOf(column: readonly Line[], sheet: Sheet): { aligned: number; centred: boolean } {
  const slack = (sheet.noisy ? ALIGNMENT_SLACK.noisy : ALIGNMENT_SLACK.exact) * (column[0]?.size ?? 0);
  const [left = 0, right = 0, centre = 0] = [(line: Line) => line.left, (line: Line) => line.right, centreX].map(
    (edge) => {
      const edges = column.map(edge).sort((a, b) => a - b);
      return countOf(
        edges,
        (x, at) => x - (edges[at - 1] ?? -Infinity) < slack || (edges[at + 1] ?? Infinity) - x < slack,
      );
    },
  );
  return { aligned: Math.max(left, right, centre), centred: centre > Math.max(left, right) };
}

/** Justified text ends within this slack, in ems, of the margin in this share of its rows. */
const JUSTIFIED = { slack: 0.3, share: 0.7 };
/** The share of lines in lower case that marks running text. Wide columns need less proof. */
const RUN_ON = { justified: 0.5, wide: 0.3 };
/** In ems: the cells of a row share a baseline, while columns of text drift apart. */
const BASELINE_SLACK = 0.15;
/** The share of a table's rows whose first two cells may differ in size or baseline. */
const MOST_UNEVEN_ROWS = 0.6;
/** Where a larger share of rows start before the row above ends, the source runs down the columns. */
const MOST_OUT_OF_ORDER = 0.7;
/** Fewer centred rows are likely to be authors and their addresses. */
const FEWEST_CENTRED_ROWS = 6;

/** Without figures or rules, words that line up may be columns of text, side headings or the authors of a paper. */
function isTextSideBySide(rows: readonly Row[], columns: readonly Line[][], sheet: Sheet): boolean {
  const lines = columns.flat();
  const { right } = boundsOf(rows);
  const runsOn = shareOf(lines, (line) => startsLowerCase(line.text));

  const isJustified = shareOf(rows, (row) => right - row.right < JUSTIFIED.slack * row.size) > JUSTIFIED.share;
  if ((isJustified && runsOn > RUN_ON.justified) || (columns.every(isWide) && runsOn > RUN_ON.wide)) return true;

  const pairs = rows.flatMap(({ lines: [a, b] }) => (a && b ? [{ a, b }] : []));
  if (
    shareOf(pairs, ({ a, b }) => differInSize(a, b, sheet) || Math.abs(a.base - b.base) > BASELINE_SLACK * a.size) >
    MOST_UNEVEN_ROWS
  )
    return true;
  // Tables are drawn row by row. OCR reads them column by column, though, so there it proves less.
  const byColumns =
    shareOf(rows.slice(1), (row, at) => (row.lines[0]?.order ?? 0) < (rows[at]?.lines.at(-1)?.order ?? 0)) >
    MOST_OUT_OF_ORDER;
  if (byColumns && (!sheet.noisy || columns.length === 2 || columns.every(isWide))) return true;
  const areCentred = columns.every((column) => alignmentOf(column, sheet).centred);
  return areCentred && (rows.length < FEWEST_CENTRED_ROWS || lines.some((line) => line.text.includes('@')));
}

/** A grid this large and this well filled is unlikely to be chance. */
const FULL_GRID = { rows: 3, columns: 3, filled: 0.85 };
/** The share of cells that may start in mid-sentence or hold an e-mail address. */
const MOST_BROKEN_CELLS = 0.1;

/** Columns of text that are cut into rows break off in mid-sentence. The wrapped cells of a table do not. */
function hasWholeCells(cells: readonly string[][], filled: number): boolean {
  const isFull =
    cells.length >= FULL_GRID.rows && (cells[0]?.length ?? 0) >= FULL_GRID.columns && filled > FULL_GRID.filled;
  return (
    isFull && shareOf(cells.flat(), (cell) => /^[\p{Ll}\p{Lo}]/u.test(cell) || cell.includes('@')) < MOST_BROKEN_CELLS
  );
}

/** As a share of the page's width. A wider figure is a background or a scan. */
const WIDEST_DRAWING = 0.95;
/** With a larger share of amounts there are no labels, as on the axes of a chart. */
const AXIS_AMOUNTS = 0.9;
/** Fewer rows without rules may be a diagram's labels that line up by chance. */
const FEWEST_SURE_ROWS = 6;
/** The share of cells with text. What may be a figure's labels, or two columns of words, must be fuller. */
const FEWEST_FILLED = { doubtful: 0.7, any: 0.35, twoColumns: 0.6 };
/** With more lines to each filled cell, wrapping is the rule in this table. */
const WRAPPED_LINES_PER_CELL = 1.3;
/** A wide column is running text with more lines than this, and a larger share of them in lower case. */
const PROSE = { runOn: 0.4, lines: 2 };
/** The share of amounts that proves a table. Two rows, with or without rules, need more proof than many. */
const FEWEST_AMOUNTS = { ruled: 0.2, twoRows: 0.25, any: 0.15 };

export function isTable(
  rows: readonly Row[],
  { columns, cells, filled, records }: AlignedTable,
  ruled: boolean,
  sheet: Sheet,
): boolean {
  if (columns.length < 2 || records < 2) return false;
  const lines = rows.flatMap((row) => row.lines);
  const byColumn = [...Map.groupBy(lines, (line) => spanOf(line, columns)[0]).values()];
  const aligned = byColumn.reduce((sum, column) => sum + alignmentOf(column, sheet).aligned, 0) / lines.length;
  const amounts = shareOf(lines, (line) => isAmount(line.text));
  const bounds = boundsOf(rows);
  const inDrawing = sheet.figures.some(
    (figure) => widthOf(figure) < WIDEST_DRAWING * sheet.width && holdsCentre(figure, bounds),
  );
  if (filled === 1 && !inDrawing && isHeadedRow(rows) && !lines.some((line) => differInSize(line, rows[0]!, sheet)))
    return true;
  const heads = rows[0]?.lines ?? [];
  const isHeaded =
    heads.length > 2 &&
    heads.length === columns.length &&
    heads.every((line) => line.bold) &&
    !lines.every((line) => line.bold);
  const mayBeLabels = inDrawing || amounts > AXIS_AMOUNTS || (!ruled && !isHeaded && cells.length < FEWEST_SURE_ROWS);
  if (
    aligned < (ruled ? FEWEST_ALIGNED.ruled : FEWEST_ALIGNED.unruled) ||
    filled < (mayBeLabels ? FEWEST_FILLED.doubtful : FEWEST_FILLED.any)
  )
    return false;
  const wraps = lines.length > WRAPPED_LINES_PER_CELL * filled * cells.flat().length;
  const inOneSize = lines.every((line) => !differInSize(line, lines[0] ?? line, sheet));
  if (wraps && inOneSize && !isWide(byColumn[0] ?? []) && hasWholeCells(cells, filled)) return true;
  const isText = (column: Line[]): boolean =>
    isWide(column) && shareOf(column, (line) => startsLowerCase(line.text)) > PROSE.runOn;
  if (!ruled && countOf(byColumn, (column) => column.length > PROSE.lines && isText(column)) > 1) return false;
  if (ruled && (records > 2 || amounts > FEWEST_AMOUNTS.ruled)) return true;
  if (records === 2 && (columns.length === 2 || amounts < FEWEST_AMOUNTS.twoRows)) return false;
  return (
    amounts > FEWEST_AMOUNTS.any ||
    ((filled >= FEWEST_FILLED.twoColumns || columns.length > 2) && !isTextSideBySide(rows, byColumn, sheet))
  );
}
