import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { degrees, PDFDocument } from 'pdf-lib';
import sharp from 'sharp';
import { GENRE_NAMES, writeSource } from './documents.ts';
import { toHtml } from './html.ts';
import { toLatex } from './latex.ts';
import { toOdt } from './odt.ts';
import type { Source } from './source.ts';

export interface Sample {
  name: string;
  /** A single page shows whether running matter is found without repetition to go by. */
  set: 'digital' | 'single' | 'scanned';
  path: string;
  pages: number;
  source: Source;
}

const SCAN = { dpi: 200, tilt: 0.7, blur: 0.5, quality: 55 };

export function run(program: string, args: string[], cwd?: string): Buffer {
  const env = { ...process.env, OMP_THREAD_LIMIT: '1' };
  return execFileSync(program, args, { cwd, env, maxBuffer: 2 ** 28, stdio: ['ignore', 'pipe', 'pipe'] });
}

/** Each writes `<name>.pdf` into the folder. None is tagged, so structure must come from the page's looks. */
const PRODUCERS: Record<string, (source: Source, name: string, folder: string) => void> = {
  pdflatex(source, name, folder) {
    writeFileSync(join(folder, `${name}.tex`), toLatex(source));
    run('pdflatex', ['-interaction=batchmode', '-halt-on-error', `${name}.tex`], folder);
  },
  libreoffice(source, name, folder) {
    writeFileSync(join(folder, `${name}.fodt`), toOdt(source));
    const profile = `-env:UserInstallation=${pathToFileURL(join(folder, 'profile'))}`;
    const untagged = ['UseTaggedPDF', 'ExportBookmarks'].map((key) => [key, { type: 'boolean', value: 'false' }]);
    const format = `pdf:writer_pdf_Export:${JSON.stringify(Object.fromEntries(untagged))}`;
    run('soffice', [profile, '--headless', '--convert-to', format, `${name}.fodt`], folder);
  },
  chromium(source, name, folder) {
    writeFileSync(join(folder, `${name}.html`), toHtml(source));
    const offline = [
      '--disable-background-networking',
      '--disable-component-update',
      '--host-resolver-rules=MAP * ~NOTFOUND',
    ];
    const print = ['--no-pdf-header-footer', '--disable-pdf-tagging', `--print-to-pdf=${name}.pdf`];
    run(
      'chromium',
      ['--headless', '--no-sandbox', '--user-data-dir=browser', ...offline, ...print, `${name}.html`],
      folder,
    );
  },
};

/** Adds what a library prints on each page of a download, after the document was set. */
async function stamped(pdf: Buffer, { stamp, notice }: Source): Promise<Uint8Array> {
  if (!stamp && !notice) return pdf;
  const document = await PDFDocument.load(pdf);
  for (const page of document.getPages()) {
    if (stamp) page.drawText(stamp, { x: 28, y: 200, size: 9, rotate: degrees(90) });
    if (notice) page.drawText(notice, { x: 200, y: 12, size: 7 });
  }
  return document.save();
}

/** The pages as a slightly tilted, blurred and compressed scan, with no text layer. */
async function scan(path: string, pages: number): Promise<Uint8Array> {
  const scanned = await PDFDocument.create();
  for (let number = 1; number <= pages; number++) {
    const image = run('pdftoppm', ['-r', `${SCAN.dpi}`, '-gray', '-png', '-f', `${number}`, '-l', `${number}`, path]);
    const tilted = sharp(image).rotate(number % 2 ? SCAN.tilt : -SCAN.tilt, { background: 'white' });
    const picture = await scanned.embedJpg(
      new Uint8Array(await tilted.blur(SCAN.blur).jpeg({ quality: SCAN.quality }).toBuffer()),
    );
    const { width, height } = picture.scale(72 / SCAN.dpi);
    scanned.addPage([width, height]).drawImage(picture, { width, height });
  }
  return scanned.save();
}

/** Every genre from every producer, the first two pages of each alone, and one scan of each genre. Files already in the folder are used again. */
export async function typesetSamples(folder: string, seed: number): Promise<Sample[]> {
  for (const part of ['work', 'digital', 'single', 'scanned']) mkdirSync(join(folder, part), { recursive: true });
  const samples: Sample[] = [];
  for (const [row, genre] of GENRE_NAMES.entries()) {
    for (const [column, [producer, typeset]] of Object.entries(PRODUCERS).entries()) {
      const name = `${genre}-${producer}`;
      const source = writeSource(genre, seed * 100 + row * 10 + column);
      const path = join(folder, 'digital', `${name}.pdf`);
      if (!existsSync(path)) {
        typeset(source, name, join(folder, 'work'));
        writeFileSync(path, await stamped(readFileSync(join(folder, 'work', `${name}.pdf`)), source));
      }
      const pages = (await PDFDocument.load(readFileSync(path))).getPageCount();
      samples.push({ name, set: 'digital', path, pages, source });
      for (const page of ['1', '2'].slice(0, pages)) {
        const singlePath = join(folder, 'single', `${name}-${page}.pdf`);
        if (!existsSync(singlePath)) run('pdfseparate', ['-f', page, '-l', page, path, singlePath]);
        samples.push({ name: `${name}-${page}`, set: 'single', path: singlePath, pages: 1, source });
      }
      if ((row + seed) % 3 !== column) continue;
      const scanPath = join(folder, 'scanned', `${name}.pdf`);
      if (!existsSync(scanPath)) writeFileSync(scanPath, await scan(path, pages));
      samples.push({ name, set: 'scanned', path: scanPath, pages, source });
    }
  }
  return samples;
}
