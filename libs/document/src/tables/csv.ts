import { figureIn } from './numbers.ts';

/** A spreadsheet runs a cell that starts with one of these as a formula. Some also accept the full-width forms. */
const FORMULA = /^\s*[=+\-@＝＋－＠]/;

function fieldOf(text: string): string {
  const isHarmless = !FORMULA.test(text) || /^[-+]+$/.test(text) || figureIn(text) !== null;
  const safe = isHarmless ? text : `'${text}`;
  // Quotes also tell readers that heed them to keep the zeros of a code such as 007.
  return /[",;\t\r\n]|^0\d/.test(safe) || !isHarmless ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** RFC 4180, with each cell as it is printed. Text that a spreadsheet would run gets a leading apostrophe. */
export function tableToCsv(rows: readonly (readonly string[])[]): string {
  // An empty line would be read as no row at all.
  return rows.map((row) => `${row.map(fieldOf).join(',') || '""'}\r\n`).join('');
}
