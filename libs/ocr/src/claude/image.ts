import type { Image } from '@pagelake/claude';
import { messageOf, PagelakeError } from '@pagelake/errors';

export interface Size {
  width: number;
  height: number;
}

/** The API takes 8000 pixels a side. */
const MAX_EDGE = 8000;
const JPEG_QUALITY = 90;
/** Each step takes about half of the bytes off an image that is too heavy. */
const SHRINK_STEP = 0.7;

export function fittedSize({ width, height }: Size, maxEdge: number): Size {
  const scale = Math.min(1, Math.min(maxEdge, MAX_EDGE) / Math.max(width, height));
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

/** The image as it is if it keeps within `maxEdge` and `maxBytes`; else a smaller JPEG of it. */
export async function fitImage(bytes: Buffer, maxEdge: number, maxBytes: number): Promise<Image> {
  const { default: sharp } = await import('sharp');
  try {
    const source = sharp(bytes, { failOn: 'none' });
    const { format, autoOrient: size, orientation = 1, hasAlpha } = await source.metadata();
    const fitted = fittedSize(size, maxEdge);
    const fits = fitted.width === size.width && fitted.height === size.height && bytes.length <= maxBytes;
    if (fits && orientation === 1 && !hasAlpha && (format === 'png' || format === 'jpeg')) {
      return { type: 'image', ...fitted, mediaType: `image/${format}`, base64: bytes.toString('base64') };
    }
    source.autoOrient().flatten({ background: 'white' }).jpeg({ quality: JPEG_QUALITY });
    for (let edge = Math.max(fitted.width, fitted.height); ; edge *= SHRINK_STEP) {
      const target = fittedSize(size, Math.floor(edge));
      const jpeg = await source.resize({ ...target, fit: 'fill' }).toBuffer();
      if (jpeg.length <= maxBytes)
        return { type: 'image', ...target, mediaType: 'image/jpeg', base64: jpeg.toString('base64') };
    }
  } catch (cause) {
    throw new PagelakeError('input', 'image_unreadable', `The page's image cannot be read: ${messageOf(cause)}`, {
      cause,
    });
  }
}
