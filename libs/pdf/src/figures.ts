import type { Box } from '@pagelake/document';
import { findFigures } from '@pagelake/layout/figure-regions';
import type { Raster } from './engine.ts';
import { layoutTextLayer } from './layout-text-layer.ts';
import type { OpenFile } from './open-file.ts';
import { encodeCrop, thumbnailOf } from './raster.ts';
import { render } from './read-page.ts';
import type { PageFigure } from './reader.ts';
import { sizeForOcr, sizeWithin } from './render-size.ts';
import type { ReaderSettings } from './settings.ts';

/** About 70 dpi on an ordinary page: enough to tell one picture from another. */
const GLANCE_PIXELS = 800;
/** In pixels: room around a crop, so that strokes on its edge are whole. */
const CROP_MARGIN = 4;

function cut({ pixels, width, height, channels }: Raster, box: Box, margin: number): Raster {
  const left = Math.min(width - 1, Math.max(0, Math.round(box[0] * width) - margin));
  const top = Math.min(height - 1, Math.max(0, Math.round(box[1] * height) - margin));
  const across = Math.max(1, Math.min(width, Math.round(box[2] * width) + margin) - left);
  const down = Math.max(1, Math.min(height, Math.round(box[3] * height) + margin) - top);
  const part = new Uint8Array(across * down * channels);
  for (let row = 0; row < down; row++) {
    const from = ((top + row) * width + left) * channels;
    part.set(pixels.subarray(from, from + across * channels), row * across * channels);
  }
  return { pixels: part, width: across, height: down, channels };
}

export function figuresOfPage(file: OpenFile, number: number, settings: ReaderSettings): Promise<PageFigure[]> {
  return file.withPage(number, async (page) => {
    const { geometry } = page.content;
    if (page.native || geometry.figures.length + geometry.rules.length === 0) return [];
    const regions = findFigures(geometry, layoutTextLayer(page.content));
    if (regions.length === 0) return [];
    const glance = await render(page, sizeWithin(page, GLANCE_PIXELS), settings);
    return Promise.all(
      regions.map(async (region) => ({ ...region, look: await thumbnailOf(cut(glance, region.box, 0)) })),
    );
  });
}

export function cropPage(
  file: OpenFile,
  number: number,
  boxes: readonly Box[],
  settings: ReaderSettings,
): Promise<Uint8Array[]> {
  return file.withPage(number, async (page) => {
    const raster = await render(page, sizeForOcr(page, settings), settings);
    return Promise.all(boxes.map((box) => encodeCrop(cut(raster, box, CROP_MARGIN))));
  });
}
