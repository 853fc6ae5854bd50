import { format, getFormatInfo } from 'numfmt';

/** Excel shows these in the way of the reader's country. The file does not say which, so they are written as in ISO 8601. */
const DATE = 'yyyy-mm-dd';
const TIME = 'hh:mm:ss';
/** The formats that a workbook names only by number (ECMA-376, part 1, 18.8.30). Those of money lack their local sign. */
const BUILT_IN: [ids: number[], code: string][] = [
  [[1], '0'],
  [[2], '0.00'],
  [[3], '#,##0'],
  [[4], '#,##0.00'],
  [[9], '0%'],
  [[10], '0.00%'],
  [[11], '0.00E+00'],
  [[12], '# ?/?'],
  [[13], '# ??/??'],
  [[14, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 57, 58], DATE],
  [[15], 'd-mmm-yy'],
  [[16], 'd-mmm'],
  [[17], 'mmm-yy'],
  [[18], 'h:mm AM/PM'],
  [[19], 'h:mm:ss AM/PM'],
  [[20], 'h:mm'],
  [[21], 'h:mm:ss'],
  [[22], `${DATE} hh:mm`],
  [[32, 33, 34, 35, 55, 56], TIME],
  [[5, 6, 37, 38], '#,##0;(#,##0)'],
  [[7, 8, 39, 40], '#,##0.00;(#,##0.00)'],
  [[41, 42], '#,##0;(#,##0);"-"'],
  [[43, 44], '#,##0.00;(#,##0.00);"-"'],
  [[45], 'mm:ss'],
  [[46], '[h]:mm:ss'],
  [[47], 'mm:ss.0'],
  [[48], '##0.0E+0'],
];
const CODES = new Map(BUILT_IN.flatMap(([ids, code]) => ids.map((id) => [id, code])));
/** The days between the starts of the two date systems. */
const DAYS_TO_1904 = 1462;
/** Excel's own limit. */
const LONGEST_CODE = 255;

export const builtInFormat = (id: number): string | undefined => CODES.get(id);

/** A stored number as its format shows it. What is no number, or has a format that is not understood, stays as it is. */
export function shown(stored: string, code = 'General', from1904 = false): string {
  const value = Number(stored);
  if (stored.trim() === '' || !Number.isFinite(value) || code.length > LONGEST_CODE) return stored;
  // Excel would show a long number, such as an account's, with an exponent and without its last digits.
  if (/^(?:general|@|)$/i.test(code) && Number.isSafeInteger(value)) return String(value);
  try {
    const isDay = from1904 && getFormatInfo(code).type.startsWith('date');
    // The country after a currency sign, as in `[$€-407]`, does not change the separators in Excel, but would here.
    const pattern = code.replace(/(\[\$[^\]-]+)-[^\]]*/g, '$1') || 'General';
    const text = format(pattern, isDay ? value + DAYS_TO_1904 : value, { nbsp: false });
    return /^#+$/.test(text) ? stored : text;
  } catch {
    return stored;
  }
}
