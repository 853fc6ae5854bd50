import sharp from 'sharp';
import { expect, it, onTestFinished } from 'vitest';
import { openFileBytes } from '../src/file-bytes.ts';
import { openWithPdfium } from '../src/pdfium/document.ts';
import { encodeForOcr, withRasters } from '../src/raster.ts';
import { lines, PROSE, rawPdf } from './building.ts';

async function rendered() {
  const bytes = openFileBytes(rawPdf({ pages: [{ content: lines(PROSE) }] }));
  const document = await openWithPdfium(bytes, { password: undefined, memoryMb: 1024 });
  onTestFinished(() => document.close());
  return (await document.page(1)).render(612, 792);
}

it('frees a page and its grey copy once they are encoded, and keeps the image', async () => {
  let lent;
  const image = await withRasters(await rendered(), (...rasters) => encodeForOcr(...(lent = rasters)));
  expect(lent.map(({ pixels }) => pixels.byteLength)).toEqual([0, 0]);
  expect((await sharp(image).stats()).channels[0].min).toBeLessThan(100);
});

it('frees a page whose encoding fails', async () => {
  const raster = await rendered();
  await expect(withRasters(raster, () => Promise.reject(new Error('no room')))).rejects.toThrow('no room');
  expect(raster.pixels.byteLength).toBe(0);
});
