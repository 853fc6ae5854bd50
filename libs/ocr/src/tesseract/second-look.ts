import type { Box } from '@pagelake/document';
import { meanConfidence, type Line } from '../scan/scan.ts';
import { inkPatches, inkShare, type Sheet } from '../scan/ink.ts';
import { crop, rotate, stack, type Raster } from '../scan/raster.ts';

// Tesseract's page analysis passes over short words that stand alone, such as page numbers and figures in table cells,
// and reads all sideways text in one direction. Those places are cut out, stacked as lines, and read in one more call.

interface Strip {
  box: Box;
  /** How far its text is turned clockwise. */
  angle: 0 | 90 | 270;
  /** The first reading, where there was one. */
  replaces?: Line;
}

/** In letter heights: from a small digit to a heading's capital. */
const LETTER_HEIGHT = { least: 0.8, most: 3 };
/** Ink around a word, as a share of the area. More means that it is part of a picture. */
const MAX_CLUTTER = 0.01;
const MAX_STRIPS = 80;
const DOUBTFUL = 0.6;
/** Higher than usual, because much of what Tesseract passed over really is no text. */
const CONVINCING = 0.8;

/** The page's lines with what the first reading missed or got the wrong way round. */
export async function secondLook(
  lines: Line[],
  sheet: Sheet,
  read: (image: Raster) => Promise<Line[]>,
): Promise<Line[]> {
  const strips = [...misreadSideways(lines), ...passedOver(lines, sheet)].slice(0, MAX_STRIPS);
  if (strips.length === 0) return lines;
  const cuts = await Promise.all(strips.map(async ({ box, angle }) => rotate(await crop(sheet.raster, box), -angle)));
  const { raster, places } = stack(cuts, Math.ceil(sheet.letterSize), sheet.raster);
  const replaced = new Set<Line | undefined>();
  const found = (await read(raster)).flatMap((line) => {
    const index = places.findIndex((place) => contains(place, line.box));
    const [strip, place] = [strips[index], places[index]];
    const wordy = line.words.some(({ text }) => /\p{N}|\p{L}{2}/u.test(text));
    const needed = strip?.replaces ? DOUBTFUL : CONVINCING;
    if (!strip || !place || !wordy || (meanConfidence([line]) ?? 0) < needed) return [];
    replaced.add(strip.replaces);
    const words = line.words.map((word) => ({ ...word, box: putBack(word.box, place, strip) }));
    // A word of digits has no descenders from which to tell its size.
    const height = strip.angle === 0 ? likelyHeight(strip.box) : line.height;
    return [
      {
        words,
        height,
        box: strip.box,
        angle: strip.angle,
        baseline: strip.angle ? null : { y: strip.box[3], slope: 0 },
      },
    ];
  });
  return [...lines.filter((line) => !replaced.has(line)), ...found];
}

function misreadSideways(lines: Line[]): Strip[] {
  return lines
    .filter((line) => line.angle % 180 !== 0 && (meanConfidence([line]) ?? 0) < DOUBTFUL)
    .map((line) => ({ box: line.box, angle: line.angle === 90 ? 270 : 90, replaces: line }));
}

function passedOver(lines: Line[], { raster, threshold, letterSize }: Sheet): Strip[] {
  const letters = inkPatches(raster, threshold).filter((box) => {
    const [width, height] = [box[2] - box[0], box[3] - box[1]];
    const sized = height >= LETTER_HEIGHT.least * letterSize && height <= LETTER_HEIGHT.most * letterSize;
    return sized && width <= 3 * height && !lines.some((line) => hasRead(line, box, letterSize));
  });
  const words: Box[] = [];
  for (const box of letters.sort((a, b) => a[0] - b[0])) {
    const word = words.findLast(
      (other) => box[0] - other[2] < 1.5 * letterSize && box[1] < other[3] && other[1] < box[3],
    );
    if (word) word.splice(1, 3, Math.min(word[1], box[1]), Math.max(word[2], box[2]), Math.max(word[3], box[3]));
    else words.push(box);
  }
  const inkIn = (box: Box): number => inkShare(raster, threshold, box) * areaOf(box);
  return words
    .filter((box) => inkIn(grown(box, letterSize)) - inkIn(box) <= MAX_CLUTTER * areaOf(grown(box, letterSize)))
    .map((box) => ({ box, angle: 0 }));
}

/** Generous, because Tesseract's word boxes can be off by a letter, which must not be read twice. */
function hasRead(line: Line, letter: Box, letterSize: number): boolean {
  return contains(line.box, letter) && line.words.some((word) => contains(grown(word.box, 3 * letterSize), letter));
}

/** A digit or capital is about three quarters of a line. */
function likelyHeight([, top, , bottom]: Box): number {
  return (bottom - top) / 0.75;
}

/** From the stack to the page. */
function putBack([left, top, right, bottom]: Box, [x, y]: Box, { box, angle }: Strip): Box {
  const [from, to] = [left - x, right - x];
  if (angle === 90) return [box[0], box[1] + from, box[2], box[1] + to];
  if (angle === 270) return [box[0], box[3] - to, box[2], box[3] - from];
  return [box[0] + from, box[1] + top - y, box[0] + to, box[1] + bottom - y];
}

/** Whether the centre of `inner` lies in `outer`. */
function contains(outer: Box, inner: Box): boolean {
  const [x, y] = [(inner[0] + inner[2]) / 2, (inner[1] + inner[3]) / 2];
  return x >= outer[0] && x <= outer[2] && y >= outer[1] && y <= outer[3];
}

function grown([left, top, right, bottom]: Box, letterSize: number): Box {
  const margin = Math.ceil(letterSize / 2);
  return [left - margin, top - margin, right + margin, bottom + margin];
}

function areaOf([left, top, right, bottom]: Box): number {
  return (right - left) * (bottom - top);
}
