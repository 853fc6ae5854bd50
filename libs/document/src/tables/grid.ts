import { tableToMarkdown } from '../markdown/table.ts';
import type { Block, Box, GridCell, TableGrid } from '../model.ts';

/** A cell as a source gives it. A bare string is a plain cell. */
export interface SourceCell {
  text: string;
  rowSpan?: number;
  columnSpan?: number;
  header?: boolean;
  box?: Box | null;
}

/** HTML's own limit. A span is also cut at the last row. */
const WIDEST_SPAN = 1000;
/** Spans may cover this many places in all. Later ones are ignored, so that a few cells cannot fill the memory. */
const MOST_SPANNED_PLACES = 100_000;
/** Likewise for the characters that spans repeat. */
const MOST_REPEATED_CHARACTERS = 1_000_000;
const LINE_BREAK = /[\n\r\f\v\u0085\u2028\u2029]/;

const within = (span: number | undefined, most: number): number =>
  Math.max(1, Math.min(Math.trunc(span ?? 1) || 1, most));

/**
 * A table block from rows of cells, listed as in HTML: a place that an earlier cell's span covers is left out. The
 * Markdown repeats a spanning cell's text in each place. `headerRows` defaults to the leading rows whose filled cells
 * are all marked as headers, or to 1 if no cell is marked.
 */
export function tableBlock(
  rows: readonly (readonly (SourceCell | string)[])[],
  { box = null, headerRows }: { box?: Box | null; headerRows?: number } = {},
): Block & { grid: TableGrid } {
  const given = rows.map((row) => row.map((cell): SourceCell => (typeof cell === 'string' ? { text: cell } : cell)));
  const texts = given.map((): string[] => []);
  const cells: GridCell[] = [];
  let spanned = 0;
  let repeated = 0;
  given.forEach((line, row) => {
    let column = 0;
    for (const cell of line) {
      while (texts[row]![column] !== undefined) column++;
      let [rowSpan, columnSpan] = [within(cell.rowSpan, given.length - row), within(cell.columnSpan, WIDEST_SPAN)];
      const text = cell.text.replace(/[\s\u0085]+/g, (space) => (LINE_BREAK.test(space) ? ' ' : space)).trim();
      const places = rowSpan * columnSpan;
      if (spanned + places > MOST_SPANNED_PLACES || repeated + places * text.length > MOST_REPEATED_CHARACTERS) {
        [rowSpan, columnSpan] = [1, 1];
      }
      // A span stops at a place that a cell from above has taken.
      for (let at = 1; at < columnSpan; at++) if (texts[row]![column + at] !== undefined) columnSpan = at;
      spanned += rowSpan * columnSpan - 1;
      repeated += (rowSpan * columnSpan - 1) * text.length;
      for (const covered of texts.slice(row, row + rowSpan)) {
        for (let at = column; at < column + columnSpan; at++) covered[at] = text;
      }
      if (rowSpan * columnSpan > 1 || cell.header || cell.box) {
        cells.push({ row, column, rowSpan, columnSpan, header: !!cell.header, box: cell.box ?? null });
      }
    }
  });
  const columns = texts.reduce((widest, row) => Math.max(widest, row.length), 0);
  const grid = { rows: texts.length, columns, headerRows: headerRows ?? markedHeaderRows(given), cells };
  const text = columns > 0 ? tableToMarkdown(texts) : '';
  return { kind: 'table', text, box, level: null, size: null, traits: [], grid };
}

function markedHeaderRows(rows: readonly SourceCell[][]): number {
  if (!rows.some((row) => row.some((cell) => cell.header))) return 1;
  const body = rows.findIndex((row) => row.some((cell) => !cell.header && cell.text.trim() !== ''));
  return body < 0 ? rows.length : body;
}
