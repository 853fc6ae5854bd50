import { expect, it } from 'vitest';
import { openFileBytes } from '../src/file-bytes.ts';
import { openWithPdfium } from '../src/pdfium/document.ts';
import { openWithPdfjs } from '../src/pdfjs/document.ts';
import { lines, rawPdf } from './building.ts';

it.each([
  ['pdfium', openWithPdfium],
  ['pdfjs', openWithPdfjs],
])('%s gives each word its font and colour', async (_, engine) => {
  const content = `${lines(['Plain'])} 1 0 0.2 rg BT /FB 10 Tf 72 600 Td (Red) Tj ET`;
  const document = await engine(openFileBytes(rawPdf({ pages: [{ content }] })), { memoryMb: 1024 });
  const page = await document.page(1);
  page.close();
  await document.close();
  expect(page.content.geometry.runs).toMatchObject([
    { font: 'Helvetica', colour: 0 },
    { font: 'Courier-BoldOblique', colour: 0xff0033 },
  ]);
});
