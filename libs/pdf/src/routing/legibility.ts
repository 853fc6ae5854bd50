import type { TextRun } from '@pagelake/document';
import { textOfRuns } from '../content/words.ts';
import type { PageContent } from '../engine.ts';

/** Formulas lose a few glyphs to fonts without a mapping, and their pages are still sound. */
const LOST_SHARE = 0.3;
/** Even formulas and tables of figures have more letters and digits than this. */
const ALPHANUMERIC_SHARE = 0.3;
/** Words in Latin script have 30 to 50% vowels. With shifted or shuffled codes they have under 20%. */
const VOWEL_SHARE = 0.22;
/** Cyrillic, Greek or CJK read as Latin-1 is nearly all accented letters, which no language is. */
const ACCENTED_SHARE = 0.6;
const LETTERS_TO_JUDGE = 60;
/** Good OCR of prose has 1 to 4% malformed words. Many more words than that are wrong in a poor layer. */
const MALFORMED_SHARE = 0.05;
const WORDS_TO_JUDGE = 15;

/** Says why a page's text is not what the page shows, or gives null. */
export function garbling({ geometry, glyphs }: PageContent): string | null {
  if (glyphs.total === 0) return null;
  const count = countCharacters(geometry.runs);
  if (glyphs.lost + count.privateUse > LOST_SHARE * glyphs.total) return 'the text has no Unicode mapping';
  const alphanumeric = count.ascii + count.accented + count.others;
  const soup = count.symbols > 2 && alphanumeric < ALPHANUMERIC_SHARE * (alphanumeric + count.symbols);
  const mojibake = count.accented > Math.max(LETTERS_TO_JUDGE, ACCENTED_SHARE * alphanumeric);
  const shifted =
    count.vowels < VOWEL_SHARE * count.ascii &&
    lacksVowels(geometry.runs, alphanumeric, glyphs.guessed > glyphs.total / 2);
  return soup || mojibake || shifted ? 'the text is garbled' : null;
}

/** Judges by whole words, as formulas have few vowels too. So have acronyms and gene sequences, if they are mapped. */
function lacksVowels(runs: TextRun[], alphanumeric: number, guessed: boolean): boolean {
  const words = runs.flatMap((run) => run.text.match(/[a-zA-Z]{4,}/g) ?? []);
  const judged = words.filter((word) => guessed || !/^(?:[A-Z]+|[acgtun]+)$/.test(word));
  // Each word counts once, or an index that repeats a few identifiers would pass for garbled.
  const letters = [...new Set(judged)].join('');
  if (letters.length < LETTERS_TO_JUDGE || judged.join('').length < alphanumeric / 3) return false;
  return letters.replace(/[^aeiouy]/gi, '').length < VOWEL_SHARE * letters.length;
}

type Counts = Record<'ascii' | 'vowels' | 'accented' | 'others' | 'symbols' | 'privateUse', number>;

const VOWELS = new Set(Buffer.from('aeiouy'));
/** These fill leaders, blanks and rules, and so say nothing. */
const FILLERS = new Set(Buffer.from(' ._-=*|'));

function countCharacters(runs: TextRun[]): Counts {
  const count: Counts = { ascii: 0, vowels: 0, accented: 0, others: 0, symbols: 0, privateUse: 0 };
  for (const { text } of runs) {
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      const lower = code | 0x20;
      if (lower >= 0x61 && lower <= 0x7a) {
        count.ascii++;
        if (VOWELS.has(lower)) count.vowels++;
      } else if (code >= 0xe000 && code <= 0xf8ff) count.privateUse++;
      else if (code > 0xff || (code >= 0x30 && code <= 0x39)) count.others++;
      else if (code >= 0xc0) count.accented++;
      else if (code < 0x80 && !FILLERS.has(code)) count.symbols++;
    }
  }
  return count;
}

const OUTER_PUNCTUATION = /^[("'‘“„«[¿¡]{1,2}(?=.)|(?<=.)\.?[)"'’”»\]]{0,2}[.,;:!?*†-]?[)"'’”»\]]{0,2}$/gu;
/** Specks read as letters, and words that have fallen apart. */
const STRAY = /^[b-df-hj-np-tv-x]$/;
const WELL_FORMED = new RegExp(
  `^(?:${[
    String.raw`(?:\p{Lu}?[\p{Ll}\p{M}]+|\p{Lu}+s?|(?:\p{Lu}\p{Ll}+){2,3}|\p{N}+\p{L}{0,4}|\p{Lu}+\p{N}+)(?:[-–—'’/](?:\p{L}+|\p{N}+))*`,
    String.raw`(?:\p{L}{1,2}\.)+\p{L}?`,
    String.raw`[-–+±<>~#§\p{Sc}]?\p{N}[-–\p{N}.,:/×x()]*[%°]?\p{L}{0,2}`,
    String.raw`[-–—&=+×±<>/%§•·*®©:;?!«»\p{Sc}]|[._…-]*`,
    String.raw`.*[\p{Lo}@].*|(?:https?:|www\.).*`,
  ].join('|')})$`,
  'u',
);
const LONGEST_WORD = 60;

/** Judges by the share of words in a shape that no writer gives them, such as `w0r.d` or `Offl■ce`. */
export function isPoorOcr(runs: TextRun[]): boolean {
  const words = textOfRuns(runs)
    .split(' ')
    .filter((word) => word && word.length <= LONGEST_WORD);
  const malformed = words.filter((word) => STRAY.test(word) || !WELL_FORMED.test(word.replace(OUTER_PUNCTUATION, '')));
  return words.length >= WORDS_TO_JUDGE && malformed.length > MALFORMED_SHARE * words.length;
}
