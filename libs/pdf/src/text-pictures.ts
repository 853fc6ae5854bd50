import type { Box } from '@pagelake/document';
import type { OpenPage, Raster } from './engine.ts';
import { encodeForOcr, toGrey } from './raster.ts';
import type { TextPicture } from './reader.ts';
import { sizeForOcr } from './render-size.ts';
import { picturesWorthALook, showsText } from './routing/pictured-text.ts';
import type { ReaderSettings } from './settings.ts';

/** Enough to tell letters from other marks. */
const GLANCE_DPI = 110;
/** Decoding more could exhaust a worker, and so lose a page whose text layer is sound. */
const MAX_PIXELS = 40e6;

/** The pictures of a page with a sound text layer that hold text of their own, cut out for OCR. */
export async function textPicturesOf(page: OpenPage, settings: ReaderSettings): Promise<TextPicture[]> {
  const { geometry, pictures } = page.content;
  const limit = Math.min(MAX_PIXELS, settings.max_image_megapixels * 1e6);
  if (pictures.length === 0 || pictures.some(({ pixels }) => pixels > limit)) return [];
  const boxes = picturesWorthALook(page.content).map(
    (box) => box.map((edge, side) => edge / (side % 2 ? geometry.height : geometry.width)) as Box,
  );
  if (boxes.length === 0) return [];
  const size = sizeForOcr(page, settings);
  const shrink = Math.min(1, GLANCE_DPI / (size.dpi ?? GLANCE_DPI));
  const glance = await page.render(Math.ceil(size.width * shrink), Math.ceil(size.height * shrink));
  const withText = boxes.filter((box) => showsText(greyPart(glance, box)));
  if (withText.length === 0) return [];
  const raster = await page.render(size.width, size.height);
  return Promise.all(
    withText.map(async (box) => {
      const part = greyPart(raster, box);
      return { box, image: { bytes: await encodeForOcr(part, part), dpi: size.dpi } };
    }),
  );
}

function greyPart({ pixels, width, height, channels }: Raster, box: Box): Raster {
  const [left, top, right, bottom] = box.map((edge, side) => Math.round(edge * (side % 2 ? height : width))) as Box;
  const rowBytes = (right - left) * channels;
  const part = new Uint8Array(rowBytes * (bottom - top));
  for (let y = top; y < bottom; y++) {
    const from = (y * width + left) * channels;
    part.set(pixels.subarray(from, from + rowBytes), (y - top) * rowBytes);
  }
  return toGrey({ pixels: part, width: right - left, height: bottom - top, channels });
}
