import { inOrdinaryCase } from './binomials.ts';
import type { Unit } from './units.ts';

const TOKEN = /\p{L}+|\d+|[^\s\p{L}\d]/gu;
/** The shape of this many opening tokens tells a name from a reference or a sentence. */
const OPENING = 7;

/** Single words, word endings and shapes. No feature holds two words, so a model holds no text. */
export function featuresOf({ text, cues }: Unit): string[] {
  const tokens = inOrdinaryCase(text).normalize('NFKC').match(TOKEN) ?? [];
  const shapes = tokens.map(shapeOf);
  const features = new Set([`n:${Math.round(Math.log2(tokens.length + 1) * 1.5)}`, `end:${shapes.slice(-2).join('')}`]);
  for (const [index, holds] of cues.entries()) if (holds) features.add(`cue:${index}`);

  let words = 0;
  for (const [at, token] of tokens.entries()) {
    if (at < OPENING) features.add(`open:${shapes.slice(0, at + 1).join('')}`);
    features.add(`s:${shapes.slice(at, at + 3).join('')}`);
    if (/^\d/.test(token)) continue;
    const word = token.toLowerCase();
    features.add(`w:${word}`);
    if (!/^\p{L}/u.test(token)) continue;
    if (word.length > 4) features.add(`-${word.slice(-3)}`);
    if (word.length > 6) features.add(`${word.slice(0, 5)}-`);
    if (words < 3) features.add(`${words}:${word.slice(0, 7)}`).add(`${words}-${shapes[at]}${word.slice(-2)}`);
    words++;
  }
  return [...features];
}

function shapeOf(token: string): string {
  if (/^\d/.test(token)) return /^(?:1[789]|20)\d\d$/.test(token) ? 'Y' : '0';
  if (/^\p{Ll}/u.test(token)) return token.length > 3 ? 'a' : 'b';
  if (/^\p{Lu}/u.test(token)) return token.length === 1 ? 'I' : /\p{Ll}/u.test(token) ? 'A' : 'C';
  return /[-–—−]/.test(token) ? '-' : token;
}
