import { existsSync, readdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { PDFDocument } from 'pdf-lib';
import { expect, it, onTestFinished, vi } from 'vitest';
import { pagelake, start } from './harness/cli.ts';
import { inboxWith } from './harness/inbox.ts';
import { scannedPdf, textPdf } from './pdf-fixtures/pdfs.ts';

const pdfOf = (...words) => textPdf(words.map((word) => [`This page is all about the word ${word}.`]));
const values = async (rows) =>
  (await rows('pdf_sections', 'attachment_name', 'paragraph_number')).map((row) => row.value);

it('does a file again only when its content has changed', async () => {
  const { run, rows, put, inbox } = inboxWith({ 'a.pdf': await pdfOf('one', 'two'), 'b.pdf': await pdfOf('bee') });
  expect((await run()).files).toMatchObject({ completed: 2 });
  utimesSync(join(inbox, 'b.pdf'), 1, 1);
  expect(await run()).toMatchObject({ code: 0, files: { completed: 0, unchanged: 2 } });
  put('a.pdf', await pdfOf('three'));
  expect((await run()).files).toMatchObject({ completed: 1, unchanged: 1 });
  expect(await values(rows)).toEqual([expect.stringContaining('three'), expect.stringContaining('bee')]);
  const runs = await rows('pdf_processing_state', 'run_timestamp');
  expect(runs.map((row) => [row.files_processed, row.total_pages_processed])).toEqual([
    [2, 3],
    [0, 0],
    [1, 1],
  ]);
});

it('fails unreadable files with their causes, goes on, and stops trying after max_retries', async () => {
  const good = await pdfOf('good');
  const files = {
    'good.pdf': good,
    'empty.pdf': '',
    'cut.pdf': good.slice(0, 200),
    'page.pdf': '<!doctype html><html>404',
  };
  const { run, rows, cli, inbox, put } = inboxWith(files);
  const { code, stdout } = await cli('run', inbox);
  expect(code).toBe(3);
  expect(stdout).toMatch(/cut\.pdf: .*cut short.*\n.*empty\.pdf: .*empty.*\n.*page\.pdf: .*HTML/);
  expect((await rows('pdf_profile')).filter((row) => row.error)).toHaveLength(3);

  const twice = ['--config', put('../twice.yaml', 'max_retries: 2')];
  expect((await run(...twice)).files).toMatchObject({ failed: 3, unchanged: 1 });
  expect(await run(...twice)).toMatchObject({ code: 3, files: { failed: 0, unchanged: 4 } });
});

it('profiles only, then takes the pending files a few at a time', async () => {
  const { run, rows, cli } = inboxWith({ 'a.pdf': await pdfOf('a', 'b', 'c'), 'b.pdf': await pdfOf('d', 'e') });
  expect(await run('--profile-only')).toMatchObject({ code: 0, files: { pending: 2 } });
  expect((await rows('pdf_profile', 'path')).map((row) => row.total_pages)).toEqual([3, 2]);
  expect(await run('--max-docs', '1', '--max-pages', '1')).toMatchObject({
    files: { completed: 1, waiting: 1 },
    pages: { total: 1 },
  });
  expect((await cli('run')).stdout).toContain('1 completed');
  const sources = await rows('pdf_source');
  expect(sources.map((row) => `${row.processing_status} ${row.processing_attempts}`)).toEqual([
    'completed 1',
    'completed 1',
  ]);
});

it('trims under relative paths that cannot collide, and leaves the originals alone', async () => {
  const original = await pdfOf('one', 'two', 'three');
  const { run, rows, cli, inbox, out, put } = inboxWith({ 'x/a.pdf': original, 'y/a.pdf': await pdfOf('4', '5', '6') });
  await run('--trim-to-pages', '2');
  put('../other/x/a.pdf', await pdfOf('7', '8', '9'));
  put('../other/y/a.pdf/b.pdf', original);
  await cli('run', join(inbox, '../other'), '--trim-to-pages', '2');
  const profiles = await rows('pdf_profile', 'path');
  expect(profiles[0]).toMatchObject({
    total_pages: 3,
    pages_after_trim: 2,
    trimmed_path: join(out, 'trimmed/x/a.pdf'),
  });
  expect(new Set(profiles.map((row) => row.trimmed_path)).size).toBe(4);
  expect((await PDFDocument.load(readFileSync(profiles[0].trimmed_path))).getPageCount()).toBe(2);
  expect(await rows('pdf_ocr_results')).toHaveLength(8);
  expect(readFileSync(join(inbox, 'x/a.pdf')).equals(original)).toBe(true);
});

it('stores a scan as partial under --ocr never, and later reads only that page', async () => {
  const mixed = await PDFDocument.load(await pdfOf('digital'));
  const [scan] = await mixed.copyPages(
    await PDFDocument.load(await scannedPdf([['The harbour closes at dusk.']])),
    [0],
  );
  mixed.addPage(scan);
  const { run, rows } = inboxWith({ 'mixed.pdf': await mixed.save() });
  expect(await run('--ocr', 'never')).toMatchObject({ code: 3, files: { partial: 1 } });
  const [kept, unread] = await rows('pdf_ocr_results', 'page_number');
  expect(unread).toMatchObject({ extraction_status: 'partial', error_message: expect.stringContaining('needs OCR') });
  expect((await run()).code).toBe(0);
  expect(await rows('pdf_ocr_results', 'page_number')).toMatchObject([
    { processing_timestamp: kept.processing_timestamp },
    { extraction_method: 'tesseract', extracted_text: expect.stringContaining('harbour closes') },
  ]);
});

it('reprocesses the files that are named, by id or by path', async () => {
  const { run, rows, cli, inbox } = inboxWith({
    'a.pdf': await pdfOf('a'),
    'b.pdf': await pdfOf('b'),
    'c.pdf': await pdfOf('c'),
  });
  await run();
  const [a] = await rows('pdf_source', 'file_name');
  await cli('run', '--file-id', a.file_id, '--file-id', join(inbox, 'c.pdf'));
  expect((await rows('pdf_source', 'file_name')).map((row) => row.processing_attempts)).toEqual([2, 1, 2]);
  expect(await cli('run', '--file-id', 'nothing.pdf')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('nothing.pdf'),
  });
  expect((await run('--mode', 'reprocess_all')).files.completed).toBe(3);
  expect(await values(rows)).toHaveLength(3);
});

it('copes with awkward names, and exports them inside the folder', async () => {
  const names = [`it's "50%" #1 [é] 漢.pdf`, 'a.pdf', 'a.PDF', '..\\..\\up.pdf', 'esc\x1b[31m.pdf'];
  const pdf = await pdfOf('names');
  const { run, rows, cli, root, put } = inboxWith(Object.fromEntries(names.map((name) => [name, pdf])));
  put('a.md/inner.pdf', pdf);
  await run('--config', put('../keep.yaml', 'store_file_content: true'));
  const sources = await rows('pdf_source');
  expect(sources.map((row) => row.file_name).sort()).toEqual([...names, 'inner.pdf'].sort());
  expect(Buffer.from(sources[0].file_content).equals(pdf)).toBe(true);
  expect((await cli('search', 'names')).stdout).not.toContain('\x1b');
  expect((await cli('export', join(root, 'md'))).code).toBe(0);
  const written = readdirSync(join(root, 'md'), { recursive: true, withFileTypes: true });
  expect(written.filter((entry) => entry.isFile())).toHaveLength(6);
});

it('fails a text file in an unnamed code page, and reads it once that is named', async () => {
  const chinese = Buffer.from('d5e2cac7b5dad2bbd0d0a1a3'.repeat(2), 'hex');
  const { rows, cli, inbox, put } = inboxWith({
    'zh.txt': chinese,
    'fr.txt': Buffer.from('Un café au lait.', 'latin1'),
  });
  const run = ['run', inbox, '--include', '*.txt', '--config', put('../once.yaml', 'max_retries: 1')];
  expect(await cli(...run)).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/zh\.txt: .*--text-encoding/),
    stderr: expect.stringMatching(/fr\.txt: .*read as Windows-1252/),
  });
  expect((await cli(...run, '--text-encoding', 'gbk')).code).toBe(0);
  expect(await values(rows)).toEqual(['Un café au lait.', '这是第一行。这是第一行。']);
});

it('watches a folder, turns a second run away, and stops cleanly', async () => {
  const { inbox, out, put, rows, cli } = inboxWith();
  const env = {
    PAGELAKE_TRIGGER_INTERVAL_SECONDS: '0.1',
    PAGELAKE_SETTLE_SECONDS: '0.2',
    PAGELAKE_COMMIT_INTERVAL_SECONDS: '0',
  };
  const { child, output, done } = start(['run', inbox, '--watch', '--out', out], { env });
  onTestFinished(() => void child.kill('SIGKILL'));
  await vi.waitUntil(() => output.stderr.includes('Watching'), 60_000);
  put('late.pdf', await pdfOf('late'));
  await vi.waitUntil(() => /completed .*late\.pdf/.test(output.stderr), 60_000);
  expect(await cli('run', inbox)).toMatchObject({ code: 1, stderr: expect.stringMatching(/another/i) });
  child.kill('SIGTERM');
  expect((await done).code).toBe(0);
  expect(await rows('pdf_processing_state')).toMatchObject([{ files_succeeded: 1 }]);
});

it.each([
  [['run'], 2, 'Name a file or folder'],
  [['run', 'missing.pdf'], 2, 'no file or folder at missing.pdf'],
  [['run', '.', '--max-pages', 'few'], 2, '--max-pages: max_pages_per_pdf must be a whole number'],
  [['run', '.', '--ocrr', 'never'], 2, 'Did you mean --ocr'],
  [['service', 'profiler'], 2, 'needs --brokers'],
  [['status'], 1, 'There are no tables'],
])('refuses %j and writes nothing', async (args, code, message) => {
  const { inbox } = inboxWith();
  expect(await pagelake(args, { cwd: inbox })).toEqual({ code, stdout: '', stderr: expect.stringContaining(message) });
  expect(existsSync(join(inbox, 'lake'))).toBe(false);
});
