import { fileURLToPath } from 'node:url';
import { scanOf } from '../../tools/samples/scan.ts';
import { Typesetter } from '../../tools/samples/typesetter.ts';

/** Holds paper.pdf (2 pages), report.pdf (1 page) and scan.pdf (1 page, no text layer). */
export const SAMPLES_FOLDER = fileURLToPath(new URL('../../samples', import.meta.url));

async function setPages(pages: string[][], width: number, height: number, size: number): Promise<Uint8Array> {
  const set = await Typesetter.create('sans');
  for (const lines of pages) {
    set.page(width, height);
    set.column(width / 9, height / 6, width);
    for (const line of lines) set.line(line, { font: 'regular', size });
  }
  return set.document.save();
}

/** An A4 PDF with a text layer. An empty line parts paragraphs, and a page without lines is blank. */
export function textPdf(pages: string[][]): Promise<Uint8Array> {
  return setPages(pages, 595, 842, 11);
}

/** Pictures of small pages, quick to OCR, without a text layer. A page holds 10 lines of 50 characters. */
export async function scannedPdf(pages: string[][]): Promise<Uint8Array> {
  return (await scanOf(await setPages(pages, 420, 298, 14), 200)).save();
}
