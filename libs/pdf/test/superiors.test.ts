import { expect, it } from 'vitest';
import { openFileBytes } from '../src/file-bytes.ts';
import { layoutTextLayer } from '../src/layout-text-layer.ts';
import { openWithPdfium } from '../src/pdfium/document.ts';
import { rawPdf, stream } from './building.ts';

it('reads a superior glyph that maps to a plain digit as a note mark', async () => {
  // Code 0xb2 draws Helvetica's own raised two.
  const map = 'begincmap 1 begincodespacerange <00> <ff> endcodespacerange 1 beginbfchar <b2> <0032> endbfchar endcmap';
  const pdf = rawPdf({
    fonts: '/F2 << /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding /ToUnicode 90 0 R >>',
    objects: { 90: stream(map) },
    pages: [{ content: 'BT /F2 10 Tf 72 500 Td (It rose to 38.\\262 and then to 41.2 tonnes) Tj ET' }],
  });
  const document = await openWithPdfium(openFileBytes(pdf), { password: undefined, memoryMb: 1024 });
  const page = await document.page(1);
  page.close();
  await document.close();
  expect(layoutTextLayer(page.content)[0].text).toBe('It rose to 38.² and then to 41.2 tonnes');
});
