import type { Box } from '@pagelake/document';
import type { Zone } from './annotated.ts';
import { axisOf, middlesOf, type DrawnWord } from './drawn-word.ts';

/** In ems above the baseline. Strikes lie at about 0.3, underlines below 0, and overlines above 0.7. */
const HEIGHT = { least: 0.14, most: 0.5 };
/** In ems. A thicker line is a bar behind the text. */
const THICKEST = 0.25;
/** In ems: how far a strike runs past its text, over a space or by hand. Table rules and grid lines run further. */
const OVERHANG = 1;
/** A strike runs over tabs too, but this share of it lies on text. */
const LEAST_ON_TEXT = 0.25;
/** In points. TeX strikes each word and each space by itself, and such pieces meet this closely. */
const SEAM = 0.6;
/** In points. A line that ends this close to one across it is the side of a box. */
const CORNER = 1.5;

interface Stroke {
  level: number;
  start: number;
  end: number;
  thickness: number;
  pieces: Box[];
  crossed: DrawnWord[];
}

/** The lines that run along an axis, with those that carry each other on made one, ordered by their level. */
function strokesOf(rules: readonly Box[], axis: 0 | 1): Stroke[] {
  const pieces = rules
    .map((box): Stroke => {
      const [near, far] = [box[1 - axis]!, box[3 - axis]!];
      const [start, end] = [box[axis], box[axis + 2]!];
      return { level: (near + far) / 2, start, end, thickness: far - near, pieces: [box], crossed: [] };
    })
    .filter(({ start, end, thickness }) => end - start > thickness)
    .sort((a, b) => Math.round(a.level / SEAM) - Math.round(b.level / SEAM) || a.start - b.start);
  const strokes: Stroke[] = [];
  for (const piece of pieces) {
    const last = strokes.at(-1);
    if (
      last &&
      Math.abs(piece.level - last.level) < SEAM &&
      piece.start >= last.start &&
      piece.start <= last.end + SEAM
    ) {
      last.end = Math.max(last.end, piece.end);
      last.pieces.push(...piece.pieces);
    } else strokes.push(piece);
  }
  return strokes.sort((a, b) => a.level - b.level);
}

function firstFrom(strokes: readonly Stroke[], level: number): number {
  let [low, high] = [0, strokes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (strokes[middle]!.level < level) low = middle + 1;
    else high = middle;
  }
  return low;
}

function noteCrossings(word: DrawnWord, strokes: readonly Stroke[]): void {
  const { angle, size, box } = word.run;
  const axis = axisOf(word.run);
  const up = angle === 0 || angle === 270 ? -size : size;
  const low = word.baseline + up * (up > 0 ? HEIGHT.least : HEIGHT.most);
  const high = word.baseline + up * (up > 0 ? HEIGHT.most : HEIGHT.least);
  for (let at = firstFrom(strokes, low); at < strokes.length && strokes[at]!.level <= high; at++) {
    const { start, end, thickness, crossed } = strokes[at]!;
    if (end < box[axis] || start > box[axis + 2]! || thickness > THICKEST * size) continue;
    if (middlesOf(word).some((middle) => middle >= start && middle <= end)) crossed.push(word);
  }
}

/** Whether a line begins and ends with the text that it crosses. */
function fitsText({ start, end, crossed }: Stroke, axis: 0 | 1): boolean {
  if (!crossed.some(({ run }) => /[\p{L}\p{N}]/u.test(run.text))) return false;
  let [first, last, size, onText] = [Infinity, -Infinity, 0, 0];
  for (const { run } of crossed) {
    first = Math.min(first, run.box[axis]);
    last = Math.max(last, run.box[axis + 2]!);
    size = Math.max(size, run.size);
    onText += run.box[axis + 2]! - run.box[axis];
  }
  return Math.max(first - start, end - last) <= OVERHANG * size && onText >= LEAST_ON_TEXT * (end - start);
}

/** In a tight cell a strike ends close to the border too, but closer still to the edge of its text. */
function hasCorner({ level, start, end, crossed }: Stroke, across: readonly Stroke[], axis: 0 | 1): boolean {
  const edges = crossed.flatMap(({ run }) => [run.box[axis], run.box[axis + 2]!]);
  const meets = (tip: number, other: Stroke): boolean => {
    const distance = Math.abs(other.level - tip);
    return distance < CORNER && (distance < SEAM || edges.every((edge) => Math.abs(edge - tip) >= distance));
  };
  return across.some(
    (other) => other.start - CORNER < level && level < other.end + CORNER && (meets(start, other) || meets(end, other)),
  );
}

/** Finds the lines that cross text out. Gives the zones that they strike, and the lines themselves. */
export function findStrikes(words: readonly DrawnWord[], lines: Box[]): { zones: Zone[]; strikes: Set<Box> } {
  const zones: Zone[] = [];
  const strikes = new Set<Box>();
  if (lines.length === 0) return { zones, strikes };
  const strokes = [strokesOf(lines, 0), strokesOf(lines, 1)] as const;
  for (const word of words) {
    if (!word.style.invisible && !word.style.oblique) noteCrossings(word, strokes[axisOf(word.run)]);
  }
  for (const axis of [0, 1] as const) {
    for (const stroke of strokes[axis]) {
      if (!fitsText(stroke, axis) || hasCorner(stroke, strokes[1 - axis]!, axis)) continue;
      for (const piece of stroke.pieces) strikes.add(piece);
      for (const { run } of stroke.crossed) {
        const box: Box = [...run.box];
        box[axis] = Math.max(box[axis], stroke.start);
        box[axis + 2] = Math.min(box[axis + 2]!, stroke.end);
        zones.push({ box, marks: { struck: true } });
      }
    }
  }
  return { zones, strikes };
}
