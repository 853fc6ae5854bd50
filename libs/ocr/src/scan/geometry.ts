import type { Box, PageGeometry, TextRun } from '@pagelake/document';
import { median } from '@pagelake/layout/statistics';
import { meanConfidence, type Line, type Scan, type Word } from './scan.ts';
import { withoutFalseSpaces } from './scripts.ts';

/** Ascenders and descenders together span about this much of the type size. */
const INK_PER_EM = 0.92;
/** Tesseract's estimate of a line's height wavers by this share between lines of the same type. */
const SIZE_NOISE = 0.14;
/** Strokes against those of the body text. Capitals alone are some 15% heavier, and one word measures less surely. */
const BOLD = { line: 1.28, word: 1.4 };
const NOISE_CONFIDENCE = 0.4;

/** What a local engine read, as the runs and rules that a text layer would give, on the straightened page. */
export function geometryOf(scan: Scan): PageGeometry {
  const points = 72 / scan.dpi;
  const inPoints = (box: Box): Box => box.map((value) => value * points) as Box;
  const bars = scan.lines.flatMap((line) => line.words.filter((word) => isRule(word, line)));
  const lines = scan.lines
    .map((line) => ({ ...line, words: line.words.filter((word) => !isRule(word, line)) }))
    .filter((line) => !isNoise(line))
    .map(withoutFalseSpaces);
  const heights = steadyHeights(lines);
  const words = lines.flatMap((line) => line.words.map(({ stroke = 0 }) => ({ stroke, height: line.height })));
  const body = { stroke: median(words.map((word) => word.stroke)), height: median(words.map((word) => word.height)) };
  const runs = lines.flatMap((line) => {
    const height = heights.get(line) ?? line.height;
    // Blur thickens small type, so only larger type is expected to differ in proportion.
    const plain = body.stroke * Math.max(1, height / body.height);
    const boldLine = median(line.words.map(({ stroke = 0 }) => stroke)) > BOLD.line * plain;
    return line.words.map((word): TextRun => ({
      text: word.text,
      box: inPoints(typeBox(word.box, line, height)),
      size: (height / INK_PER_EM) * points,
      bold: boldLine || (word.text.length > 2 && (word.stroke ?? 0) > BOLD.word * plain),
      italic: false,
      mono: false,
      angle: line.angle,
      spaceBefore: true,
    }));
  });
  const [width, height] = [scan.width * points, scan.height * points];
  const rules = [...scan.rules, ...bars.map(({ box }) => centreLine(box))].map(inPoints);
  return { source: 'ocr', width, height, runs, rules, figures: [] };
}

/** A cell's border that was too short to be told from a letter. A printed bar would be no taller than its line. */
function isRule({ text, box }: Word, line: Line): boolean {
  return text === '|' && line.angle === 0 && box[3] - box[1] > (1 + SIZE_NOISE) * line.height;
}

function centreLine([left, top, right, bottom]: Box): Box {
  return [(left + right) / 2, top, (left + right) / 2, bottom];
}

/** Tesseract makes stray letters out of pictures and stains. They form no word or number, and it doubts them. */
function isNoise(line: Line): boolean {
  return (
    line.words.every(({ text }) => !/\p{L}{4}|\p{Lo}|\p{N}/u.test(text)) &&
    (meanConfidence([line]) ?? 0) < NOISE_CONFIDENCE
  );
}

/** Gives lines of nearly one height the same, starting from the height that holds most text. */
function steadyHeights(lines: Line[]): Map<Line, number> {
  const heights = new Map<Line, number>();
  let left = lines;
  while (left.length > 0) {
    const usual = median(left.flatMap((line) => line.words.map(() => line.height)));
    for (const line of left) if (Math.abs(line.height - usual) <= SIZE_NOISE * usual) heights.set(line, usual);
    left = left.filter((line) => !heights.has(line));
  }
  return heights;
}

/** A word's box as a text layer would give it: from the font's ascent to its descent, whatever its letters. */
function typeBox([left, top, right, bottom]: Box, line: Line, height: number): Box {
  if (line.angle % 180 !== 0) return [line.box[0], top, line.box[2], bottom];
  if (!line.baseline) return [left, line.box[1], right, line.box[3]];
  const baseline = line.baseline.y + (line.baseline.slope * (line.box[2] - line.box[0])) / 2;
  const em = height / INK_PER_EM;
  return [left, baseline - 0.8 * em, right, baseline + 0.2 * em];
}
