/** Reads the figure in a cell. `1,234` and `1.234` mean different things in different countries, so they need evidence. */

export type DecimalMark = '.' | ',';

/** A cell's value under each decimal mark. It is null where the figure could not be written so. */
export interface Figure {
  '.': number | null;
  ',': number | null;
  /** The decimal mark that the cell itself proves. */
  proves: DecimalMark | null;
}

const CODES =
  'USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|SGD|HKD|RM|Rs\\.?|kr\\.?|zł|Kč|TRY|RUB|KRW|AED|SAR|ILS|THB|IDR|RON|Fr\\.|Ft|lei|Rp|руб\\.?|円|元|원';
const CURRENCY = `(?:[A-Z]{0,2}\\p{Sc}|${CODES})`;
const UNIT = new RegExp(`^${CURRENCY}\\s*|\\s*(?:${CURRENCY}|%)$`, 'u');
/** Ledgers put the minus last. After a year it opens a range. */
const MINUS = /^[-−–]\s?|(?<=\d)(?<!^(?:1[89]|20)\d\d)[-−]$/;
/** A dash in place of the cents, as in `12.–` and `1.200,-`. */
const NO_CENTS = /(?<=\d[.,])(?:--?|[–—])(?=$|\s)/;
/** The zeros of the Arabic, Persian, Devanagari, Bengali, Thai and full-width digits. */
const ZEROS = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50, 0xff10];
const SIGNS: Record<string, string> = { '٫': '.', '٬': "'", '٪': '%', '．': '.', '，': ',', '％': '%', '－': '-' };

function inWesternDigits(text: string): string {
  return text.replace(/[\u0660-\uffff]/g, (sign) => {
    const code = sign.charCodeAt(0);
    const zero = ZEROS.find((first) => code >= first && code <= first + 9);
    return zero ? String(code - zero) : (SIGNS[sign] ?? sign);
  });
}

/** Groups of three, or the Indian groups of two before the last three. */
const pattern = (group: string, point: string): RegExp =>
  new RegExp(
    `^(0|[1-9]\\d*|[1-9]\\d{0,2}([${group}\\s'’])\\d{3}(?:\\2\\d{3})*|[1-9]\\d?(?:,\\d\\d)+,\\d{3}(?!,)|)(?:[${point}](\\d+))?$`,
  );
const WRITTEN = { '.': pattern(',', '.'), ',': pattern('.', ',') };
/** A double holds no more digits exactly. Longer runs are account numbers. */
const MOST_DIGITS = 15;
/** In characters: no figure is longer, with its signs and marks. */
const LONGEST_FIGURE = 40;

function valueOf(digits: string, mark: DecimalMark): number | null {
  const [, whole, , fraction] = WRITTEN[mark].exec(digits) ?? [];
  if (whole === undefined || whole.includes(mark) || (whole === '' && !fraction)) return null;
  const plain = whole.replace(/\D/g, '');
  return plain.length > MOST_DIGITS ? null : Number(`${plain || 0}.${fraction ?? 0}`);
}

/** Null for anything but one figure: a date, a range, a code with leading zeros, a figure with a note's mark. */
export function figureIn(printed: string): Figure | null {
  if (printed.length > LONGEST_FIGURE || !/\p{Nd}/u.test(printed)) return null;
  const text = inWesternDigits(printed).replace(NO_CENTS, '00');
  // The unit may stand outside or inside the sign: -$5, $-5, $(5), (5%).
  const outer = text.trim().replace(UNIT, '');
  const unsigned = /^\((.+)\)$/.exec(outer)?.[1]?.trim() ?? outer.replace(MINUS, '');
  const sign = unsigned === outer ? 1 : -1;
  const digits = (sign > 0 ? unsigned.replace(/^\+/, '') : unsigned).replace(UNIT, '');
  const [point = null, comma = null] = (['.', ','] as const).map((mark) => {
    const value = valueOf(digits, mark);
    return value && sign * value;
  });
  if (point === null && comma === null) return null;
  // Those who put a bare dollar, pound, yen or rupee sign first write a decimal point.
  const hasPointCurrency = point !== comma && /^[-−–(\s]*(?:US)?[$£¥₹][-−–(\s]*[\d,]+\)?$/.test(text);
  const proves = comma === null || hasPointCurrency ? '.' : point === null ? ',' : null;
  return { '.': point, ',': comma, proves };
}

/** The mark that all the evidence agrees on, `mixed` if it disagrees, and undefined if there is none. */
export function markProvedBy(figures: Iterable<Figure | null>): DecimalMark | 'mixed' | undefined {
  let mark: DecimalMark | undefined;
  for (const figure of figures) {
    if (mark && figure?.proves && figure.proves !== mark) return 'mixed';
    mark = figure?.proves ?? mark;
  }
  return mark;
}

/** In running text only sums of money, percentages and figures with two marks count: `3.1` may number a section. */
const TELLING = /\p{Sc} ?\d[\d.,]{0,24}\d|(?<![\d.,])\d[\d.,]{0,24}\d(?: ?[%€]|(?<=[.,]\d{3}[.,]\d+)(?![.,]?\d))/gu;

export function* figuresInProse(text: string): Generator<Figure | null> {
  for (const [figure] of text.matchAll(TELLING)) yield figureIn(figure);
}

/** It takes so many of these words, at one in so many characters, to show that a text is English. */
const ENGLISH = { words: / (?:the|and|of|with|that) /g, fewest: 10, characters: 150 };

/** In English text `1,234` is over a thousand. `1.234` stays in doubt, as European bodies group with points in English too. */
export function isEnglish(prose: readonly string[]): boolean {
  const found = prose.reduce((sum, text) => sum + (text.match(ENGLISH.words)?.length ?? 0), 0);
  return found >= ENGLISH.fewest && found * ENGLISH.characters >= prose.reduce((sum, text) => sum + text.length, 0);
}

export function numberOf(figure: Figure, mark: DecimalMark | 'mixed' | undefined): number | null {
  if (figure.proves) return figure[figure.proves];
  if (figure['.'] === figure[',']) return figure['.'];
  return mark === '.' || mark === ',' ? figure[mark] : null;
}
