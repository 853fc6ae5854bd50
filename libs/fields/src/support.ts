// Whether a quotation states a value. A true quotation beside an invented value must not pass for evidence.
import type { Scalar, ValueSchema } from './schema.ts';

const LOCALES = 'en de fr es it pt nl sv da nb fi pl cs hu ro tr ru uk el id'.split(' ');
/** Digits with marks between them, or with spaces before groups of three. */
const FIGURE = /\d+(?:[.,']\d+| \d{3}(?!\d))*/g;

/** Without what copying changes: case, spacing, Markdown's marks, and the forms of quotes and dashes. */
export function plain(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/<br\s*\/?>|\|/g, ' ')
    .replace(/[*_~`\\\p{Cf}]/gu, '')
    .replace(/[\p{Pd}−]/gu, '-')
    .replace(/[‘’“”„"]/g, "'")
    .replaceAll('‹', '<')
    .replace(/\s+/g, ' ')
    .trim();
}

/** Where `part` stands in `text`, other than in the middle of a word or a figure. */
export function* placesOf(part: string, text: string): Generator<number> {
  const isJoined = (at: number): boolean => {
    const [before, after] = [text.slice(Math.max(0, at - 2), at), text.slice(at, at + 2)];
    return /\p{Ll}\0\p{Ll}|\d\0[.,]?\d|\d[.,]\0\d/u.test(`${before}\0${after}`);
  };
  if (part === '') return;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) {
    if (!isJoined(at) && !isJoined(at + part.length)) yield at;
  }
}

/** `text` is `plain`. A choice, a truth value or a time of day is the model's reading, so any quotation states it. */
export function states(text: string, value: Scalar, schema: ValueSchema): boolean {
  if (schema.enum || typeof value === 'boolean' || schema.format === 'time' || schema.format === 'duration')
    return true;
  if (typeof value === 'number') return statesNumber(text, value);
  if (schema.format === 'date' || schema.format === 'date-time') return statesDate(text, value);
  // Lines that are joined gain commas, and codes lose their spaces.
  const letters = (words: string): string => words.replace(/[^\p{L}\p{N}]/gu, '');
  const wanted = plain(value);
  if (!placesOf(wanted, text).next().done) return true;
  return !text.includes(wanted) && letters(wanted) !== '' && letters(text).includes(letters(wanted));
}

function statesNumber(text: string, value: number): boolean {
  return text.matchAll(FIGURE).some(({ 0: figure, index }) => {
    const [before, after] = [text.slice(Math.max(0, index - 6), index), text.slice(index + figure.length)];
    const hasMinus = /(?:^|[^\p{L}\p{N}])-\p{Sc}?$/u.test(before);
    const mayBeNegative = /[-(] ?(?:\p{Sc}|[a-z]{3})? ?$/u.test(before) || /^ ?(?:-|cr\b)/.test(after);
    if (value < 0 ? !mayBeNegative : hasMinus && value > 0) return false;
    // A space may part two figures as well as the thousands of one.
    const words = figure.split(' ');
    const runs = words.flatMap((_, from) =>
      words.slice(from).map((__, more) => words.slice(from, from + more + 1).join('')),
    );
    const readings = runs.flatMap(readingsOf);
    const shares = /^ ?%/.test(after) ? readings.map((reading) => Number((reading / 100).toPrecision(12))) : [];
    return [...readings, ...shares].includes(Math.abs(value));
  });
}

/** With a point or with a comma as the decimal mark. The other mark must then come before three digits. */
function readingsOf(figure: string): number[] {
  return [
    /^\d+(?:(?:[,']\d{2,3})*[,']\d{3})?(?:\.\d+)?$/.test(figure) ? Number(figure.replace(/[,']/g, '')) : NaN,
    /^\d+(?:[.']\d{3})*(?:,\d+)?$/.test(figure) ? Number(figure.replace(/[.']/g, '').replace(',', '.')) : NaN,
  ];
}

let monthNames: string[][] | undefined;

function namesOf(month: number): string[] {
  monthNames ??= Array.from({ length: 12 }, (_, index) =>
    LOCALES.map((locale) => {
      const format = new Intl.DateTimeFormat(locale, { day: 'numeric', month: 'long', timeZone: 'UTC' });
      return plain(format.formatToParts(Date.UTC(2000, index, 15)).find(({ type }) => type === 'month')!.value);
    }),
  );
  return monthNames[month - 1] ?? [];
}

function statesDate(text: string, value: string): boolean {
  const [year = 0, month = 0, day = 0] = value.slice(0, 10).split('-').map(Number);
  if (text.includes(value.slice(0, 10).replaceAll('-', ''))) return true;
  const numbers = (text.match(/\d+/g) ?? []).map(Number);
  const take = (wanted: number): boolean =>
    numbers.includes(wanted) && numbers.splice(numbers.indexOf(wanted), 1).length > 0;
  const isNamed = (text.match(/\p{L}{3,}/gu) ?? []).some((word) =>
    namesOf(month).some((name) => name.startsWith(word)),
  );
  return (take(year) || take(year % 100)) && take(day) && (isNamed || take(month));
}
