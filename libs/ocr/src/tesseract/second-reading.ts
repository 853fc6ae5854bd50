import type { Box } from '@pagelake/document';
import { median } from '@pagelake/layout';
import type { Sheet } from '../scan/ink.ts';
import { blur, type Raster } from '../scan/raster.ts';
import { enclosing, meanConfidence, type Line, type Word } from '../scan/scan.ts';

// On receipts, labels and faxes, Tesseract's page analysis drops whole columns, and its letters fall apart into dots.
// Such a page is read again, smoothed and as one block. Each place then keeps the reading that Tesseract is surer of.

/** Clean print scores above this, and is read once. */
const POOR = 0.88;
/** A page with more characters is dense text, which the page analysis handles well and which takes long to read. */
const MAX_CHARACTERS = 2000;
/** A word that only the second reading has must be this sure, as that reading also makes letters of pictures. */
const CONVINCING = 0.5;
/** Two words are at one place when they share this much of the smaller one's width and height. */
const OVERLAP = { across: 0.3, down: 0.5 };
/** In letter heights: a blur that joins the dots of thermal and dot-matrix print. */
const SMOOTHING = 0.05;

export function needsSecondReading(lines: Line[]): boolean {
  const upright = lines.filter((line) => line.angle === 0);
  return (meanConfidence(upright) ?? 1) < POOR && lengthOf(upright.flatMap((line) => line.words)) <= MAX_CHARACTERS;
}

/** The page blurred, with its print made black: beside a black border, Tesseract takes faded print for paper. */
export async function smoothed({ raster, letterSize }: Sheet, lines: Line[]): Promise<Raster> {
  const { pixels, width, height } = await blur(raster, SMOOTHING * letterSize);
  const darkestIn = ([left, top, right, bottom]: Box): number => {
    let darkest = 254;
    for (let y = top; y < bottom; y++)
      for (let x = left; x < right; x++) darkest = Math.min(darkest, pixels[y * width + x] ?? 254);
    return darkest;
  };
  const ink = median(lines.flatMap((line) => line.words.map(({ box }) => darkestIn(box))));
  return { pixels: pixels.map((shade) => (255 * Math.max(0, shade - ink)) / (255 - ink)), width, height };
}

/** The first reading's lines with the better words of the second, and the words that only the second found. */
export function betterOfBoth(first: Line[], second: Line[]): Line[] {
  const lineOf = new Map([...first, ...second].flatMap((line) => line.words.map((word) => [word, line] as const)));
  const kept = new Map<Line, Word[]>();
  for (const { ours, theirs } of placesOf(first, second)) {
    const home = lineOf.get(ours[0] ?? theirs[0]!)!;
    const chosen =
      ours.length === 0
        ? theirs.filter((word) => word.confidence >= CONVINCING && /[\p{L}\p{N}]/u.test(word.text))
        : theirs;
    const inOneLine = ours.every((word) => lineOf.get(word)!.angle === 0 && sharesRow(word.box, ours[0]!.box));
    const replace = ours.length === 0 || (theirs.length > 0 && inOneLine && worthOf(theirs) > worthOf(ours));
    for (const word of replace ? chosen : ours) {
      const line = replace ? home : lineOf.get(word)!;
      kept.set(line, [...(kept.get(line) ?? []), word]);
    }
  }
  return [...first, ...second].flatMap((line) => {
    const words = kept.get(line)?.sort((a, b) => a.box[0] - b.box[0]);
    if (line.angle !== 0) return first.includes(line) ? [line] : [];
    if (!words) return [];
    const box = enclosing(words);
    const baseline = line.baseline && {
      ...line.baseline,
      y: line.baseline.y + line.baseline.slope * (box[0] - line.box[0]),
    };
    return [{ ...line, words, box, baseline }];
  });
}

/** Groups of words that overlap each other, since the two readings may part the same ink into different words. */
function placesOf(first: Line[], second: Line[]): { ours: Word[]; theirs: Word[] }[] {
  let places = first.flatMap((line) => line.words.map((word) => ({ ours: [word], theirs: [] as Word[] })));
  for (const word of second.flatMap((line) => line.words)) {
    const met = places.filter(({ ours }) => ours.some(({ box }) => overlaps(box, word.box)));
    places = places.filter((place) => !met.includes(place));
    places.push({ ours: met.flatMap(({ ours }) => ours), theirs: [...met.flatMap(({ theirs }) => theirs), word] });
  }
  return places;
}

function sharedShare(a: Box, b: Box, axis: 0 | 1): number {
  const shared = Math.min(a[axis + 2]!, b[axis + 2]!) - Math.max(a[axis], b[axis]);
  return shared / Math.min(a[axis + 2]! - a[axis], b[axis + 2]! - b[axis]);
}

const sharesRow = (a: Box, b: Box): boolean => sharedShare(a, b, 1) >= OVERLAP.down;
const overlaps = (a: Box, b: Box): boolean => sharesRow(a, b) && sharedShare(a, b, 0) >= OVERLAP.across;
const lengthOf = (words: Word[]): number => words.reduce((sum, { text }) => sum + text.length, 0);

/** How many of the characters can be expected to be right. */
const worthOf = (words: Word[]): number => words.reduce((sum, word) => sum + word.text.length * word.confidence, 0);
