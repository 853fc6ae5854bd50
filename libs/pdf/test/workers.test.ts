import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { SAMPLES_FOLDER, textPdf } from '../../../test/pdf-fixtures/pdfs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { lines, rawPdf, readAll, readerWith, refOf, stream, textOf } from './building.ts';

const AUTO = { ocr: 'auto', images: true } as const;

it('loads a file once for many calls, and gives its information with page 1 only', async () => {
  const reader = readerWith();
  const document = { id: 'paper', load: vi.fn(async () => join(SAMPLES_FOLDER, 'paper.pdf')) };
  expect(await reader.profile(document)).toEqual({ pages: 2, encrypted: false, producer: null, format: 'pdf' });
  const [second, first] = await Promise.all([2, 1].map((page) => reader.readPages(document, [page], AUTO)));
  expect([first!.info?.title, second!.info]).toEqual(['Seasonal Clarity of Four Upland Lakes', null]);
  expect(document.load).toHaveBeenCalledTimes(1);
});

it('keeps files apart when more are in flight than stay open', async () => {
  const reader = readerWith({ pdf_workers: 2 });
  const names = Array.from({ length: 60 }, (_, index) => `Report number ${index}`);
  const results = await Promise.all(names.map(async (name) => readAll(reader, await textPdf([[name]]))));
  expect(results.map(([page]) => textOf(page))).toEqual(names);
});

it('reads a long, large file from its path across reopenings', async () => {
  const texts = Array.from({ length: 1100 }, (_, index) => `Leaf number ${index}`);
  const path = join(scratch(), 'long #1 [é].pdf');
  const ballast = { 10: stream('x'.repeat(5 << 20)) };
  writeFileSync(path, rawPdf({ pages: texts.map((text) => ({ content: lines([text]) })), objects: ballast }));
  const numbers = texts.map((_, index) => index + 1);
  const { pages } = await readerWith().readPages({ id: 'long', load: async () => path }, numbers, AUTO);
  expect(pages.map(textOf)).toEqual(texts);
});

it('passes on a failure to load, fails a page that does not exist, and goes on', async () => {
  const reader = readerWith();
  await expect(reader.profile({ id: 'a', load: () => Promise.reject(new Error('away')) })).rejects.toThrow('away');
  await expect(reader.profile({ id: 'b', load: async () => join(scratch(), 'gone') })).rejects.toThrow('ENOENT');
  const { pages } = await reader.readPages(refOf(await textPdf([['Only page']])), [2, 1], AUTO);
  expect(pages).toMatchObject([
    { number: 2, route: 'failed' },
    { number: 1, route: 'text_layer' },
  ]);
});

it('rejects running and waiting calls when it is closed', async () => {
  const reader = readerWith();
  const document = refOf(await textPdf([['Never read']]));
  reader.warm();
  const calls = Promise.allSettled([reader.profile(document), reader.profile(document)]);
  await reader.close();
  expect(await calls).toMatchObject([{ reason: { kind: 'transient' } }, { reason: { kind: 'transient' } }]);
});

it('routes the samples as their descriptions say', async () => {
  const reader = readerWith();
  const routes = async (name: string): Promise<string[]> =>
    (await readAll(reader, readFileSync(join(SAMPLES_FOLDER, name)))).map((page) => page.route);
  expect(await routes('paper.pdf')).toEqual(['text_layer', 'text_layer']);
  expect(await routes('report.pdf')).toEqual(['text_layer']);
  expect(await routes('scan.pdf')).toEqual(['ocr']);
});
