import { cuesOf, opensWithName, ORGAN, PARTS } from './cues.ts';

export interface SectionText {
  value: string;
  kind: string;
}

/** About a sentence. Working on these, not on paragraphs, makes it matter little where paragraphs were cut. */
export interface Unit {
  text: string;
  /** The index of its section. */
  section: number;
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

export function unitsOf(sections: readonly SectionText[]): Unit[] {
  return sections.flatMap(({ value }, section) =>
    sentencesOf(value).map((text) => ({ text, section, cues: cuesOf(text) })),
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

function isBoundary(before: string, after: string): boolean {
  if (NUMBERING.test(before)) return false;
  if (after.startsWith('≡')) return true;
  const opensPart = ORGAN.test(after) || Object.values(PARTS).some((label) => label.test(after));
  if (opensPart && /^\p{Lu}/u.test(after) && /[.\d)]$/.test(before)) return true;
  if (/(?:^|\. )(?:Taxonomy|Taxonomic descriptions?|Results)$/i.test(before)) return true;
  if (after.startsWith('(') && /\b(?:sp|spec|nov)\.$/.test(before)) return false;
  if (BEFORE_NAME.test(before) && opensWithName(after)) {
    return !/\b(?:Syn|cf|incl)\.$/.test(before) && !/^\p{Lu}\./u.test(after);
  }
  return /[.!?][)\]"”’]*$/.test(before) && !ABBREVIATION.test(before);
}
