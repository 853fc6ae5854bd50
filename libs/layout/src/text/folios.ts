/** Printed page numbers, as they appear on one page. */

const ROMAN = /^(?=[ivxlc])c{0,3}(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})$/;
const ROMAN_VALUES = [
  ['c', 100],
  ['xc', 90],
  ['l', 50],
  ['xl', 40],
  ['x', 10],
  ['ix', 9],
  ['v', 5],
  ['iv', 4],
  ['i', 1],
] as const;
const PAGE_WORD = String.raw`(?:page|pg\.?|p\.|seite|página|pagina|pág\.|стр\.)`;
const NUMBER = String.raw`((?:[A-Z]{1,2}-?|\d{1,2}-)?\d{1,5}|[ivxlc]{1,8})`;
const TOTAL = String.raw`\s*(?:of|/|von|de|sur|di)\s*\d{1,5}`;
const ALONE = new RegExp(String.raw`^[-–—[(|·•~\s]*(?:${PAGE_WORD}\s*)?${NUMBER}(?:${TOTAL})?[-–—\])|·•~.\s]*$`, 'i');
const NAMED = new RegExp(String.raw`(?:^|\s)${PAGE_WORD}\s*${NUMBER}(?:\s|/|$)`, 'i');
/** A page number with its ornaments and its total has no more characters than this. */
const LONGEST_FOLIO_LINE = 32;

/** A page number taken apart, so that its neighbours can be counted from it. */
export interface Folio {
  /** `roman`, `ROMAN`, or `arabic` followed by a prefix such as `A-`. */
  series: string;
  value: number;
}

export function parseFolio(text: string): Folio | null {
  const arabic = /^([A-Z]{1,2}-?|\d{1,2}-)?(\d{1,5})$/.exec(text.replace(/^0+(?=\d)/, ''));
  if (arabic) return Number(arabic[2]) > 0 ? { series: `arabic${arabic[1] ?? ''}`, value: Number(arabic[2]) } : null;
  let rest = text.toLowerCase();
  if (!ROMAN.test(rest) || (text !== rest && text !== text.toUpperCase())) return null;
  const series = text === rest ? 'roman' : 'ROMAN';
  let value = 0;
  for (const [letters, worth] of ROMAN_VALUES) {
    for (; rest.startsWith(letters); rest = rest.slice(letters.length)) value += worth;
  }
  return { series, value };
}

export function formatFolio({ series, value }: Folio): string {
  if (series.startsWith('arabic')) return series.slice('arabic'.length) + value;
  let text = '';
  let rest = value;
  for (const [letters, worth] of ROMAN_VALUES) for (; rest >= worth; rest -= worth) text += letters;
  return series === 'roman' ? text : text.toUpperCase();
}

/** The number in a line that is nothing but a page number: `12`, `- xii -`, `Page 3 of 9`. */
export function pageNumberIn(line: string): string | null {
  const number = line.length > LONGEST_FOLIO_LINE ? undefined : ALONE.exec(line)?.[1];
  return number && parseFolio(number) ? number : null;
}

/** The number after the word "page" in a longer line. */
export function namedPageNumberIn(line: string): string | null {
  const number = NAMED.exec(line)?.[1];
  return number && parseFolio(number) ? number : null;
}

/** The number that a bar sets off at either end of a line: `Annual report | 27`. */
export function barredPageNumberIn(line: string): string | null {
  return /^\d{1,3}(?= [|·•] )|(?<= [|·•] )\d{1,3}$/.exec(line)?.[0] ?? null;
}

/** What might be the page number in a running header: a number at either end, or the first of a range of pages. */
export function pageNumberCandidates(line: string): string[] {
  const words = line.trim().split(/[\s|·•]+/);
  const range = /(?:pp\.|pages|[:,)])\s*(\d{1,5})\s*[-–—]\s*\d{1,5}\b/i.exec(line)?.[1];
  return [namedPageNumberIn(line), words[0], words.at(-1), range].filter(
    (word): word is string => word != null && parseFolio(word) !== null,
  );
}
