import type { Box } from '@pagelake/document';
import { inkPatches } from '../scan/ink.ts';
import { paperShade, resize, type Raster } from '../scan/raster.ts';
import { free, type Network } from './networks.ts';

/** A rectangle around a line of text, in pixels of the page. */
export interface Region {
  x: number;
  y: number;
  length: number;
  height: number;
  /** The direction of reading, in radians clockwise from the horizontal. */
  angle: number;
}

// The model's authors give these with its weights.
const MEAN = [0.485, 0.456, 0.406];
const DEVIATION = [0.229, 0.224, 0.225];
/** Each shade as the network takes it, in each of the three planes. */
const INPUTS = Float32Array.from(
  { length: 3 * 256 },
  (_, at) => ((at % 256) / 255 - MEAN[at >> 8]!) / DEVIATION[at >> 8]!,
);
const TEXT_PROBABILITY = 0.2;
const REGION_PROBABILITY = 0.45;
const UNCLIP_RATIO = 1.4;

/** The network halves its input five times. */
const STRIDE = 32;
/** The network's memory grows with its input, so a page goes through in tiles of this many pixels. */
const TILE_PIXELS = 360_000;
const TILE_WIDTH = 1600;
/** What a tile sees beyond the part that it answers for, so that lines on the seam stay whole. */
const TILE_MARGIN = 32;
/** A tile whose shades differ by less than this is bare paper. */
const BARE = 24;
/** A shorter mark than this many times its height shows no direction of its own. */
const ELONGATED = 2.5;
const MIN_THICKNESS = 2;

/** Finds the lines of text. The network sees the page at `scale`. */
export async function detectRegions(page: Raster, scale: number, detect: Network): Promise<Region[]> {
  const small = await resize(page, scale);
  // Dark where text is likely, so that it can be handled as ink.
  const map: Raster = { ...small, pixels: new Uint8Array(small.pixels.length).fill(255) };
  for (const tile of tilesOf(markedPart(small))) await detectTile(small, tile, detect, map);
  const threshold = Math.floor(255 * (1 - TEXT_PROBABILITY));
  const back = page.width / small.width;
  return inkPatches(map, threshold)
    .flatMap((box) => regionIn(map, threshold, box) ?? [])
    .map(({ x, y, length, height, angle }) => {
      // The network marks only the core of a line.
      const margin = (UNCLIP_RATIO * length * height) / (length + height);
      return { x: x * back, y: y * back, length: (length + margin) * back, height: (height + margin) * back, angle };
    });
}

/** The page without its bare margins. */
function markedPart(page: Raster): Box {
  const { pixels, width, height } = page;
  const paper = paperShade(page);
  let [left, top, right, bottom] = [width, height, 0, 0];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (Math.abs(pixels[y * width + x]! - paper) < BARE / 2) continue;
      if (x < left) left = x;
      if (x >= right) right = x + 1;
      if (y < top) top = y;
      bottom = y + 1;
    }
  }
  return right > 0 ? [left, top, right, bottom] : [0, 0, width, height];
}

function tilesOf([x, y, endX, endY]: Box): Box[] {
  const [width, height] = [endX - x, endY - y];
  const columns = Math.ceil(width / TILE_WIDTH);
  const rows = Math.ceil((height * width) / columns / TILE_PIXELS);
  const edge = (size: number, index: number, count: number): number => Math.round((size * index) / count);
  return Array.from({ length: rows * columns }, (_, index): Box => {
    const [row, column] = [Math.floor(index / columns), index % columns];
    const [left, right] = [edge(width, column, columns), edge(width, column + 1, columns)];
    return [x + left, y + edge(height, row, rows), x + right, y + edge(height, row + 1, rows)];
  });
}

async function detectTile(page: Raster, [left, top, right, bottom]: Box, detect: Network, map: Raster): Promise<void> {
  const [fromX, fromY] = [Math.max(0, left - TILE_MARGIN), Math.max(0, top - TILE_MARGIN)];
  const padded = (size: number): number => Math.ceil(size / STRIDE) * STRIDE;
  const width = padded(Math.min(page.width, right + TILE_MARGIN) - fromX);
  const height = padded(Math.min(page.height, bottom + TILE_MARGIN) - fromY);
  const planes = new Float32Array(3 * width * height);
  let [darkest, lightest] = [255, 0];
  for (let y = 0; y < height; y++) {
    const row = Math.min(page.height - 1, fromY + y) * page.width;
    for (let x = 0; x < width; x++) {
      const shade = page.pixels[row + Math.min(page.width - 1, fromX + x)]!;
      if (shade < darkest) darkest = shade;
      if (shade > lightest) lightest = shade;
      for (let plane = 0; plane < 3; plane++) planes[(plane * height + y) * width + x] = INPUTS[plane * 256 + shade]!;
    }
  }
  if (lightest - darkest < BARE) return;
  const probabilities = await detect(planes, [1, 3, height, width]);
  for (let y = top; y < bottom; y++) {
    for (let x = left; x < right; x++) {
      map.pixels[y * map.width + x] = 255 * (1 - probabilities[(y - fromY) * width + x - fromX]!);
    }
  }
  free(planes, probabilities);
}

/** The rectangle along the main axis of the patch that spans `box`. Null where the network is unsure of it. */
function regionIn(map: Raster, threshold: number, box: Box): Region | null {
  const points = patchSpanning(map, threshold, box);
  const mean = (measure: (x: number, y: number) => number): number =>
    points.reduce((sum, at) => sum + measure(at % map.width, Math.floor(at / map.width)), 0) / points.length;
  if (mean((x, y) => 1 - map.pixels[y * map.width + x]! / 255) < REGION_PROBABILITY) return null;
  const [midX, midY] = [mean((x) => x), mean((_, y) => y)];
  const spread = mean((x, y) => (x - midX) ** 2 - (y - midY) ** 2);
  const axis = Math.atan2(2 * mean((x, y) => (x - midX) * (y - midY)), spread) / 2;
  const along = (angle: number): Region => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    let [start, end, above, below] = [Infinity, -Infinity, Infinity, -Infinity];
    for (const at of points) {
      const x = (at % map.width) + 0.5;
      const y = Math.floor(at / map.width) + 0.5;
      start = Math.min(start, x * cos + y * sin);
      end = Math.max(end, x * cos + y * sin);
      above = Math.min(above, y * cos - x * sin);
      below = Math.max(below, y * cos - x * sin);
    }
    const [u, v] = [(start + end) / 2, (above + below) / 2];
    return { x: u * cos - v * sin, y: u * sin + v * cos, length: end - start, height: below - above, angle };
  };
  const fitted = along(axis);
  const region = fitted.length >= ELONGATED * fitted.height ? fitted : along(0);
  return Math.min(region.length, region.height) < MIN_THICKNESS ? null : region;
}

/** The largest patch within the box: the corners of a slanted line's box hold pieces of its neighbours. */
function patchSpanning({ pixels, width }: Raster, threshold: number, [left, top, right, bottom]: Box): number[] {
  const seen = new Uint8Array((right - left) * (bottom - top));
  let largest: number[] = [];
  for (let seed = left; seed < right; seed++) {
    const patch: number[] = [];
    const reach = (x: number, y: number): void => {
      const index = (y - top) * (right - left) + x - left;
      if (x < left || x >= right || y < top || y >= bottom || seen[index] || pixels[y * width + x]! > threshold) return;
      seen[index] = 1;
      patch.push(y * width + x);
    };
    reach(seed, top);
    for (const at of patch) {
      const [x, y] = [at % width, Math.floor(at / width)];
      for (let dy = -1; dy <= 1; dy++) for (let dx = -1; dx <= 1; dx++) reach(x + dx, y + dy);
    }
    if (patch.length > largest.length) largest = patch;
  }
  return largest;
}
