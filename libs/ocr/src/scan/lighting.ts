import { quantile } from '@pagelake/layout/statistics';
import { stretch, type Raster } from './raster.ts';

/** Tiles along the page's long side: each spans a line or two of print. */
const TILES = 48;
const SAMPLES_A_SIDE = 16;
/** A tile has marks on it when they differ from its ground by this share. */
const CONTRAST = 0.3;
/** Print on paper this much darker than the best is at risk from a single threshold. */
const UNEVEN = 0.8;
/** More light marks than this, against dark ones, mean white text on dark panels, which must stay dark. */
const MAX_LIGHT_SHARE = 0.2;

interface Tile {
  paper: number;
  marks: 'dark' | 'light' | null;
}

/** Tesseract parts ink from paper at one shade for the whole page. This takes out the shadows and stains that defeat it. */
export async function evenLighting(raster: Raster): Promise<Raster> {
  const side = Math.max(SAMPLES_A_SIDE, Math.max(raster.width, raster.height) / TILES);
  const [width, height] = [Math.ceil(raster.width / side), Math.ceil(raster.height / side)];
  const tiles = Array.from({ length: width * height }, (_, index) =>
    measure(raster, (index % width) / width, Math.floor(index / width) / height, 1 / width, 1 / height),
  );
  const printed = tiles.filter(({ marks }) => marks === 'dark').map(({ paper }) => paper);
  const light = tiles.filter(({ marks }) => marks === 'light');
  const darkest = quantile(printed, 0.05);
  if (darkest >= UNEVEN * quantile(printed, 0.95) || light.length > MAX_LIGHT_SHARE * printed.length) return raster;

  // What is darker still is a picture or the scanner's lid.
  const shades = Uint8Array.from(tiles, ({ paper }) => Math.max(paper, darkest * UNEVEN, 1));
  const paper = await stretch({ pixels: shades, width, height }, raster);
  const pixels = new Uint8Array(raster.pixels.length);
  for (let i = 0; i < pixels.length; i++)
    pixels[i] = Math.min(255, (raster.pixels[i]! * 255) / (paper.pixels[i]! || 1));
  return { ...raster, pixels };
}

/** The tile is given in fractions of the page. */
function measure({ pixels, width, height }: Raster, left: number, top: number, across: number, down: number): Tile {
  const shades = new Uint8Array(SAMPLES_A_SIDE ** 2);
  for (let i = 0; i < shades.length; i++) {
    const x = Math.floor((left + (across * (i % SAMPLES_A_SIDE)) / SAMPLES_A_SIDE) * width);
    const y = Math.floor((top + (down * Math.floor(i / SAMPLES_A_SIDE)) / SAMPLES_A_SIDE) * height);
    shades[i] = pixels[y * width + x]!;
  }
  shades.sort();
  const at = (share: number): number => shades[Math.floor(shades.length * share)]!;
  const [darker, lighter] = [at(0.5) - at(0.03), at(0.97) - at(0.5)];
  const marked = Math.max(darker, lighter) > CONTRAST * at(0.97);
  return { paper: at(0.75), marks: marked ? (darker > lighter ? 'dark' : 'light') : null };
}
