import sharp, { type Metadata, type Sharp } from 'sharp';
import { ContentCollector } from './content/page-content.ts';
import type { OpenDocument, OpenOptions, OpenPage, Raster } from './engine.ts';
import { outOfMemory } from './failures.ts';
import type { FileBytes } from './file-bytes.ts';
import { decodeHeic } from './heic.ts';

/** Cameras and screenshots state 72 or 96 whatever they show, and no scanner goes past the upper bound. */
const CREDIBLE_DPI = [97, 4800] as const;
/** Only to give the page a size in points when the file states no resolution. */
const ASSUMED_DPI = 200;
const FAX_WIDTH = 1728;
const FAX_DPI = 204;

sharp.cache(false);

/** A TIFF, JPEG, PNG, WebP or HEIC file as a document whose pages are one picture each. */
export async function openImage(file: FileBytes, options: OpenOptions): Promise<OpenDocument> {
  const bytes = file.read(0, file.size);
  // Scanners write private TIFF tags that draw warnings, so only errors count. The pixel limit is the caller's.
  const load = (page: number): Sharp =>
    sharp(bytes, { page, autoOrient: true, failOn: 'error', limitInputPixels: false });
  const { format, compression, pages = 1, ...size } = await load(0).metadata();
  const page = async (number: number): Promise<OpenPage> => {
    if (compression !== 'hevc') return pageOf(load(number - 1), await load(number - 1).metadata(), options.memoryMb);
    const { data, width, height } = await decodeHeic(bytes, size, options.memoryMb);
    const image = sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
    return pageOf(image, await image.metadata(), options.memoryMb);
  };
  return {
    format: 'image',
    pages: format === 'tiff' ? pages : 1,
    encrypted: false,
    xfaOnly: false,
    producer: null,
    info: async () => ({ title: null, author: null, keywords: null, outline: [] }),
    page,
    close: async () => {},
  };
}

function pageOf(image: Sharp, metadata: Metadata, memoryMb: number): OpenPage {
  const { width } = metadata.autoOrient;
  const height = metadata.autoOrient.height * (isCoarseFax(metadata) ? 2 : 1);
  const { density = 0 } = metadata;
  const dpi = density >= CREDIBLE_DPI[0] && density <= CREDIBLE_DPI[1] ? density : null;
  const scale = 72 / (dpi ?? ASSUMED_DPI);
  const content = new ContentCollector(width * scale, height * scale);
  content.graphics.addPicture([width * scale, 0, 0, height * scale, 0, 0], width * height);

  const render = async (toWidth: number, toHeight: number): Promise<Raster> => {
    // Other images stream through libvips. These are held whole, where the worker's watchdog cannot see them.
    const heldWhole = metadata.isProgressive || (metadata.orientation ?? 1) > 2;
    if (heldWhole && width * height * metadata.channels > memoryMb * 2 ** 20) throw outOfMemory(memoryMb);
    const { data, info } = await image
      .flatten({ background: '#fff' })
      .resize(toWidth, toHeight, { fit: 'fill' })
      .toColourspace(metadata.channels <= 2 ? 'b-w' : 'srgb')
      .raw({ depth: 'uchar' })
      .toBuffer({ resolveWithObject: true });
    return { pixels: data, width: info.width, height: info.height, channels: info.channels as Raster['channels'] };
  };
  return { label: null, content: content.finish(), native: { width, height, dpi }, render, close: () => {} };
}

/** A fax in standard mode has 204 pixels an inch across and 98 down. sharp tells only the first. */
function isCoarseFax({ format, width, height, density = 0 }: Metadata): boolean {
  return format === 'tiff' && width === FAX_WIDTH && height < width && Math.abs(density - FAX_DPI) <= 4;
}
