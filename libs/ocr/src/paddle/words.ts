import { median, quantile } from '@pagelake/layout/statistics';
import { inkPatches, inkShare, inkThreshold } from '../scan/ink.ts';
import type { Raster } from '../scan/raster.ts';
import { enclosing, type Line, type Word } from '../scan/scan.ts';
import { isUnspaced } from '../scan/scripts.ts';
import type { Turn } from '../scan/survey.ts';
import type { Character, Recognised } from './recognise.ts';
import { englishSpelling } from './spelling.ts';
import { boxOnPage, pointOnPage, STRIP_HEIGHT } from './strip.ts';

// The recogniser gives a line's characters and roughly where they are. The ink of the strip gives the rest: the edges
// of words, the spaces that the recogniser left out, the baseline and the size of the type.

/** As shares of a line's height, from its ascenders to its descenders. */
const TALL_LETTER = 0.77;
const SHORT_LETTER = 0.53;
/** In line heights. A gap as wide as the first is a space; one as wide as the second needs a hint from the network. */
const GAP = { sure: 0.75, likely: 0.2 };
const SPACE_HINT = 0.05;

interface Gap {
  start: number;
  end: number;
}

/** Null for a region in which nothing was read. */
export function lineOf({ strip, characters }: Recognised, english: boolean): Line | null {
  if (characters.length === 0) return null;
  const { ink, threshold } = darkOnLight(strip);
  const { top, baseline, height } = measureType(ink, threshold, characters.map(({ text }) => text).join(''));
  const inked = inkedColumns(ink, threshold, top, baseline);
  const gaps = characters.map((character, index) => widestGap(inked, characters[index - 1]?.x, character.x));
  const starts = characters.flatMap((character, index) =>
    index === 0 || startsWord(characters[index - 1]!, character, (gaps[index]!.end - gaps[index]!.start) / height)
      ? [index]
      : [],
  );
  const bottom = Math.min(STRIP_HEIGHT, top + height);
  const words = starts.map((start, index): Word => {
    const end = starts[index + 1] ?? characters.length;
    const own = characters.slice(start, end);
    const left = start === 0 ? outerEdge(inked, own[0]!.x, -1, height) : gaps[start]!.end;
    const right = gaps[end]?.start ?? outerEdge(inked, own.at(-1)!.x, 1, height);
    const confidence = own.reduce((product, character) => product * character.confidence, 1);
    return {
      text: (english ? englishSpelling(own) : own).map(({ text }) => text).join(''),
      box: boxOnPage(strip, [left, top, Math.max(right, left + 1), bottom]),
      confidence: Math.round(confidence * 1000) / 1000,
    };
  });

  const angle = (((Math.round(strip.region.angle / (Math.PI / 2)) + 4) % 4) * 90) as Turn;
  const box = enclosing(words);
  const slope = Math.tan(strip.region.angle);
  const [x, y] = pointOnPage(strip, 0, baseline);
  return {
    words,
    box,
    angle,
    baseline: angle === 0 ? { y: y + slope * (box[0] - x), slope } : null,
    height: (height * strip.region.height) / STRIP_HEIGHT,
  };
}

function startsWord(before: Character, character: Character, gap: number): boolean {
  if (character.spaceBefore === 1) return true;
  // Their punctuation takes a whole square, and leaves most of it empty.
  if (isUnspaced(before.text) || isUnspaced(character.text)) return gap >= 2 * GAP.sure;
  return gap >= GAP.sure || (gap >= GAP.likely && character.spaceBefore >= SPACE_HINT);
}

/** The strip's upper and lower edges show the ground. */
function darkOnLight(strip: Raster): { ink: Raster; threshold: number } {
  const threshold = inkThreshold(strip);
  if (inkShare(strip, threshold, [0, 0, strip.width, strip.height]) < 0.5) return { ink: strip, threshold };
  const edges = [...strip.pixels.subarray(0, strip.width), ...strip.pixels.subarray(-strip.width)];
  if (median(edges) > threshold) return { ink: strip, threshold };
  return { ink: { ...strip, pixels: strip.pixels.map((shade) => 255 - shade) }, threshold: 254 - threshold };
}

function measureType(ink: Raster, threshold: number, text: string): { top: number; baseline: number; height: number } {
  const middle = STRIP_HEIGHT / 2;
  // Pieces of the lines above and below do not reach the middle, and rules cross the whole strip.
  const letters = inkPatches(ink, threshold).filter(
    ([, top, , bottom]) => top < middle && bottom > middle && bottom - top < STRIP_HEIGHT,
  );
  const [tops, feet] = [letters.map((box) => box[1]), letters.map((box) => box[3])];
  const tall = text.match(/[\p{Lu}\p{N}\p{Lo}bdfhkl]/gu)?.length ?? 0;
  if (letters.length === 0 || !/[\p{L}\p{N}]/u.test(text) || Math.max(...feet) - Math.min(...tops) < STRIP_HEIGHT / 4) {
    // Dotted print and lone signs: take the usual place of type in a region.
    return {
      top: Math.round(0.2 * STRIP_HEIGHT),
      baseline: Math.round(0.75 * STRIP_HEIGHT),
      height: 0.7 * STRIP_HEIGHT,
    };
  }
  if ([...text].filter(isUnspaced).length > text.length / 2) {
    const [top, bottom] = [quantile(tops, 0.1), quantile(feet, 0.9)];
    return { top, baseline: bottom - Math.round(0.1 * (bottom - top)), height: bottom - top };
  }
  const baseline = median(feet);
  // The middle one of the tall letters, which are the highest.
  const top = tall > 0 ? quantile(tops, tall / text.length / 2) : median(tops);
  const height = (baseline - top) / (tall > 0 ? TALL_LETTER : SHORT_LETTER);
  return { top: Math.max(0, Math.round(baseline - TALL_LETTER * height)), baseline, height };
}

function inkedColumns({ pixels, width }: Raster, threshold: number, top: number, bottom: number): Uint8Array {
  const inked = new Uint8Array(width);
  for (let at = Math.round(top) * width; at < Math.round(bottom) * width; at++) {
    if (pixels[at]! <= threshold) inked[at % width] = 1;
  }
  return inked;
}

/** The widest run of bare columns whose middle lies between two characters. Without one, the point between them. */
function widestGap(inked: Uint8Array, from: number | undefined, to: number): Gap {
  if (from === undefined) return { start: 0, end: 0 };
  let widest = { start: (from + to) / 2, end: (from + to) / 2 };
  let start = Math.floor(from);
  while (inked[start] === 0 && inked[start - 1] === 0) start--;
  for (; start < to; start++) {
    let end = start;
    while (inked[end] === 0) end++;
    const middle = (start + end) / 2;
    if (middle >= from && middle <= to && end - start > widest.end - widest.start) widest = { start, end };
    start = end;
  }
  return widest;
}

/** The last ink beyond a line's first or last character, as far as a wide letter could reach. */
function outerEdge(inked: Uint8Array, x: number, direction: 1 | -1, height: number): number {
  let edge = Math.round(x);
  for (let step = 0; step < 0.7 * height; step++) {
    if (inked[Math.round(x) + direction * step]) edge = Math.round(x) + direction * step;
  }
  return direction > 0 ? edge + 1 : edge;
}
