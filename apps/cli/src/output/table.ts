import type { Row } from '@pagelake/lake';
import stringWidth from 'string-width';
import { cellText, oneLine } from './terminal.ts';

const GAP = '  ';
const NARROWEST = 8;
/** Where nothing may be cut, a longer cell pushes its own row along rather than widening every row. */
const WIDEST_PADDING = 100;

/** Aligned lines. With `room`, the widest columns are cut until the lines fit that many characters. */
export function tableLines(
  columns: string[],
  rows: Row[],
  room: number | undefined = process.stdout.columns,
): string[] {
  const cells = [columns, ...rows.map((row) => columns.map((column) => cellText(row[column] ?? 'NULL')))].map((line) =>
    line.map(oneLine),
  );
  const widest = room || WIDEST_PADDING;
  const widths = columns.map((_, at) =>
    cells.reduce((most, line) => Math.max(most, Math.min(stringWidth(line[at]!.slice(0, widest * 2)), widest)), 0),
  );
  const total = (): number => widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length);
  while (room && total() > room && Math.max(...widths) > NARROWEST) widths[widths.indexOf(Math.max(...widths))]!--;

  const numeric = columns.map((column) => rows.some((row) => typeof row[column] === 'number'));
  const [header = '', ...body] = cells.map((line) =>
    line
      .map((cell, at) => {
        const text = room ? cut(cell, widths[at]!) : cell;
        const padding = ' '.repeat(Math.max(0, widths[at]! - stringWidth(text.slice(0, widest * 2))));
        return numeric[at] ? padding + text : text + padding;
      })
      .join(GAP)
      .trimEnd(),
  );
  return [header, widths.map((width) => '-'.repeat(width)).join(GAP), ...body];
}

function cut(text: string, width: number): string {
  const characters = [...text.slice(0, width * 2 + 2)];
  if (stringWidth(characters.join('')) <= width) return text;
  characters.length = Math.min(characters.length, width);
  while (stringWidth(characters.join('')) >= width && characters.length > 0) characters.pop();
  return `${characters.join('')}…`;
}
