import type { Box } from '@pagelake/document';
import { area, union } from './content/matrix.ts';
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
  const glances = await greyParts(page, Math.ceil(size.width * shrink), Math.ceil(size.height * shrink), boxes);
  const withText = boxes.filter((_, at) => showsText(glances[at]!));
  if (withText.length === 0) return [];
  const parts = await greyParts(page, size.width, size.height, withText);
  return Promise.all(
    parts.map(async (part, at) => ({
      box: withText[at]!,
      image: { bytes: await encodeForOcr(part, part), dpi: size.dpi },
    })),
  );
}

/** What `boxes`, in fractions of the page, show of it at this size. The rest is not drawn if the engine can help it. */
async function greyParts(page: OpenPage, width: number, height: number, boxes: Box[]): Promise<Raster[]> {
  const parts = boxes.map((box) => box.map((edge, side) => Math.round(edge * (side % 2 ? height : width))) as Box);
  const around = parts.reduce(union);
  const drawn = area(around) > 0 && page.renderPart?.(width, height, around);
  if (drawn) return parts.map((part) => greyPart(drawn, part.map((edge, side) => edge - around[side % 2]!) as Box));
  const whole = await page.render(width, height);
  return parts.map((part) => greyPart(whole, part));
}

function greyPart({ pixels, width, channels }: Raster, [left, top, right, bottom]: Box): Raster {
  const rowBytes = (right - left) * channels;
  const part = new Uint8Array(rowBytes * (bottom - top));
  for (let y = top; y < bottom; y++) {
    const from = (y * width + left) * channels;
    part.set(pixels.subarray(from, from + rowBytes), (y - top) * rowBytes);
  }
  return toGrey({ pixels: part, width: right - left, height: bottom - top, channels });
}
