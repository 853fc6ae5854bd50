import { opensWithName } from './binomials.ts';
import { cuesOf, ORGAN, PARTS } from './cues.ts';

export interface SectionText {
  value: string;
  kind: string;
}

/** About a sentence. Working on these, not on paragraphs, makes it matter little where paragraphs were cut. */
export interface Unit {
  text: string;
  /** The index of its section. */
  section: number;
  /** Whether it is the first of its section. */
  opens: boolean;
  cues: number[];
}

/** An initial, an author or a journal cut short, or a rank. No sentence ends after one. */
const ABBREVIATION =
  /(?:^|[^\p{L}])(?:\p{Lu}\p{Ll}{0,7}|var|f|subsp|ssp|(?:sub)?sect|subg(?:en)?|SP|COMB|VAR|GEN|cf|al|ex|ca?|leg|coll|det|syn|emend|v|d)\.\)?$/u;
const NUMBERING = /^\W*(?:\d{1,3}(?:\.\d{1,2})?[a-z]?|[a-z]|[IVX]+)\W+$/;
const POSSIBLE_START = / (?=[\p{Lu}≡]|[(["“]\p{Lu}|\d{1,3}[a-z]?\. \p{Lu}|= \p{Lu}\p{Ll}+ \p{Ll})/gu;
/** What a treatment's name may follow in mid-paragraph: any stop, an announcement, or a heading in capitals. */
const BEFORE_NAME =
  /(?:\p{Ll}{2}\.|\b(?:follows?|below|new|here|proposed|species|combinations?):|\p{Lu}{4}:?|\p{Ll} \d)$/u;
/** A name's first authors, in brackets, of whom the last is cut short. */
const AMONG_AUTHORS = /\(\p{Lu}[\p{L}&. ]*\p{Lu}\p{L}*\.\)$/u;

export function unitsOf(sections: readonly SectionText[]): Unit[] {
  return sections.flatMap(({ value }, section) =>
    sentencesOf(value).map((text, at) => ({ text, section, opens: at === 0, cues: cuesOf(text) })),
  );
}

function sentencesOf(value: string): string[] {
  const text = value.replace(/\s+/g, ' ').trim();
  const sentences: string[] = [];
  let start = 0;
  for (const { index } of text.matchAll(POSSIBLE_START)) {
    if (!isBoundary(text.slice(Math.max(start, index - 40), index), text.slice(index + 1, index + 80))) continue;
    sentences.push(text.slice(start, index));
    start = index + 1;
  }
  return [...sentences, text.slice(start)].filter(Boolean);
}

/** Whether a name, with its authors and figures, goes on past what may look like the end of a sentence. */
function withinName(before: string, after: string): boolean {
  const inBrackets = /\([^()]*$/.test(before) && /^[^()]{0,25}\)/.test(after);
  const beforeBrackets = after.startsWith('(') && /\b(?:sp|spec|nov)\.$/.test(before);
  const beforeEpithet = /\p{Lu}{4}$/u.test(before) && opensWithName(`${before.split(' ').at(-1)} ${after}`);
  const amongAuthors = AMONG_AUTHORS.test(before) && /^\p{Lu}\S*(?:,| &|$)/u.test(after) && !opensWithName(after);
  return inBrackets || beforeBrackets || beforeEpithet || amongAuthors || /\b(?:Figs?|FIGS?)\.$/.test(before);
}

function isBoundary(before: string, after: string): boolean {
  if (NUMBERING.test(before)) return false;
  if (after.startsWith('≡')) return true;
  if (withinName(before, after)) return false;
  if (/\p{Ll}$/u.test(before) && /^\p{Lu}{4}/u.test(after) && opensWithName(after)) return true;
  const opensPart = ORGAN.test(after) || Object.values(PARTS).some((label) => label.test(after));
  if (opensPart && /^\p{Lu}/u.test(after) && /[.\d)]$/.test(before)) return true;
  if (/(?:^|\. )(?:Taxonomy|Taxonomic descriptions?|Results)$/i.test(before)) return true;
  if (BEFORE_NAME.test(before) && opensWithName(after)) {
    return !/\b(?:Syn|cf|incl)\.$/.test(before) && !/^\p{Lu}\./u.test(after);
  }
  return /[.!?][)\]"”’]*$/.test(before) && !ABBREVIATION.test(before);
}
