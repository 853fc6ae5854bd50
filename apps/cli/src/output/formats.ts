import type { QueryResult } from '@pagelake/lake';
import { cellText, printable, toJson } from './terminal.ts';
import { counted } from './words.ts';

export type TextFormat = 'table' | 'json' | 'jsonl' | 'csv';

/** A result as text. All formats but `table` stream. `terminal` is its width, where the text goes to one. */
export async function* formatted(
  { columns, rows }: QueryResult,
  format: TextFormat,
  terminal: number | undefined,
): AsyncIterable<string> {
  if (format === 'table') {
    // Measuring the width of characters is slow to load, and only a table needs it.
    const { tableLines } = await import('./table.ts');
    const all = await Array.fromAsync(rows);
    for (const line of tableLines(columns, all, terminal ?? 0)) yield `${line}\n`;
    yield `(${counted(all.length, 'row')})\n`;
  } else if (format === 'csv') {
    const line = (cells: unknown[]): string => `${cells.map(csvCell).join(',')}\n`;
    const shown = terminal === undefined ? line : (cells: unknown[]): string => printable(line(cells));
    yield shown(columns);
    for await (const row of rows) yield shown(columns.map((column) => row[column]));
  } else if (format === 'jsonl') {
    for await (const row of rows) yield `${toJson(row)}\n`;
  } else {
    let opening = '[\n';
    for await (const row of rows) {
      yield opening + toJson(row);
      opening = ',\n';
    }
    yield opening === ',\n' ? '\n]\n' : '[]\n';
  }
}

function csvCell(value: unknown): string {
  // A spreadsheet would run text that starts like a formula. The apostrophe keeps it text.
  const text = typeof value === 'string' && /^([\t\r]|\s*[=+\-@])/.test(value) ? `'${value}` : cellText(value);
  return /[",;\t\r\n]/.test(text) || value === '' ? `"${text.replaceAll('"', '""')}"` : text;
}
