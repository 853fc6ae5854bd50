import { turnedRound } from '@pagelake/layout/bidi';
import type { DrawnWord } from './drawn-word.ts';

export interface PlacedGlyph {
  text: string;
  start: number;
  end: number;
}

const RIGHT_TO_LEFT = /[\u0590-\u065f\u066d-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const MARK = /^\p{M}+$/u;

export function isRightToLeft(text: string): boolean {
  return text.charCodeAt(0) >= 0x590 && RIGHT_TO_LEFT.test(text);
}

/**
 * Puts a word's glyphs into logical order by where they stand, since producers draw them in either order.
 * `ascending` says that the word's left end has the lower coordinate.
 */
export function logicalText(glyphs: PlacedGlyph[], ascending: boolean): string {
  const middle = (glyph: PlacedGlyph): number => (glyph.start + glyph.end) / 2;
  const letters = glyphs.filter((glyph) => !MARK.test(glyph.text));
  if (letters.length === 0) return glyphs.map((glyph) => glyph.text).join('');
  for (const mark of glyphs.filter((glyph) => MARK.test(glyph.text))) {
    const distance = (letter: PlacedGlyph): number => Math.abs(middle(letter) - middle(mark));
    letters.reduce((best, letter) => (distance(letter) < distance(best) ? letter : best)).text += mark.text;
  }
  const fromRight = letters.sort((a, b) => (middle(b) - middle(a)) * (ascending ? 1 : -1)).map((glyph) => glyph.text);

  let result = '';
  let stretch = '';
  for (const text of fromRight) {
    if (RIGHT_TO_LEFT.test(text)) {
      result += turnedRound(stretch) + text;
      stretch = '';
    } else stretch = text + stretch;
  }
  return result + turnedRound(stretch);
}

/** The characters of a text with their `edges`. A surrogate pair is one. */
export function glyphsOf(text: string, edges: readonly number[]): PlacedGlyph[] {
  return [...text.matchAll(/[^]/gu)].map(({ 0: text, index }) => ({
    text,
    start: edges[2 * index]!,
    end: edges[2 * index + 1]!,
  }));
}

/** Puts the characters of a left-to-right word in the order in which they stand. */
export function sortByPlace(word: DrawnWord): void {
  const { run, edges, style } = word;
  if (!edges || style.oblique || /[\p{M}\p{Sk}]/u.test(run.text)) return;
  const glyphs = glyphsOf(run.text, edges).sort((a, b) => (a.start - b.start) * (run.angle < 180 ? 1 : -1));
  run.text = glyphs.map(({ text }) => text).join('');
  word.edges = glyphs.flatMap(({ text, start, end }) => text.split('').flatMap(() => [start, end]));
}
