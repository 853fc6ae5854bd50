import { enclosing, type Line, type Word } from './scan.ts';

const UNSPACED =
  /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\u3000-\u303f\uff01-\uff60]/u;

/** Whether a character is of a script that puts no spaces between words, or is its punctuation. */
export const isUnspaced = (character: string): boolean => character > '\u0dff' && UNSPACED.test(character);

/** In line heights. Chinese and Japanese signs can be half empty. Elsewhere a real space is narrower, and is kept. */
const MAX_GAP = { square: 1.2, other: 0.35 };
const isSquare = (character: string): boolean => character >= '\u2e80' && isUnspaced(character);

/** Tesseract cuts such text into pieces at will. This joins those that no space on the page parts. */
export function withoutFalseSpaces(line: Line): Line {
  const words: Word[] = [];
  for (const word of line.words) {
    const before = words.at(-1);
    const meeting = [before?.text.at(-1) ?? '', word.text[0]!];
    const limit = meeting.every(isSquare) ? MAX_GAP.square : MAX_GAP.other;
    if (before && meeting.some(isUnspaced) && gapBetween(before, word) < limit * line.height) {
      const text = before.text + word.text;
      const confidence = (before.confidence * before.text.length + word.confidence * word.text.length) / text.length;
      words[words.length - 1] = { ...before, text, confidence, box: enclosing([before, word]) };
    } else words.push(word);
  }
  return { ...line, words };
}

/** Along the line, whichever way it runs. */
function gapBetween({ box: a }: Word, { box: b }: Word): number {
  return Math.max(b[0] - a[2], a[0] - b[2], b[1] - a[3], a[1] - b[3]);
}
