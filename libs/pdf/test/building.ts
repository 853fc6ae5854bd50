import { createHash } from 'node:crypto';
import { settingsFrom } from '@pagelake/config';
import type { Block } from '@pagelake/document';
import { afterAll } from 'vitest';
import { openFileBytes } from '../src/file-bytes.ts';
import { createDocumentReader, type DocumentReader, type DocumentRef, type PageOutcome } from '../src/index.ts';
import { layoutTextLayer } from '../src/layout-text-layer.ts';
import { openWithPdfium } from '../src/pdfium/document.ts';
import { loadPdfium } from '../src/pdfium/library.ts';

export const ENGINES = ['pdfium', 'pdfjs'] as const;

export const PROSE = [
  'The ferry leaves the village pier every hour from nine until five.',
  'Dogs and bicycles travel free of charge on every crossing.',
  'The footpath along the eastern shore is closed for repairs.',
  'Please follow the yellow signs through the forest instead.',
  'Tickets are sold at the kiosk beside the old customs house.',
  'Children under twelve must travel with a grown companion.',
  'Sailings are cancelled whenever the wind passes force seven.',
  'A warm waiting room is open throughout the winter months.',
  'Lost property is kept for three weeks at the harbour office.',
  'Groups of more than twenty should book a day in advance.',
];

const readers: DocumentReader[] = [];
afterAll(() => Promise.all(readers.map((reader) => reader.close())));

/** A reader with one worker, closed when the test file ends. */
export function readerWith(settings: Record<string, unknown> = {}): DocumentReader {
  readers.push(createDocumentReader(settingsFrom({ pdf_workers: 1, ...settings })));
  return readers.at(-1)!;
}

export function refOf(content: Uint8Array | string): DocumentRef {
  const bytes = Buffer.from(content);
  return { id: createHash('sha256').update(bytes).digest('hex'), load: async () => bytes };
}

export async function readAll(reader: DocumentReader, bytes: Uint8Array, images = true): Promise<PageOutcome[]> {
  const { pages } = await reader.profile(refOf(bytes));
  const numbers = Array.from({ length: pages }, (_, index) => index + 1);
  return (await reader.readPages(refOf(bytes), numbers, { ocr: 'auto', images })).pages;
}

export function textOf(page: PageOutcome | undefined): string {
  return page && 'blocks' in page ? page.blocks.map((block) => block.text).join('\n') : '';
}

export function stream(data: string | Uint8Array, entries = ''): string {
  const body = typeof data === 'string' ? data : Buffer.from(data).toString('latin1');
  return `<< ${entries} /Length ${body.length} >>\nstream\n${body}\nendstream`;
}

/** Operators that set lines of 11-point Helvetica. */
export function lines(texts: string[], x = 72, y = 700, state = ''): string {
  return `BT /F1 11 Tf 15 TL ${state} ${x} ${y} Td ${texts.map((text) => `(${text}) Tj T*`).join(' ')} ET `;
}

/** A font `/F2` whose two-byte codes 1, 2, 3... stand for these strings. It takes objects 90 and 91. */
export function mappedFont(glyphs: string[], encoding = 'Identity-H'): Pick<RawPdf, 'fonts' | 'objects'> {
  const hex = (text: string): string => Buffer.from(text, 'utf16le').swap16().toString('hex');
  const pairs = glyphs.map((glyph, index) => `<${hex(String.fromCharCode(index + 1))}> <${hex(glyph)}>`).join('\n');
  const system = '/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >>';
  const descriptor =
    '/FontDescriptor << /FontName /Plain /Flags 4 /FontBBox [0 -200 600 800] /Ascent 800 /Descent -200 >>';
  return {
    fonts: `/F2 << /Type /Font /Subtype /Type0 /BaseFont /Plain /Encoding /${encoding} /DescendantFonts [90 0 R] /ToUnicode 91 0 R >>`,
    objects: {
      90: `<< /Type /Font /Subtype /CIDFontType2 /BaseFont /Plain ${system} ${descriptor} /DW 1000 >>`,
      91: stream(
        `begincmap 1 begincodespacerange <0000> <ffff> endcodespacerange ${glyphs.length} beginbfchar\n${pairs}\nendbfchar endcmap`,
      ),
    },
  };
}

export interface RawPdf {
  /** Page N is object 100 + 2N, and its content the next. */
  pages: { content?: string; stream?: string; entries?: string }[];
  fonts?: string;
  resources?: string;
  catalog?: string;
  trailer?: string;
  /** By number. Object 2 replaces the page tree. */
  objects?: Record<number, string>;
}

/** A Letter-size PDF written by hand, for what no library would produce. All pages share one resource dictionary. */
export function rawPdf({ pages, fonts = '', resources = '', catalog = '', trailer = '', objects }: RawPdf): Buffer {
  const kids = pages.map((_, index) => `${102 + 2 * index} 0 R`).join(' ');
  const font = (name: string): string =>
    `<< /Type /Font /Subtype /Type1 /BaseFont /${name} /Encoding /WinAnsiEncoding >>`;
  const all: Record<number, string> = {
    1: `<< /Type /Catalog /Pages 2 0 R ${catalog} >>`,
    2: `<< /Type /Pages /Kids [${kids}] /Count ${pages.length} /MediaBox [0 0 612 792] /Resources 3 0 R >>`,
    3: `<< /Font << /F1 ${font('Helvetica')} /FB ${font('Courier-BoldOblique')} ${fonts} >> ${resources} >>`,
    ...objects,
  };
  pages.forEach((page, index) => {
    const number = 102 + 2 * index;
    all[number] = `<< /Type /Page /Parent 2 0 R /Contents ${number + 1} 0 R ${page.entries ?? ''} >>`;
    all[number + 1] = page.stream ?? stream(page.content ?? '');
  });
  const size = 102 + 2 * pages.length;
  let file = '%PDF-1.7\n';
  let table = `xref\n0 ${size}\n`;
  for (let number = 0; number < size; number++) {
    table += all[number] ? `${String(file.length).padStart(10, '0')} 00000 n \n` : '0000000000 65535 f \n';
    if (all[number]) file += `${number} 0 obj\n${all[number]}\nendobj\n`;
  }
  const end = `trailer\n<< /Size ${size} /Root 1 0 R ${trailer} >>\nstartxref\n${file.length}\n%%EOF\n`;
  return Buffer.from(file + table + end, 'latin1');
}

/** The blocks of a page that these operators draw, read in this thread. */
export async function blocksOn(
  engine: (typeof ENGINES)[number],
  content: string,
  rest: Omit<RawPdf, 'pages'> = {},
): Promise<Block[]> {
  const open = engine === 'pdfium' ? openWithPdfium : (await import('../src/pdfjs/document.ts')).openWithPdfjs;
  const file = openFileBytes(rawPdf({ ...rest, pages: [{ content }] }));
  const document = await open(file, { password: undefined, memoryMb: 1024 });
  const page = await document.page(1);
  page.close();
  await document.close();
  return layoutTextLayer(page.content);
}

/** With an empty password the file is encrypted, yet opens for anyone. */
export async function encrypted(pdf: Uint8Array, password: string): Promise<Uint8Array> {
  const pdfium = await loadPdfium(1024);
  const { api } = pdfium;
  const address = api.malloc(pdf.length);
  pdfium.bytes(address, pdf.length).set(pdf);
  const handle = api.FPDF_LoadMemDocument(address, pdf.length, 0);
  pdfium.withString(password, (user) =>
    pdfium.withString('owner', (owner) => api.EPDF_SetEncryption(handle, user, owner, 0)),
  );
  return pdfium.save(handle);
}
