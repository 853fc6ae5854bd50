import sharp, { type Sharp } from 'sharp';
import type { Box } from '@pagelake/document';

/** Grey pixels, a byte each, row by row. */
export interface Raster {
  pixels: Uint8Array;
  width: number;
  height: number;
}

/** Tesseract needs some 20 bytes a pixel and keeps coordinates in 16 bits. */
const MAX_PIXELS = 40e6;
const MAX_EDGE = 20_000;

/** The image in grey on white, shrunk if Tesseract could not hold it. `scale` is its size against the original's. */
export async function decodeRaster(image: Buffer): Promise<{ raster: Raster; scale: number }> {
  const source = sharp(image, { failOn: 'none' }).autoOrient();
  const { width, height } = (await source.metadata()).autoOrient;
  const scale = Math.min(1, largestScale({ width, height }));
  if (scale < 1) source.resize({ width: Math.max(1, Math.round(width * scale)) });
  return { raster: await toRaster(source.flatten({ background: 'white' })), scale };
}

export function largestScale({ width, height }: { width: number; height: number }): number {
  return Math.min(Math.sqrt(MAX_PIXELS / (width * height)), MAX_EDGE / Math.max(width, height));
}

export async function resize(raster: Raster, scale: number): Promise<Raster> {
  if (scale === 1) return raster;
  return toRaster(open(raster).resize({ width: Math.max(1, Math.round(raster.width * scale)) }));
}

/** A small raster drawn smoothly over the whole of a larger size. */
export function stretch(raster: Raster, { width, height }: { width: number; height: number }): Promise<Raster> {
  return toRaster(open(raster).resize({ width, height, fit: 'fill', kernel: 'linear' }));
}

/** Turns clockwise about the centre, on a canvas that grows to hold the corners. */
export async function rotate(raster: Raster, degrees: number): Promise<Raster> {
  if (degrees === 0) return raster;
  const paper = paperShade(raster);
  return toRaster(open(raster).rotate(degrees, { background: { r: paper, g: paper, b: paper } }));
}

/** A Gaussian blur. `sigma` is in pixels. */
export function blur(raster: Raster, sigma: number): Promise<Raster> {
  return toRaster(open(raster).blur({ sigma: Math.max(0.3, sigma), precision: 'float', minAmplitude: 0.05 }));
}

export function crop(raster: Raster, [left, top, right, bottom]: Box): Promise<Raster> {
  return toRaster(open(raster).extract({ left, top, width: right - left, height: bottom - top }));
}

/** A copy in which each box has the shade that lies just left of it. */
export function erase(raster: Raster, boxes: Box[]): Raster {
  if (boxes.length === 0) return raster;
  const pixels = new Uint8Array(raster.pixels);
  for (const [left, top, right, bottom] of boxes) {
    for (let row = top * raster.width; row < bottom * raster.width; row += raster.width) {
      pixels.fill(pixels[row + left - 1] ?? 255, row + Math.max(0, left), row + Math.min(raster.width, right));
    }
  }
  return { ...raster, pixels };
}

/** The cuts one under the other on the paper of `page`, and where each came to lie. */
export function stack(cuts: Raster[], gap: number, page: Raster): { raster: Raster; places: Box[] } {
  const width = Math.max(...cuts.map((cut) => cut.width)) + 2 * gap;
  const height = cuts.reduce((sum, cut) => sum + cut.height + gap, gap);
  const pixels = new Uint8Array(width * height).fill(paperShade(page));
  let top = gap;
  const places = cuts.map((cut): Box => {
    for (let y = 0; y < cut.height; y++) {
      pixels.set(cut.pixels.subarray(y * cut.width, (y + 1) * cut.width), (top + y) * width + gap);
    }
    const place: Box = [gap, top, gap + cut.width, top + cut.height];
    top += cut.height + gap;
    return place;
  });
  return { raster: { pixels, width, height }, places };
}

/** PGM costs nothing to write or read. */
export function toPgm({ pixels, width, height }: Raster): Buffer {
  return Buffer.concat([Buffer.from(`P5\n${width} ${height}\n255\n`), pixels]);
}

/** How many pixels have each shade, from a sample. The step is prime so that it does not follow columns. */
export function histogram({ pixels }: Raster): Uint32Array {
  const counts = new Uint32Array(256);
  for (let i = 0; i < pixels.length; i += 7) counts[pixels[i]!]!++;
  return counts;
}

export function paperShade(raster: Raster): number {
  const counts = histogram(raster);
  return counts.indexOf(Math.max(...counts));
}

function open({ pixels, width, height }: Raster): Sharp {
  return sharp(pixels, { raw: { width, height, channels: 1 } });
}

async function toRaster(image: Sharp): Promise<Raster> {
  const { data, info } = await image.toColourspace('b-w').removeAlpha().raw().toBuffer({ resolveWithObject: true });
  return { pixels: data, width: info.width, height: info.height };
}
