import type { Raster } from '../scan/raster.ts';
import type { Region } from './detect.ts';
import { free, type Networks } from './networks.ts';
import { cutStrip, proseAmong, STRIP_HEIGHT, stripWidth, type Strip } from './strip.ts';

export interface Character {
  text: string;
  /** Where in the strip the network saw it, which is somewhere within its ink. */
  x: number;
  /** The network's probability for it. */
  confidence: number;
  /** The runner-up, where the network was in doubt. Its text is empty for no character at all. */
  second?: { text: string; confidence: number };
  /** The highest probability of a space between this character and the one before. */
  spaceBefore: number;
}

export interface Recognised {
  strip: Strip;
  characters: Character[];
}

/** The network gives one answer for this many columns of pixels. */
const STEP = 8;
/** The columns of all strips in a batch. The answer for each step has a number for every character, so it is large. */
const BATCH_COLUMNS = 1600;
/** Padding costs as much time as text, so a batch holds strips of nearly one width. */
const MAX_PADDING = 1.15;
const MIN_WIDTH = 64;
/** Above this probability, no other character is worth a thought. */
const SURE = 0.99;

/** Reads each region. The results are in the order of the regions. */
export async function recognise(page: Raster, regions: Region[], networks: Networks): Promise<Recognised[]> {
  const results = new Map<Region, Recognised>();
  const isProse = proseAmong(regions);
  const widthOf = (region: Region): number => stripWidth(region, isProse(region) ? networks.effort.squeeze : 1);
  for (const batch of batchesOf(regions, widthOf)) {
    const strips = batch.map((region) => cutStrip(page, region, widthOf(region)));
    const width = padded(strips[0]!.width);
    const planes = planesOf(strips, width);
    const output = await networks.recognise(planes, [strips.length, 3, STRIP_HEIGHT, width]);
    const size = output.length / strips.length;
    for (const [index, strip] of strips.entries()) {
      const characters = decode(output.subarray(index * size, (index + 1) * size), networks.alphabet);
      results.set(strip.region, { strip, characters });
    }
    free(planes, output);
  }
  return regions.map((region) => results.get(region)!);
}

export function confidenceOf(lines: Recognised[]): number {
  const characters = lines.flatMap((line) => line.characters);
  return characters.reduce((sum, { confidence }) => sum + confidence, 0) / (characters.length || 1);
}

const padded = (width: number): number => Math.max(MIN_WIDTH, Math.ceil(width / STEP) * STEP);

/** The widest of each batch comes first. */
function batchesOf(regions: Region[], widthOf: (region: Region) => number): Region[][] {
  const batches: Region[][] = [];
  for (const region of regions.toSorted((a, b) => widthOf(b) - widthOf(a))) {
    const batch = batches.at(-1);
    const width = batch ? padded(widthOf(batch[0]!)) : Infinity;
    const fits = batch && (batch.length + 1) * width <= BATCH_COLUMNS && width <= MAX_PADDING * padded(widthOf(region));
    if (fits) batch.push(region);
    else batches.push([region]);
  }
  return batches;
}

/** Shades from -1 to 1, and 0 as padding, as in the network's training. */
function planesOf(strips: Strip[], width: number): Float32Array {
  const size = STRIP_HEIGHT * width;
  const planes = new Float32Array(strips.length * 3 * size);
  for (const [index, strip] of strips.entries()) {
    const start = index * 3 * size;
    for (let y = 0; y < STRIP_HEIGHT; y++) {
      for (let x = 0; x < strip.width; x++)
        planes[start + y * width + x] = strip.pixels[y * strip.width + x]! / 127.5 - 1;
    }
    for (const plane of [1, 2]) planes.copyWithin(start + plane * size, start, start + size);
  }
  return planes;
}

/** Greedy CTC decoding: the likeliest answer at each step, with repeats merged. */
function decode(probabilities: Float32Array, alphabet: string[]): Character[] {
  const characters: Character[] = [];
  const space = alphabet.length - 1;
  let [previous, spaceBefore] = [0, 0];
  for (let step = 0; step * alphabet.length < probabilities.length; step++) {
    const row = probabilities.subarray(step * alphabet.length, (step + 1) * alphabet.length);
    const best = likeliest(row);
    const last = characters.at(-1);
    if (best === 0 || best === space) {
      spaceBefore = Math.max(spaceBefore, best === space ? 1 : row[space]!);
    } else if (best === previous && last) {
      if (row[best]! > last.confidence) Object.assign(last, choicesIn(row, best, alphabet));
      last.x += STEP / 2;
    } else {
      characters.push({ ...choicesIn(row, best, alphabet), x: (step + 0.5) * STEP, spaceBefore });
      spaceBefore = 0;
    }
    previous = best;
  }
  return characters;
}

function choicesIn(
  row: Float32Array,
  best: number,
  alphabet: string[],
): Pick<Character, 'text' | 'confidence' | 'second'> {
  const choice = (index: number): { text: string; confidence: number } => ({
    text: alphabet[index]!,
    confidence: row[index]!,
  });
  if (row[best]! >= SURE) return { ...choice(best), second: undefined };
  let second = 0;
  for (let index = 1, { length } = row; index < length; index++)
    if (index !== best && row[index]! > row[second]!) second = index;
  return { ...choice(best), second: choice(second) };
}

/** The probabilities add up to 1, so the search ends at one that is over a half. The space is last, and common. */
function likeliest(row: Float32Array): number {
  const space = row.length - 1;
  let best = row[space]! > row[0]! ? space : 0;
  for (let index = 1, top = row[best]!; index < space && top <= 0.5; index++) {
    if (row[index]! <= top) continue;
    best = index;
    top = row[index]!;
  }
  return best;
}
