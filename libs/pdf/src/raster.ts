import type { Sharp } from 'sharp';
import type { Raster } from './engine.ts';

/** Channels that differ by less are a grey scan's noise or yellowed paper. */
const COLOUR_SPREAD = 48;
const COLOURED_SHARE = 0.0005;
/** With this much pure black and white, PNG is small, quick and exact. Noisy pages are several times smaller as JPEG. */
const FLAT_SHARE = 0.8;
/** A prime, so that the sample does not fall into columns. */
const SAMPLE_STEP = 31;
const OCR_QUALITY = 90;
const PREVIEW_QUALITY = 80;
/** Coarse enough that a shift by a pixel does not show, and fine enough to tell two charts apart. */
const THUMBNAIL_SIDE = 16;

export function toGrey(raster: Raster): Raster {
  const { pixels, width, height, channels } = raster;
  if (channels === 1) return raster;
  const grey = new Uint8Array(width * height);
  for (let index = 0, from = 0; index < grey.length; index++, from += channels) {
    grey[index] = (pixels[from]! * 77 + pixels[from + 1]! * 150 + pixels[from + 2]! * 29) >> 8;
  }
  return { pixels: grey, width, height, channels: 1, free: () => void grey.buffer.transfer(0) };
}

/** Lends a raster and its grey copy, and frees both afterwards. */
export async function withRasters<T>(raster: Raster, use: (raster: Raster, grey: Raster) => Promise<T>): Promise<T> {
  const grey = toGrey(raster);
  try {
    return await use(raster, grey);
  } finally {
    for (const each of new Set([raster, grey])) each.free?.();
  }
}

/** The cheapest encoding that costs OCR nothing. `grey` is the same raster after `toGrey`. */
export async function encodeForOcr(raster: Raster, grey: Raster): Promise<Uint8Array> {
  if (hasColour(raster)) return (await load(raster)).jpeg({ quality: OCR_QUALITY }).toBuffer();
  const image = (await load(grey)).toColourspace('b-w');
  const flat = shareOf(grey, (at) => grey.pixels[at] === 0 || grey.pixels[at] === 255) >= FLAT_SHARE;
  return (flat ? image.png({ compressionLevel: 2 }) : image.jpeg({ quality: OCR_QUALITY })).toBuffer();
}

export async function encodePreview(raster: Raster): Promise<Uint8Array> {
  return (await load(raster)).jpeg({ quality: PREVIEW_QUALITY }).toBuffer();
}

export async function encodeCrop(raster: Raster): Promise<Uint8Array> {
  return (await load(raster)).png().toBuffer();
}

/** The grey levels of a raster stretched to a small square. */
export async function thumbnailOf(raster: Raster): Promise<Uint8Array> {
  const square = (await load(toGrey(raster))).resize(THUMBNAIL_SIDE, THUMBNAIL_SIDE, { fit: 'fill' });
  return new Uint8Array(await square.toColourspace('b-w').raw().toBuffer());
}

async function load({ pixels, width, height, channels }: Raster): Promise<Sharp> {
  const { default: sharp } = await import('sharp');
  sharp.cache(false);
  return sharp(pixels, { raw: { width, height, channels } }).removeAlpha();
}

function hasColour(raster: Raster): boolean {
  const { pixels, channels } = raster;
  const coloured = (at: number): boolean => {
    const [red, green, blue] = [pixels[at]!, pixels[at + 1]!, pixels[at + 2]!];
    return Math.max(red, green, blue) - Math.min(red, green, blue) > COLOUR_SPREAD;
  };
  return channels > 1 && shareOf(raster, coloured) > COLOURED_SHARE;
}

function shareOf({ pixels, channels }: Raster, test: (at: number) => boolean): number {
  let passed = 0;
  let tested = 0;
  for (let at = 0; at < pixels.length; at += channels * SAMPLE_STEP, tested++) if (test(at)) passed++;
  return passed / tested;
}
