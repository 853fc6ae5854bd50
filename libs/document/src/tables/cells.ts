import { withoutEmphasis } from '../markdown/inline.ts';
import { filledRows, isTableDivider, tableFromMarkdown } from '../markdown/table.ts';
import type { Box, GridCell, TableGrid } from '../model.ts';
import {
  type DecimalMark,
  type Figure,
  figureIn,
  figuresInProse,
  isEnglish,
  markProvedBy,
  numberOf,
} from './numbers.ts';

/** A row of `pdf_table_cells`. */
export interface TableCell {
  paragraph_number: number;
  row_number: number;
  column_number: number;
  row_span: number;
  column_span: number;
  is_header: boolean;
  text: string;
  number: number | null;
  page_number: number;
  bbox: Box | null;
}

interface FinalSection {
  kind: string;
  value: string;
  paragraph_number: number;
  line_number: number;
  page_number: number;
}

/** The text in each place of a table's Markdown, with short rows filled. `styled` says that it may hold emphasis. */
export function tableTexts(markdown: string, styled = false): string[][] {
  if (!isTableDivider(markdown.split('\n', 2)[1] ?? '')) return [];
  const rows = tableFromMarkdown(markdown.trimEnd());
  const plain = (text: string): string => (styled ? withoutEmphasis(text) : text).replace(/ ?<br ?\/?> ?/gi, ' ');
  return filledRows(rows).map((row) => row.map(plain));
}

/** A processor may have edited the table. A span holds only while all its places still have one text. */
function stillSpans({ row, column, rowSpan, columnSpan }: GridCell, texts: readonly string[][]): boolean {
  return texts
    .slice(row, row + rowSpan)
    .every((line) => line.slice(column, column + columnSpan).every((text) => text === texts[row]?.[column]));
}

function cellsOfTable(section: FinalSection, texts: readonly string[][], given: TableGrid | undefined): TableCell[] {
  const width = texts[0]?.length ?? 0;
  const grid = given?.rows === texts.length && given.columns === width ? given : undefined;
  const known = new Map(grid?.cells.map((cell) => [cell.row * width + cell.column, cell]));
  const covered = new Set<number>();
  return texts.flatMap((line, row) =>
    line.flatMap((text, column): TableCell[] => {
      if (covered.has(row * width + column)) return [];
      const cell = known.get(row * width + column);
      const [rowSpan, columnSpan] = cell && stillSpans(cell, texts) ? [cell.rowSpan, cell.columnSpan] : [1, 1];
      for (let at = 1; at < rowSpan * columnSpan; at++) {
        covered.add((row + Math.floor(at / columnSpan)) * width + column + (at % columnSpan));
      }
      return [
        {
          paragraph_number: section.paragraph_number,
          row_number: row + 1,
          column_number: column + 1,
          row_span: rowSpan,
          column_span: columnSpan,
          is_header: row < (grid?.headerRows ?? 1) || !!cell?.header,
          text,
          number: null,
          page_number: grid?.rowPages?.[row] ?? section.page_number,
          bbox: cell?.box ?? null,
        },
      ];
    }),
  );
}

/** Among whole numbers under a thousand, such as 850, the mark in `1,204` groups thousands. */
function markAmongWholeNumbers(cells: readonly TableCell[]): DecimalMark | undefined {
  const texts = cells.filter((cell) => !cell.is_header).map((cell) => cell.text);
  if (!texts.some((text) => /^[1-9]\d\d$/.test(text))) return undefined;
  const [comma, point] = [/^\d+,\d{3}$/, /^\d+\.\d{3}$/].map((grouped) => texts.some((text) => grouped.test(text)));
  if (comma === point) return undefined;
  return comma ? '.' : ',';
}

/** The cells that look like one with a leading zero in their column: `90210` under `02134`, or `12.05` under `03.05`. */
function codesIn(cells: readonly TableCell[]): Set<TableCell> {
  const shapeOf = (cell: TableCell): string => `${cell.column_number} ${cell.text.replace(/\d/g, '0')}`;
  // Two digits are more often a padded count, and 000 under a head stands for thousands.
  const padded = cells.filter((cell) => !cell.is_header && /^(?=.*[1-9])0\d[\d. ]+$/.test(cell.text));
  const shapes = new Set(padded.map(shapeOf));
  return new Set(shapes.size > 0 ? cells.filter((cell) => shapes.has(shapeOf(cell))) : []);
}

/** Fills `number`. The nearest evidence decides on the decimal mark: the column, the table, then the document. */
function fillNumbers(tables: readonly TableCell[][], prose: readonly string[]): void {
  const figures = new Map<TableCell, Figure>();
  const codes = new Set(tables.flatMap((cells) => [...codesIn(cells)]));
  for (const cell of tables.flat()) {
    // A header such as (1) numbers its column.
    const figure = cell.is_header && cell.text.startsWith('(') ? null : figureIn(cell.text);
    if (figure && !codes.has(cell)) figures.set(cell, figure);
  }
  const figuresOf = (cells: readonly TableCell[]): Figure[] => cells.flatMap((cell) => figures.get(cell) ?? []);
  // A first column often numbers the rows, as 1.1 and 1.2, which says nothing of the other columns.
  const evidence = tables.map((cells) => figuresOf(cells.filter((cell) => cell.column_number > 1)));
  const ofDocument = markProvedBy([...evidence.flat(), ...prose.values().flatMap(figuresInProse)]);
  const ofCommas = !ofDocument && figures.size > 0 && isEnglish(prose) ? '.' : undefined;
  tables.forEach((cells, at) => {
    const ofTable = markProvedBy(evidence[at] ?? []);
    for (const column of Map.groupBy(cells, (cell) => cell.column_number).values()) {
      const mark = markProvedBy(figuresOf(column)) ?? ofTable ?? ofDocument ?? markAmongWholeNumbers(column);
      for (const cell of column) {
        const figure = figures.get(cell);
        if (figure) cell.number = numberOf(figure, mark ?? (cell.text.includes(',') ? ofCommas : undefined));
      }
    }
  });
}

/**
 * The cells of a document's tables. Their text is read from the sections as they are stored, so it has every redaction
 * and edit. `grids` adds spans and boxes, by the section's `line_number`, to each table that has kept its shape.
 */
export function cellsOf(
  sections: readonly FinalSection[],
  grids: ReadonlyMap<number, TableGrid> | undefined,
  styled = false,
): TableCell[] {
  const tables = sections
    .filter(({ kind }) => kind === 'table')
    .map((section) => cellsOfTable(section, tableTexts(section.value, styled), grids?.get(section.line_number)));
  if (tables.length === 0) return [];
  const prose = sections.flatMap(({ kind, value }) => (kind === 'table' ? [] : value));
  fillNumbers(tables, prose);
  return tables.flat();
}
