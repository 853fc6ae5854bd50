import { isEnglishWord } from '@pagelake/layout/dictionary';
import type { Character, Recognised } from './recognise.ts';

// The recogniser has no dictionary, so in worn type it takes c for e or a zero for an O, though with doubt.

/** Letters, and the digits that look like them, between punctuation. A figure or a code never matches. */
const WORD = /^\p{P}*(\p{L}[\p{L}01]*\p{L})\p{P}*$/u;
/** Nearly any shorter run of letters is some word. */
const MIN_LENGTH = 3;
/** The share of a page's longer words that must be English for the dictionary to apply. */
const ENGLISH_SHARE = 0.5;
/** Another spelling must be this likely, against the one that was read. */
const MIN_ODDS = 0.01;
const MAX_DOUBTS = 4;

const isKnown = (word: string): boolean => isEnglishWord(word.toLowerCase());

export function isEnglish(lines: Recognised[]): boolean {
  const text = lines.map(({ characters }) =>
    characters.map((one) => (one.spaceBefore === 1 ? ' ' : '') + one.text).join(''),
  );
  const words = text.join(' ').match(/\p{L}{4,}/gu) ?? [];
  return words.filter(isKnown).length > ENGLISH_SHARE * words.length;
}

/** A word as it was read or, if that is no English word, the likeliest one that the network's second choices spell. */
export function englishSpelling(characters: Character[]): Character[] {
  const coreOf = (word: Character[]): string => WORD.exec(word.map(({ text }) => text).join(''))?.[1] ?? '';
  const core = coreOf(characters);
  if (core.length < MIN_LENGTH || isKnown(core)) return characters;
  const doubts = characters.filter(({ text, second }) => second && core.includes(text)).slice(0, MAX_DOUBTS);
  let best = { word: characters, odds: MIN_ODDS };
  for (let choice = 1; choice < 2 ** doubts.length; choice++) {
    const changed = doubts.filter((_, index) => choice & (1 << index));
    const odds = changed.reduce((product, one) => (product * one.second!.confidence) / one.confidence, 1);
    const word = characters.map((one) => (changed.includes(one) ? { ...one, ...one.second } : one));
    if (odds > best.odds && coreOf(word).length >= MIN_LENGTH && isKnown(coreOf(word))) best = { word, odds };
  }
  return best.word;
}
