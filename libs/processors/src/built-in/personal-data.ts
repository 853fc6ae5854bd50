import { findPhoneNumbersInText, type CountryCode } from 'libphonenumber-js/max';

/** Where two findings overlap, the earlier type names them both. */
export const PII_TYPES = ['email', 'iban', 'card', 'ssn', 'phone'] as const;
export type PiiType = (typeof PII_TYPES)[number];

interface Span {
  start: number;
  end: number;
}

export interface Finding extends Span {
  type: PiiType;
}

/** A backslash may be Markdown's escape, and a line may wrap after a hyphen or the at sign. */
const EMAIL =
  /[\p{L}\d](?:[\p{L}\d._%+'\\-]|(?<=-)\n){0,63}@\n?(?:[\p{L}\d](?:[\p{L}\d-]|(?<=-)\n){0,62}\.){1,8}\p{L}{2,24}/gu;
const IBAN = /\b[A-Z]{2}\d\d(?:[ -]{0,2}[A-Z\d]){11,30}/gi;
const CARD = /(?<![\p{L}\d]|\d\.|\b0,)(?:\d{13,19}|\d{4}(?:(?: {1,2}|-| - |\.)\d{1,6}){2,4})(?!\d)/gu;
/** The prefixes and lengths of the card networks. Years and ISBNs that pass the checksum by chance fall outside. */
const CARD_RANGE = /^(?:3[47]\d{13}|3[0689]\d{12}|4\d{12}|(?:2[2-7]|35|[45]\d)\d{14}|4\d{18}|6\d{15,18})$/;
const SSN = /(?<![\p{L}\d]|\d-)(?!000|666|9)\d{3}([- .]?)(?!00)\d\d\1(?!0000)\d{4}(?![\p{L}\d]|[-.]\d)/gu;
const SSN_LABEL = /\b(?:ssn|ss#|social security)[^\d]{0,30}$/i;
/** Shapes that mean a phone number even when no such line exists. */
const PHONE_SHAPE =
  /(?<![\p{L}\d]|\d[-./])(?:(?:\+?1[-. ]?)?(?:\(\d{3}\) ?\d{3}[-. ]|\d{3}([-.])\d{3}\1)\d{4}|\+[1-9]\d{0,2}(?:[-. ]?\(?\d{2,4}\)?){3,5})(?!\d|[-.]\d)/gu;
const LABELLED_PHONE =
  /(?<=\b(?:tel|(?:tele)?phone|fax|mobile|cell)(?: no| number)?[.:]{0,2} {0,3})[+(]{0,2}\d[\d ()./-]{5,18}\d/gi;
const PHONE_DIGITS = { least: 7, most: 15 };

const FINDERS: Record<PiiType, (text: string, countries: readonly CountryCode[]) => Span[]> = {
  email: (text) => (text.includes('@') ? spansOf(text, EMAIL) : []),
  iban: (text) => checkedSpans(flat(text), IBAN, isIban),
  card: (text) => checkedSpans(flat(text), CARD, isCard),
  // Nine digits without hyphens could be anything, so they need a label.
  ssn: (text) =>
    spansOf(
      flat(text),
      SSN,
      ({ 1: gap, index }) => gap === '-' || SSN_LABEL.test(text.slice(Math.max(0, index - 50), index)),
    ),
  phone: (text, countries) => phonesIn(flat(text), countries),
};

/** In order, and none overlapping another. */
export function findPersonalData(
  text: string,
  types: readonly PiiType[],
  countries: readonly CountryCode[],
): Finding[] {
  const all = types.flatMap((type) => FINDERS[type](text, countries).map((span) => ({ type, ...span })));
  const findings: Finding[] = [];
  for (const found of all.sort((a, b) => a.start - b.start)) {
    const last = findings.at(-1);
    if (!last || last.end <= found.start) findings.push(found);
    else {
      last.end = Math.max(last.end, found.end);
      if (PII_TYPES.indexOf(found.type) < PII_TYPES.indexOf(last.type)) last.type = found.type;
    }
  }
  return findings;
}

/** Typesetters' spaces and hyphens, and line ends, as plain ones. The length stays, so offsets hold. */
function flat(text: string): string {
  return text.replace(/\s/g, ' ').replace(/[\u2010-\u2013\u2212]/g, '-');
}

function spansOf(text: string, pattern: RegExp, holds: (match: RegExpExecArray) => boolean = () => true): Span[] {
  return [...text.matchAll(pattern)]
    .filter(holds)
    .map(({ 0: found, index }) => ({ start: index, end: index + found.length }));
}

/** A match may have swallowed what stands beside the value, so each shorter run of its groups is tried too. */
function checkedSpans(text: string, pattern: RegExp, holds: (compact: string) => boolean): Span[] {
  const spans: Span[] = [];
  const search = new RegExp(pattern);
  for (let match = search.exec(text); match; match = search.exec(text)) {
    const { 0: found, index: start } = match;
    const ends = Array.from(found.matchAll(/[A-Z\d]+/gi), (group) => group.index + group[0].length);
    const length = ends.findLast((end) => holds(found.slice(0, end).replace(/[^A-Z\d]/gi, '')));
    if (length) spans.push({ start, end: start + length });
    search.lastIndex = start + (length ?? ends[0]!);
  }
  return spans;
}

/** Luhn's checksum. */
function isCard(digits: string): boolean {
  if (!CARD_RANGE.test(digits)) return false;
  const weighted = Array.from(digits, (digit, at) => Number(digit) * ((digits.length - at) % 2 ? 1 : 2));
  return weighted.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0;
}

/** The mod-97 checksum of ISO 13616. An account number is mostly digits, which the words after it are not. */
function isIban(compact: string): boolean {
  if (compact.length < 15 || compact.replace(/\D/g, '').length < compact.length / 2) return false;
  const digits = (compact.slice(4) + compact.slice(0, 4)).replace(/[A-Z]/gi, (letter) => String(parseInt(letter, 36)));
  return BigInt(digits) % 97n === 1n;
}

function phonesIn(text: string, countries: readonly CountryCode[]): Span[] {
  if (!/\d(?:\D{0,3}\d){6}/.test(text)) return [];
  const hasLength = ({ 0: found }: RegExpExecArray): boolean => {
    const { length } = found.replace(/\D/g, '');
    return length >= PHONE_DIGITS.least && length <= PHONE_DIGITS.most;
  };
  // The library would read what follows a comma as an extension.
  const parted = text.replace(/[,;]/g, '\n');
  const listed = (countries.length ? countries : [undefined])
    .flatMap((defaultCountry) => findPhoneNumbersInText(parted, { defaultCountry }))
    .map(({ startsAt: start, endsAt: end }) => ({ start, end }))
    .filter(({ start, end }) => isWrittenAsPhone(text.slice(start, end)));
  return [...listed, ...spansOf(text, PHONE_SHAPE, hasLength), ...spansOf(text, LABELLED_PHONE, hasLength)];
}

/** Any ten digits may be a valid number, among them amounts, order numbers and page ranges. */
function isWrittenAsPhone(found: string): boolean {
  return /^\(?[+0]/.test(found) || /^(?:1[-. ])?\(?\d{3}\)?[-. /]{1,3}\d{3}[-. ]{1,3}\d{4}(?!\d)/.test(found);
}
