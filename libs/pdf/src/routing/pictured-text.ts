import type { Box } from '@pagelake/document';
import type { PageContent, Raster } from '../engine.ts';
import { countLetters } from './ink.ts';

/** In points. A smaller picture is an icon, a logo or a formula. */
const MIN_SIZE = { width: 120, height: 36 };
/** Under this resolution no letter can be read. Shading and backdrops are often a few stretched pixels. */
const MIN_DPI = 50;
/** A picture that lies wholly within this share of the page's top or foot is a letterhead. */
const MARGIN = 0.14;
/** With more of the text layer's characters on it, a picture is a backdrop or has been through OCR. */
const MAX_COVERING_CHARACTERS = 20;
/** In points: producers cut a picture into strips that meet this closely. */
const SEAM = 1;
/** A logo with its slogan has fewer letters. */
const MIN_LETTERS = 40;
/** Text stands on a ground of one shade, give or take this many levels. A photograph has none. */
const GROUND = { spread: 12, share: 0.4 };

/** The pictures that could hold text, judged by their place and size alone. In points. */
export function picturesWorthALook({ pictures, geometry: { width, height, runs } }: PageContent): Box[] {
  const boxes = pictures.filter(({ dpi }) => dpi >= MIN_DPI).map(({ box }) => box);
  const covering = ([left, top, right, bottom]: Box): number =>
    runs.reduce((sum, { box, text }) => {
      const [x, y] = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
      return x > left && x < right && y > top && y < bottom ? sum + text.length : sum;
    }, 0);
  const open = joinStrips(boxes)
    .map(([l, t, r, b]): Box => [Math.max(0, l), Math.max(0, t), Math.min(width, r), Math.min(height, b)])
    .filter(([left, top, right, bottom]) => right - left >= MIN_SIZE.width && bottom - top >= MIN_SIZE.height)
    .filter((box) => box[3] > MARGIN * height && box[1] < (1 - MARGIN) * height)
    .filter((box) => covering(box) <= MAX_COVERING_CHARACTERS);
  // A shadow or a frame is a picture around another, and what they show must be read once.
  return open.filter(
    (box, index) => !open.some((other, at) => at !== index && holds(other, box) && (at < index || !holds(box, other))),
  );
}

const holds = (outer: Box, inner: Box): boolean =>
  [0, 1].every((axis) => outer[axis]! <= inner[axis]! + SEAM && outer[axis + 2]! >= inner[axis + 2]! - SEAM);

function joinStrips(boxes: Box[]): Box[] {
  const joined: Box[] = [];
  const near = (a: number, b: number): boolean => Math.abs(a - b) <= SEAM;
  for (const box of boxes.toSorted((a, b) => a[1] - b[1])) {
    const above = joined.findLast(
      (other) => near(other[3], box[1]) && near(other[0], box[0]) && near(other[2], box[2]),
    );
    if (above) above[3] = box[3];
    else joined.push([...box]);
  }
  return joined;
}

/** Whether a grey picture, at about 100 dpi, shows rows of letters on a plain ground. */
export function showsText(picture: Raster): boolean {
  const counts = new Uint32Array(256);
  const { pixels } = picture;
  for (let at = 0; at < pixels.length; at++) counts[pixels[at]!]!++;
  const ground = counts.indexOf(Math.max(...counts));
  const plain = counts
    .subarray(Math.max(0, ground - GROUND.spread), ground + GROUND.spread + 1)
    .reduce((a, b) => a + b);
  return plain >= GROUND.share * pixels.length && countLetters(picture, []) >= MIN_LETTERS;
}
