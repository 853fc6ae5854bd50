// The patterns here mean the same to JavaScript, RE2 (DuckDB) and Java (Databricks), so they use no flags or escapes.
// They are made of letters, digits and marks alone, which makes them safe inside a SQL string.
import { isStopWord } from './stop-words.ts';
import { formsOf } from './word-forms.ts';

/** One word of a query. */
export interface Term {
  /** Matches each spelling and form of the word. */
  forms: string;
  /** Matches the letters with which all of them start. */
  start: string;
  /** Whether its script puts spaces between words, so that it does not count inside a longer one. */
  spaced: boolean;
}

/** The letters, digits and marks of the scripts that put spaces between their words. */
const LETTERS = '0-9A-Za-zÀ-ÖØ-öø-ͽΆΈ-ՙՠ-ֈ\u0591-\u05bdא-ת\u0620-\u0669ٮ-ۓ\u0900-\u0963\u0966-\u0dffႠ-ჿḀ-ῼ';
/** In these scripts a word is found inside a longer run of letters. Korean has spaces, but joins particles to words. */
const UNSPACED =
  /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Hangul}]/u;
const KOREAN_PARTICLE = /(?<=\p{sc=Hangul}{2})(?:에서|으로|에게|[은는이가을를의에와과도로])$/u;
const WORD = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu;
/** In characters. It holds more words than a search uses, and keeps the patterns small enough to compile. */
const LONGEST_QUERY = 1000;
/** In characters. At about twice this, RE2 runs out of memory for its fast method and takes twenty times as long. */
const LONGEST_PATTERN = 12_000;

const plain = (letter: string): string =>
  letter
    .normalize('NFD')
    .replaceAll(/[\u0300-\u036f]/g, '')
    .toUpperCase()
    .toLowerCase();

/** The Latin, Greek and Cyrillic letters, grouped by what is left of them without case and accents. */
const VARIANTS = Map.groupBy(
  [...Array(0x530).keys(), ...Array.from({ length: 0x100 }, (_, at) => 0x1e00 + at)]
    .map((code) => String.fromCodePoint(code))
    .filter((letter) => /\p{L}/u.test(letter) && plain(letter).length === 1),
  plain,
);

function spelled(word: string): string {
  const any = (letter: string): string =>
    letter === 'ß'
      ? '(?:[ßẞ]|[sS][sS])'
      : `[${[...new Set([letter, ...(VARIANTS.get(plain(letter)) ?? [letter.toLowerCase()])])].join('')}]`;
  return [...word].map(any).join('');
}

/** The distinct terms of a query. Stop words are left out, unless it has no others. */
export function termsOf(query: string): Term[] {
  const words = (query.slice(0, LONGEST_QUERY).normalize('NFC').match(WORD) ?? []).flatMap(segmented);
  const telling = words.filter((word) => !isStopWord(word));
  const terms = (telling.length > 0 ? telling : words).map(termOf);
  return [...new Map(terms.map((term) => [term.forms, term])).values()];
}

function segmented(run: string): string[] {
  if (!UNSPACED.test(run)) return [run];
  return Array.from(new Intl.Segmenter('und', { granularity: 'word' }).segment(run), ({ segment }) => segment);
}

function termOf(word: string): Term {
  if (UNSPACED.test(word)) {
    const start = word.replace(KOREAN_PARTICLE, '');
    return { forms: start, start, spaced: false };
  }
  const folded = [...word].map((letter) => (/^[a-z]$/.test(plain(letter)) ? plain(letter) : letter)).join('');
  const forms = formsOf(folded).sort();
  let shared = forms[0]!;
  while (!forms.at(-1)!.startsWith(shared)) shared = shared.slice(0, -1);
  const endings = forms.map((form) => form.slice(shared.length));
  // Accents are rare in an English ending, and a class for each of its letters would make the pattern huge.
  const last = (ending: string): string => (ending.length > 2 ? `${ending}|${ending.toUpperCase()}` : spelled(ending));
  const start = spelled(shared);
  return { forms: `${start}(?:${endings.map(last).join('|')})`, start, spaced: true };
}

/** Matches a word that counts for a term, with the character on each side that ends it. */
export const patternOf = ({ forms, spaced }: Term): string => (spaced ? `[^${LETTERS}]${forms}[^${LETTERS}]` : forms);

/**
 * Finds the words of a text that may count for a term. RE2 has no word boundary outside ASCII, so this takes the
 * character after a word, and any letter before it. A term's own pattern then refuses a part of a longer word.
 */
export function candidatesPattern(terms: readonly Term[]): string {
  const { true: spaced = [], false: others = [] } = Object.groupBy(terms, (term) => String(term.spaced));
  const unspaced = others.map(({ forms }) => forms).sort((a, b) => b.length - a.length);
  if (spaced.length === 0) return unspaced.join('|');
  const any = (part: 'forms' | 'start'): string => `(?:${spaced.map((term) => term[part]).join('|')})`;
  const end = `(?:${[...unspaced, `[^${LETTERS}]`, '$'].join('|')})`;
  const word = any('forms').length <= LONGEST_PATTERN ? any('forms') + end : `${any('start')}[${LETTERS}]*`;
  return [...unspaced, `[${LETTERS}]?${word}`].join('|');
}

/** All hits of a search are marked with one query, whose patterns are slow to make. */
let lastMatcher: { query: string; patterns: RegExp[] } | undefined;

function matchersOf(query: string): RegExp[] {
  return termsOf(query).map(
    ({ forms, spaced }) => new RegExp(spaced ? `(?<![${LETTERS}])${forms}(?![${LETTERS}])` : forms, 'gu'),
  );
}

/** Where a query's words stand in a text, as a ranked search finds them. `term` tells which word it is. */
export function matchesIn(text: string, query: string): { start: number; end: number; term: number }[] {
  if (lastMatcher?.query !== query) lastMatcher = { query, patterns: matchersOf(query) };
  const matches = lastMatcher.patterns.flatMap((pattern, term) =>
    Array.from(text.matchAll(pattern), ({ 0: word, index }) => ({ start: index, end: index + word.length, term })),
  );
  const apart: typeof matches = [];
  for (const match of matches.sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (match.start >= (apart.at(-1)?.end ?? 0)) apart.push(match);
  }
  return apart;
}
