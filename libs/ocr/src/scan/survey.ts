import type { Box } from '@pagelake/document';
import { median } from '@pagelake/layout/statistics';
import { inkPatches, inkThreshold } from './ink.ts';
import type { Raster } from './raster.ts';

export type Turn = 0 | 90 | 180 | 270;

/** What the shapes of the ink say about a page, in a few hundredths of the time that reading it takes. */
export interface Survey {
  /** The clockwise turn that most likely sets the text upright. */
  turn: Turn;
  /** Whether the letters leave no doubt about `turn`. */
  sure: boolean;
  /** Degrees clockwise by which the lines are off the horizontal or the vertical. */
  tilt: number;
  /** The median height of a letter in pixels. Null for a page with too few letters to tell. */
  letterSize: number | null;
  /** The patch with most letters, for a trial reading. */
  sample: Box;
}

interface Letter {
  x: number;
  y: number;
  width: number;
  height: number;
}

type Pair = [Letter, Letter];

/** Larger marks are pictures. */
const MAX_LETTER_PIXELS = 400;
const MIN_PAIRS = 12;
/** More letters tell nothing new. */
const MAX_LETTERS = 20_000;
const MAX_TILT = 45;
/** Fewer letters line up by chance, or along the edge of a picture. */
const MIN_PAIRS_FOR_TILT = 30;
/** A tilt must line the letters up this much better than none, or it is chance. */
const TILT_GAIN = 1.15;
/** Standard deviations by which feet must align more often than heads. */
const SURE_LEAD = 5;
/** About ten lines, in letter sizes. */
const SAMPLE_SIDE = 28;
/** Less than this moves the end of a line by a third of a letter, and is not worth the blur. */
const MIN_TILT = 0.2;
/** The median letter of 10 or 11 point type, and the range outside which a stated resolution cannot be right. */
const LETTER_POINTS = { usual: 5.5, least: 2, most: 24 };
const FALLBACK_DPI = 200;

export function surveyPage(raster: Raster): Survey {
  const { pairs, size } = neighbours(findLetters(raster));
  const sample: Box =
    pairs.length > 0 ? busiestPatch(pairs, size * SAMPLE_SIDE, raster) : [0, 0, raster.width, raster.height];
  if (pairs.length < MIN_PAIRS) return { turn: 0, sure: false, tilt: 0, letterSize: null, sample };
  // A letter's nearest neighbour is in its own word.
  const level = pairs.filter(([a, b]) => Math.abs(a.x - b.x) >= Math.abs(a.y - b.y));
  const sideways = level.length < pairs.length / 2;
  const along = sideways
    ? pairs.map(([a, b]): Pair => [turned(a), turned(b)]).filter(([a, b]) => Math.abs(a.x - b.x) > Math.abs(a.y - b.y))
    : level;
  const tilt = along.length < MIN_PAIRS_FOR_TILT ? 0 : findTilt(along, size);
  const lead = baselineLead(along, tilt, size);
  const turn = ((sideways ? 90 : 0) + (lead < 0 ? 180 : 0)) as Turn;
  const letterSize = median(along.map(([letter]) => letter.height));
  return { turn, sure: Math.abs(lead) >= SURE_LEAD, tilt: Math.abs(tilt) < MIN_TILT ? 0 : tilt, letterSize, sample };
}

/** Cameras and screenshots state 72 dpi or nothing, whatever they show. The size of the letters is the better guide. */
export function resolutionOf(stated: number | null, { letterSize }: Survey): number {
  if (!letterSize) return stated || FALLBACK_DPI;
  const points = stated ? (letterSize * 72) / stated : 0;
  const credible = stated && points >= LETTER_POINTS.least && points <= LETTER_POINTS.most;
  return credible ? stated : (letterSize * 72) / LETTER_POINTS.usual;
}

function findLetters(raster: Raster): Letter[] {
  const letters: Letter[] = [];
  for (const [left, top, right, bottom] of inkPatches(raster, inkThreshold(raster))) {
    const [width, height] = [right - left, bottom - top];
    if (Math.max(width, height) > MAX_LETTER_PIXELS) continue;
    if (letters.push({ x: left + width / 2, y: top + height / 2, width, height }) === MAX_LETTERS) break;
  }
  return letters;
}

/** Each letter with its nearest neighbour of like size. Specks, and marks that stand alone, drop out. */
function neighbours(marks: Letter[]): { pairs: Pair[]; size: number } {
  const extent = ({ width, height }: Letter): number => Math.max(width, height);
  const size = selfWeightedMedian(marks.map(extent));
  const letters = marks.filter((mark) => extent(mark) >= size / 2);
  const reach = 2 * size;
  const cells = Map.groupBy(letters, ({ x, y }) => cellOf(x, y, reach));
  const pairs: Pair[] = [];
  for (const letter of letters) {
    let nearest: Letter | undefined;
    let least = reach ** 2;
    for (const dx of [-reach, 0, reach]) {
      for (const dy of [-reach, 0, reach]) {
        for (const other of cells.get(cellOf(letter.x + dx, letter.y + dy, reach)) ?? []) {
          const distance = (other.x - letter.x) ** 2 + (other.y - letter.y) ** 2;
          const alike = extent(other) < 2 * extent(letter) && extent(letter) < 2 * extent(other);
          if (other !== letter && alike && distance < least) [nearest, least] = [other, distance];
        }
      }
    }
    if (nearest) pairs.push([letter, nearest]);
  }
  return { pairs, size };
}

/** The median when each value counts as much as it is large, so that many small ones do not outvote the rest. */
function selfWeightedMedian(values: number[]): number {
  let left = values.reduce((sum, value) => sum + value, 0) / 2;
  return (
    Float64Array.from(values)
      .sort()
      .find((value) => (left -= value) <= 0) ?? 0
  );
}

function cellOf(x: number, y: number, side: number): number {
  return Math.floor(y / side) * 0x10000 + Math.floor(x / side);
}

/** The letter as it lies once the page is turned a quarter clockwise. */
function turned({ x, y, width, height }: Letter): Letter {
  return { x: -y, y: x, width: height, height: width };
}

/** The angle at which the letters fall into the fewest, fullest rows. */
function findTilt(pairs: Pair[], size: number): number {
  const rowHeight = size / 3;
  const radius = pairs.reduce((most, [{ x, y }]) => Math.max(most, Math.hypot(x, y)), 0);
  const rows = new Float32Array(Math.ceil((2 * radius) / rowHeight) + 3);
  const sharpness = (degrees: number): number => {
    const [sin, cos] = [Math.sin((degrees * Math.PI) / 180), Math.cos((degrees * Math.PI) / 180)];
    rows.fill(0);
    for (const pair of pairs) {
      const place = (pair[0].y * cos - pair[0].x * sin + radius) / rowHeight;
      const row = Math.floor(place);
      rows[row]! += 1 - (place - row);
      rows[row + 1]! += place - row;
    }
    let sum = 0;
    for (let row = 2; row < rows.length; row++) sum += (rows[row]! - rows[row - 2]!) ** 2;
    return sum;
  };
  const search = (centre: number, span: number, step: number): { tilt: number; score: number } => {
    let best = { tilt: centre, score: 0 };
    for (let tilt = centre - span; tilt <= centre + span; tilt += step) {
      const score = sharpness(tilt);
      if (score > best.score) best = { tilt, score };
    }
    return best;
  };
  const { tilt, score } = search(search(0, MAX_TILT, 0.5).tilt, 0.5, 1 / 32);
  return score > TILT_GAIN * sharpness(0) ? tilt : 0;
}

/**
 * Latin letters stand on one line and rise to different heights, so neighbours share their feet more often than
 * their heads. The lead of feet over heads is in standard deviations, and negative for a page that is upside down.
 */
function baselineLead(pairs: Pair[], tilt: number, size: number): number {
  const slope = Math.tan((tilt * Math.PI) / 180);
  let feet = 0;
  let heads = 0;
  for (const [a, b] of pairs) {
    const taller = (b.height - a.height) / 2;
    if (Math.abs(taller) < size / 10) continue;
    const lower = b.y - a.y - slope * (b.x - a.x);
    if (Math.abs(lower + taller) < Math.abs(taller) / 2) feet++;
    else if (Math.abs(lower - taller) < Math.abs(taller) / 2) heads++;
  }
  return (feet - heads) / Math.sqrt(feet + heads || 1);
}

function busiestPatch(pairs: Pair[], side: number, { width, height }: Raster): Box {
  const patches = [...Map.groupBy(pairs, ([{ x, y }]) => cellOf(x, y, side)).values()];
  const busiest = patches.reduce((most, patch) => (patch.length > most.length ? patch : most));
  const left = Math.max(0, Math.round(median(busiest.map(([{ x }]) => x)) - side / 2));
  const top = Math.max(0, Math.round(median(busiest.map(([{ y }]) => y)) - side / 2));
  return [left, top, Math.min(width, left + side), Math.min(height, top + side)];
}
