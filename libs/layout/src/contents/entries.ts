import { countOf, shareOf } from '../statistics.ts';
import { hasLeader } from '../text/cues.ts';
import { parseFolio } from '../text/folios.ts';
import { type Line, mergeLines, onSameRow, rowsOf, textOfRow } from '../page/line.ts';

/** Fewer lines may end in rising numbers by chance. */
const FEWEST_ENTRIES = 3;
/** In characters: longer rows are no entries, and would make the pattern for one slow. */
const LONGEST_ENTRY = 250;
/** Page numbers rise in more than this share of entries; they start again after the front matter, and OCR misreads some. */
const RISING_SHARE = 0.8;
/** In characters: spares longer lines the test for the title of a table of contents. */
const LONGEST_TITLE = 20;
const TITLE = /^(?:(?:table of )?contents|inhalt(?:sverzeichnis)?|sommaire|table des matières|[ií]ndice)$/i;

const rise = (entries: readonly { page: number }[]): boolean =>
  shareOf(entries, ({ page }, at) => page >= (entries[at - 1]?.page ?? 0)) > RISING_SHARE;

/** In a table of contents, joins each title to its page number with a leader, so that it reads as neither table nor heading. */
export function withContentsEntries(lines: Line[]): Line[] {
  const leads = (line: Line): boolean => line.text.includes('. . . .') || line.text.includes('....');
  if (!lines.some((line) => leads(line) || (line.text.length < LONGEST_TITLE && TITLE.test(line.text)))) return lines;
  const entries = lines.flatMap((title, at) => {
    const [number, next] = [lines[at + 1], lines[at + 2]];
    const folio = number && onSameRow(title, number) && number.left > title.right && parseFolio(number.text);
    const endsRow = !number || !next || !onSameRow(number, next);
    return folio && endsRow && (leads(title) || /\p{L}{2}/u.test(title.text))
      ? [{ title, number, page: folio.value }]
      : [];
  });
  if (!rise(entries) || entries.length + lines.filter((line) => hasLeader(line.text)).length < FEWEST_ENTRIES)
    return lines;

  const replaced = new Map<Line, Line[]>();
  for (const { title, number } of entries) {
    const text = `${title.text}${leads(title) ? '' : ' ....'} ${number.text}`;
    replaced.set(title, [{ ...mergeLines([title, number]), text }]).set(number, []);
  }
  return lines.flatMap((line) => replaced.get(line) ?? line);
}

/** OCR reads a leader as dots, noughts and stray letters. */
const MISREAD_ENTRY = /^(.*?\p{L}{2}.*?) ?(?:[©.] ?){3}[\s\d.,:;+©«»ceonstavr-]* (\d{1,4}|[ivx]{1,6})$/u;

/** Gives the entries in a scanned table of contents a clean leader. */
export function withLeadersRepaired(lines: Line[]): Line[] {
  if (countOf(lines, (line) => line.text.includes('...')) < FEWEST_ENTRIES) return lines;
  const entries = rowsOf(lines).flatMap((row) => {
    const text = textOfRow(row);
    const [, title, number = ''] = (text.length < LONGEST_ENTRY && MISREAD_ENTRY.exec(text)) || [];
    // The rows of accounts have leaders too, but end in several figures.
    const hasFigures = / [1-9][\d,.]*\d \d+$/.test(text);
    return title && !hasFigures ? [{ row, text: `${title} .... ${number}`, page: parseFolio(number)?.value ?? 0 }] : [];
  });
  if (entries.length < FEWEST_ENTRIES || !rise(entries)) return lines;
  const replaced = new Set(entries.flatMap(({ row }) => row.lines));
  const repaired = entries.map(({ row, text }) => ({ ...mergeLines(row.lines), text }));
  return [...lines.filter((line) => !replaced.has(line)), ...repaired].sort((a, b) => a.order - b.order);
}
