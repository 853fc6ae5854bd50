import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { scannedPdf } from '../../../test/pdf-fixtures/pdfs.ts';
import { openFileBytes } from '../src/file-bytes.ts';
import type { PageImage, PageOutcome } from '../src/index.ts';
import { openWithPdfium } from '../src/pdfium/document.ts';
import { toGrey } from '../src/raster.ts';
import { ENGINES, lines, mappedFont, PROSE, rawPdf, readAll, readerWith, refOf, stream, textOf } from './building.ts';

const [WIDTH, HEIGHT] = [935, 1210];

function picture(pixels: Uint8Array): string {
  const format = `/Width ${WIDTH} /Height ${HEIGHT} /ColorSpace /DeviceGray /BitsPerComponent 8`;
  return stream(deflateSync(pixels), `/Subtype /Image ${format} /Filter /FlateDecode`);
}

function painted(level: (x: number, y: number) => number): Uint8Array {
  return new Uint8Array(WIDTH * HEIGHT).map((_, at) => level(at % WIDTH, Math.floor(at / WIDTH)));
}

const printed = await openWithPdfium(openFileBytes(rawPdf({ pages: [{ content: lines(PROSE) }] })), {
  password: undefined,
  memoryMb: 1024,
});
const dust = (x: number, y: number): boolean => x % 190 < 2 && y % 170 < 2;
const PICTURES = {
  Scan: picture(toGrey(await (await printed.page(1)).render(WIDTH, HEIGHT)).pixels),
  Photo: picture(painted((x, y) => 128 + 100 * Math.sin(x / 37) * Math.cos(y / 53))),
  Paper: picture(painted((x, y) => (x < 12 || dust(x, y) ? 40 : 228 + ((x * 7 + y * 13) % 11)))),
};
const fill = (name: keyof typeof PICTURES): string => `q 612 0 0 792 0 0 cm /${name} Do Q `;
const shifted = (text: string): string =>
  text.replace(/[b-z]/gi, (letter) => String.fromCharCode(letter.charCodeAt(0) - 1));
const POOR_OCR = PROSE.map((line) => line.replaceAll('he', 'h.e').replaceAll('o', '0'));
const OUTLINED_WORD = [0, 12, 24, 36].map(
  (x) => `q 1 0 0 1 ${100 + x} 600 cm 0 0 m 0 9 9 9 9 0 c 6 0 l 6 5 3 5 3 0 c f Q`,
);

function pageWith(content: string): Buffer {
  const font = mappedFont(['\ue000', '\ue001', '\ue002']);
  const objects = { ...font.objects, 10: PICTURES.Scan, 11: PICTURES.Photo, 12: PICTURES.Paper };
  const resources = '/XObject << /Scan 10 0 R /Photo 11 0 R /Paper 12 0 R >>';
  return rawPdf({ pages: [{ content }], fonts: font.fonts, objects, resources });
}

function imageOf(page: PageOutcome | undefined): PageImage {
  if (page?.route !== 'ocr' || !page.image) throw new Error(`No image: ${JSON.stringify(page)}`);
  return page.image;
}

describe.each(ENGINES)('with %s', (pdf_engine) => {
  const reader = readerWith({ pdf_engine });

  it.each([
    ['prose', lines(PROSE)],
    ['a page number alone', lines(['7'], 300, 40)],
    ['a table of figures', lines(PROSE.map((_, row) => `\\(${row}.5%\\) $1,20${row} - 3/4`))],
    ['a gene sequence', lines(PROSE.map(() => 'gctgctccgt tgcctcgttc ggctttccgc GCTTCCGTTC'))],
    [
      'a photograph with a short caption',
      `q 500 0 0 600 56 150 cm /Photo Do Q ${lines(['Figure 2. The pier.'], 72, 120)}`,
    ],
    ['an index that repeats a few identifiers', lines(Array(30).fill('strncpy strchr getopt'))],
    ['a title on a backdrop', fill('Photo') + lines(['Annual Review'], 250, 400)],
    ['a scan with a good OCR layer', fill('Scan') + lines(PROSE, 72, 700, '3 Tr')],
  ])('takes the text layer of %s', async (_, content) => {
    expect(await readAll(reader, pageWith(content))).toMatchObject([{ route: 'text_layer' }]);
  });

  it.each([
    ['no text layer', fill('Scan')],
    ['a scan under a stamp or page number', fill('Scan') + lines(['Exhibit 000123'], 480, 30)],
    ['most of the text is in a picture', fill('Scan') + lines(['RECEIVED'], 280, 400)],
    ['poor earlier OCR', fill('Scan') + lines(POOR_OCR, 72, 700, '3 Tr')],
    ['poor earlier OCR', lines(POOR_OCR) + fill('Scan')],
    ['the text has no Unicode mapping', 'BT /F2 12 Tf 72 700 Td <000100020003> Tj ET'],
    ['the text is garbled', lines(PROSE.map(shifted))],
    ['the text is garbled', lines(['!"#$% &"# +,;%'])],
    ['text drawn as outlines', OUTLINED_WORD.join(' ')],
  ])('sends a page to OCR for: %s', async (reason, content) => {
    expect(await readAll(reader, pageWith(content))).toMatchObject([{ route: 'ocr', reason, image: { dpi: 200 } }]);
  });

  it.each([
    ['an empty page', ''],
    ['a ruled page', '72 700 m 540 700 l S 72 72 468 600 re S'],
    ['a scan of dusty paper', fill('Paper')],
  ])('finds %s blank', async (_, content) => {
    expect(await readAll(reader, pageWith(content))).toMatchObject([{ route: 'blank' }]);
    expect(await readAll(reader, pageWith(content), false)).toMatchObject([{ route: 'blank' }]);
  });

  it('keeps text that is clipped away in the margin of the page', async () => {
    const [page] = await readAll(reader, pageWith(`${lines(PROSE)} q 0 0 9 9 re W n ${lines(['Cut off'], 72, 300)} Q`));
    expect(page.blocks.filter(({ text }) => text.includes('Cut off'))).toMatchObject([
      { kind: 'margin', text: 'Cut off' },
    ]);
  });

  it('does not find a scan with one short word blank', async () => {
    expect(await readAll(reader, await scannedPdf([['No']]))).toMatchObject([{ route: 'ocr' }]);
  });

  it('keeps sound text and drops garbled text when no image is wanted', async () => {
    const [stamped] = await readAll(reader, pageWith(fill('Scan') + lines(['Exhibit 9'], 480, 30)), false);
    expect(stamped).toMatchObject({ route: 'ocr', image: null, width: 612, height: 792 });
    expect(textOf(stamped)).toBe('Exhibit 9');
    expect(await readAll(reader, pageWith(lines(PROSE.map(shifted))), false)).toMatchObject([{ blocks: [] }]);
  });

  it('renders every page but the blank ones on request, in grey unless it has colour', async () => {
    const pdf = rawPdf({
      pages: [{ content: lines(PROSE) }, {}, { content: `1 0 0 rg 0 0 612 300 re f ${lines(PROSE)}` }],
    });
    const { pages } = await reader.readPages(refOf(pdf), [1, 2, 3], { ocr: 'always', images: true });
    expect(pages.map((page) => page.route)).toEqual(['ocr', 'blank', 'ocr']);
    expect(await sharp(imageOf(pages[0]).bytes).metadata()).toMatchObject({ width: 1700, height: 2200, channels: 1 });
    const corner = sharp(imageOf(pages[2]).bytes).extract({ left: 50, top: 2100, width: 1, height: 1 });
    expect([...(await corner.raw().toBuffer())].map((level) => level > 128)).toEqual([true, false, false]);
  });

  it('gives the same image for the same page in another file', async () => {
    const [alone] = await readAll(reader, await scannedPdf([['Same page']]));
    const [, second] = await readAll(reader, await scannedPdf([['Other page'], ['Same page']]));
    expect(Buffer.compare(imageOf(alone).bytes, imageOf(second).bytes)).toBe(0);
  });

  it('previews a page as a JPEG of the size asked for', async () => {
    const preview = await reader.preview(refOf(rawPdf({ pages: [{ entries: '/Rotate 90' }] })), 1, 396);
    expect(await sharp(preview).metadata()).toMatchObject({ format: 'jpeg', width: 396, height: 306 });
  });
});

it('follows image_dpi up to max_render_megapixels', async () => {
  const pages = [
    { content: fill('Scan') },
    { content: OUTLINED_WORD.join(' ').replace('q', '9 0 0 9 0 0 cm q'), entries: '/MediaBox [0 0 7200 7200]' },
  ];
  const pdf = rawPdf({ pages, resources: '/XObject << /Scan 10 0 R >>', objects: { 10: PICTURES.Scan } });
  const [letter, poster] = await readAll(readerWith({ image_dpi: 72, max_render_megapixels: 1 }), pdf);
  expect(await sharp(imageOf(letter).bytes).metadata()).toMatchObject({ width: 612, height: 792 });
  expect(await sharp(imageOf(poster).bytes).metadata()).toMatchObject({ width: 1000, height: 1000 });
  expect(imageOf(poster).dpi).toBe(10);
});

describe('image files', () => {
  const reader = readerWith();
  const markedAtTopLeft = (width = 300, height = 200): ReturnType<typeof sharp> =>
    sharp(
      new Uint8Array(width * height).map((_, at) => (at % width < 60 && at / width < 60 ? 0 : 255)),
      {
        raw: { width, height, channels: 1 },
      },
    );

  it('turns a JPEG as its EXIF says', async () => {
    const [page] = await readAll(reader, await markedAtTopLeft().withMetadata({ orientation: 6 }).jpeg().toBuffer());
    const { data, info } = await sharp(imageOf(page).bytes).greyscale().raw().toBuffer({ resolveWithObject: true });
    expect(info).toMatchObject({ width: 200, height: 300 });
    expect([data[20 * 200 + 20]! > 128, data[20 * 200 + 180]! > 128]).toEqual([true, false]);
  });

  it('reads each page of a TIFF, and skips the blank one', async () => {
    const marked = await markedAtTopLeft().png().toBuffer();
    const white = await sharp(marked).linear(0, 255).png().toBuffer();
    const tiff = await sharp([marked, white, marked], { join: { animated: true } })
      .tiff({ compression: 'lzw', xres: 300 / 25.4, yres: 300 / 25.4 })
      .toBuffer();
    expect(await reader.profile(refOf(tiff))).toMatchObject({ pages: 3, format: 'image' });
    expect(await readAll(reader, tiff)).toMatchObject([{ image: { dpi: 300 } }, { route: 'blank' }, { route: 'ocr' }]);
    expect(await readAll(reader, await reader.trim(refOf(tiff), 2))).toMatchObject([
      { route: 'ocr' },
      { route: 'blank' },
    ]);
  });

  it('gives a coarse fax square pixels', async () => {
    const fax = await markedAtTopLeft(1728, 1100)
      .tiff({ compression: 'lzw', xres: 204 / 25.4, yres: 98 / 25.4 })
      .toBuffer();
    const [page] = await readAll(reader, fax);
    expect(await sharp(imageOf(page).bytes).metadata()).toMatchObject({ width: 1728, height: 2200 });
  });

  it('puts a transparent PNG on white', async () => {
    const clear = { width: 200, height: 200, channels: 4, background: '#0000' } as const;
    const mark = { input: { create: { ...clear, width: 40, height: 40, background: '#000' } } };
    const [page] = await readAll(reader, await sharp({ create: clear }).composite([mark]).png().toBuffer());
    expect((await sharp(imageOf(page).bytes).stats()).channels[0]!.mean).toBeCloseTo(255 * 0.96, 0);
  });

  it('fails an image that is cut short', async () => {
    const jpeg = await sharp(
      painted((x, y) => x * y),
      { raw: { width: WIDTH, height: HEIGHT, channels: 1 } },
    )
      .jpeg()
      .toBuffer();
    const pages = await readAll(reader, jpeg.subarray(0, jpeg.length / 2));
    expect(pages).toMatchObject([{ route: 'failed', error: expect.stringContaining('damaged') }]);
  });
});
