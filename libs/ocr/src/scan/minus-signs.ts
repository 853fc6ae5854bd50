import type { Box } from '@pagelake/document';
import { inkPatches, type Sheet } from './ink.ts';
import type { Raster } from './raster.ts';
import type { Line, Word } from './scan.ts';

/** A figure, after whatever an engine may have made of its sign. */
const FIGURE = /^([~=_—–―一“"'‘`«*+]{0,2})(\p{Sc}?[.,]?\d.*)$/u;
// In heights of the figure's first character.
const SIGN_LENGTH = { least: 0.28, most: 1.1 };
const MAX_THICKNESS = 0.25;
const MAX_GAP = 0.55;
/** A dash with ink closer than this on its left joins two things, or is part of a dashed line. */
const ROOM_BEFORE = 0.7;
/** From the top of a digit. A minus sign is at about half its height, an underscore at its foot. */
const LEVEL = { least: 0.35, most: 0.78 };

/** Gives back the minus signs that are in the ink but not in the text: engines take a short dash for dirt. */
export function withMinusSigns(lines: Line[], sheet: Sheet): Line[] {
  return lines.map((line) => ({
    ...line,
    words: line.words.map((word, index) => {
      const figure = line.angle === 0 ? FIGURE.exec(word.text)?.[2] : undefined;
      const sign = figure === undefined ? null : signBefore(word, line, sheet);
      const before = line.words[index - 1];
      if (!sign || (before && before.box[2] > sign[0] && /[-−–—]$/.test(before.text))) return word;
      return { ...word, text: `-${figure}`, box: word.box.with(0, Math.min(word.box[0], sign[0])) as Box };
    }),
  }));
}

function signBefore({ box }: Word, { height }: Line, { raster, threshold }: Sheet): Box | null {
  // The word's box may or may not take in the sign.
  const [x, y] = [Math.max(0, Math.round(box[0] - 2 * height)), Math.max(0, box[1] - 1)];
  const area: Box = [
    x,
    y,
    Math.min(raster.width, Math.round(box[0] + 2 * height)),
    Math.min(raster.height, box[3] + 1),
  ];
  const marks = inkPatches(cut(raster, area), threshold)
    .map(([left, top, right, bottom]): Box => [left + x, top + y, right + x, bottom + y])
    .sort((a, b) => a[0] - b[0]);
  const first = marks.findIndex((mark) => (mark[0] + mark[2]) / 2 > box[0] && mark[3] - mark[1] > height / 2);
  const [other, sign, digit] = [marks[first - 2], marks[first - 1], marks[first]];
  if (!sign || !digit) return null;
  const size = digit[3] - digit[1];
  const [length, thickness] = [(sign[2] - sign[0]) / size, (sign[3] - sign[1]) / size];
  const level = ((sign[1] + sign[3]) / 2 - digit[1]) / size;
  const isDash = length >= SIGN_LENGTH.least && length <= SIGN_LENGTH.most;
  const isThin = thickness <= Math.min(MAX_THICKNESS, length / 1.8);
  const isPlaced = level >= LEVEL.least && level <= LEVEL.most && digit[0] - sign[2] <= MAX_GAP * size;
  const standsAlone = !other || sign[0] - other[2] >= ROOM_BEFORE * size;
  return isDash && isThin && isPlaced && standsAlone && sign[2] <= digit[0] + 1 ? sign : null;
}

function cut({ pixels, width }: Raster, [left, top, right, bottom]: Box): Raster {
  const size = { width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
  const part = new Uint8Array(size.width * size.height);
  for (let y = 0; y < size.height; y++) {
    part.set(pixels.subarray((top + y) * width + left, (top + y) * width + right), y * size.width);
  }
  return { pixels: part, ...size };
}
