export type Numerals = 'decimal' | 'lowerLetter' | 'upperLetter' | 'lowerRoman' | 'upperRoman';

const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});
/** Roman numerals end here. Letters would only grow longer. */
const LARGEST = 3999;
const ALPHABETS = new Map([
  ['Letter', 'abcdefghijklmnopqrstuvwxyz'],
  ['russian', 'абвгдежзиклмнопрстуфхцчшщыэюя'],
]);
const ORDINALS = new Intl.PluralRules('en', { type: 'ordinal' });

/** An item's number in one of Word's number formats. A format that is not known here gives digits. */
export function numeral(value: number, format = 'decimal'): string {
  if (format === 'none') return '';
  if (value < 1 || value > LARGEST) return String(value);
  const cased = (text: string): string => (/upper/i.test(format) ? text.toUpperCase() : text);
  if (format.endsWith('Roman')) return cased(roman(value));
  const letters = ALPHABETS.get(format.replace(/lower|upper/i, ''));
  if (letters) return cased(letters[(value - 1) % letters.length]!.repeat(Math.ceil(value / letters.length)));
  if (format === 'decimalZero') return String(value).padStart(2, '0');
  if (format === 'ordinal')
    return value + ({ one: 'st', two: 'nd', few: 'rd' }[String(ORDINALS.select(value))] ?? 'th');
  if (format.startsWith('decimalEnclosedCircle') && value <= 20) return String.fromCharCode(0x245f + value);
  if (/^(?:chinese|japanese|taiwanese)Counting/.test(format) && value < 100) return counted(value);
  return String(value);
}

function roman(value: number): string {
  let rest = value;
  return ROMAN.map(([letters, worth]) => {
    const times = Math.floor(rest / worth);
    rest %= worth;
    return letters.repeat(times);
  }).join('');
}

function counted(value: number): string {
  const digit = (at: number): string => ' 一二三四五六七八九'[at]!.trim();
  const tens = Math.floor(value / 10);
  return (tens > 1 ? digit(tens) : '') + (tens > 0 ? '十' : '') + digit(value % 10);
}
