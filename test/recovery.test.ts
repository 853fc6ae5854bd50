import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { openBus } from '@pagelake/bus';
import { settingsFrom } from '@pagelake/config';
import { statusChange } from '@pagelake/events';
import { Blobs, FolderStore, sha256 } from '@pagelake/storage';
import { createLogger } from '@pagelake/telemetry';
import { expect, it } from 'vitest';
import { CLI } from './harness/cli.ts';
import { aJob } from './event-fixtures/events.ts';
import { inboxWith } from './harness/inbox.ts';
import { needs } from './support/needs.ts';
import { scannedPdf, textPdf } from './pdf-fixtures/pdfs.ts';
import { scratch } from './support/scratch.ts';

const LINES = ['A short one is here.', '', 'This second paragraph is a good deal longer than the first one.'];

async function onLog(out, work) {
  const bus = await openBus(settingsFrom({ out }), new Blobs(new FolderStore(`${out}/blobs`)), createLogger('silent'));
  await work(bus).finally(() => bus.close());
}

it('replays section-parser with new settings, and reads no page again', async () => {
  const { run, rows, cli, put } = inboxWith({
    'a.pdf': await textPdf([LINES]),
    'b.pdf': await scannedPdf([[LINES[0]]]),
  });
  await run();
  const times = async () => (await rows('pdf_ocr_results', 'file_id')).map((row) => row.processing_timestamp);
  const before = await times();
  const longer = ['--config', put('../longer.yaml', 'min_paragraph_length: 40')];
  expect((await cli('replay', '--stage', 'section-parser', '--from', '2999-01-01', ...longer)).stdout).toContain(
    'nothing to redo',
  );
  expect(await rows('pdf_sections')).toHaveLength(3);

  expect(await cli('replay', '--stage', 'section-parser', ...longer)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('will redo 2 events of 2 files'),
  });
  expect(await rows('pdf_sections')).toMatchObject([{ value: LINES[2], paragraph_number: 1 }]);
  expect(await times()).toEqual(before);
});

it('removes only blobs that no row needs, and a replay without them loses no row', async () => {
  const { run, rows, cli, put, out } = inboxWith({ 'a.pdf': await textPdf([LINES]) });
  await run();
  put('a.pdf', await scannedPdf([[LINES[0]]]));
  await run();
  expect((await cli('maintain')).stdout).toContain('Removed 0 blobs');
  expect((await cli('maintain', '--retention-hours', '0')).stdout).toContain('Removed 2 blobs');
  const [{ content_sha256 }] = await rows('pdf_source');
  expect(
    readdirSync(join(out, 'blobs'), { recursive: true }).filter((name) => name.startsWith('v1/') && name.length > 64),
  ).toEqual([expect.stringContaining(content_sha256)]);

  rmSync(join(out, 'cache'), { recursive: true });
  expect((await cli('replay', '--stage', 'claude-ocr')).stdout).toContain('already deleted the blobs of 1 event');
  expect(await rows('pdf_source')).toMatchObject([{ processing_status: 'completed' }]);
  expect(await rows('pdf_sections')).toMatchObject([{ value: LINES[0] }]);
});

it('removes no blob when it is not told where pdf_source lies', async () => {
  const { run, cli, put, root } = inboxWith({ 'a.txt': LINES[0] });
  await run('--include', '*.txt', '--config', put('../moved.yaml', `source_table_path: ${root}/moved`));
  expect(await cli('maintain', '--retention-hours', '0')).toMatchObject({
    stdout: expect.stringContaining('Removed 0 blobs'),
    stderr: expect.stringContaining('--config'),
  });
});

it('keeps the rows of unchanged content when a replay or a new pass fails', async () => {
  const { run, rows, cli, put } = inboxWith({ 'a.pdf': await textPdf([LINES]) });
  await run();
  put('../processors/broken.js', 'export class Broken { process() { throw new Error("boom"); } }');
  const broken = ['--config', put('../broken.yaml', 'process_df: { phase_2: [{ class: broken.Broken }] }')];
  for (const command of [
    ['replay', '--stage', 'section-parser'],
    ['run', '--mode', 'reprocess_all'],
  ]) {
    expect(await cli(...command, ...broken)).toMatchObject({ code: 3, stdout: expect.stringContaining('boom') });
    expect(await rows('pdf_sections')).toHaveLength(2);
  }
  put('a.pdf', await textPdf([[LINES[0]]]));
  expect((await run(...broken)).code).toBe(3);
  expect(await rows('pdf_sections')).toEqual([]);
});

it('reprocesses from the stored copies when the originals are gone, a few files a run', async () => {
  const { run, rows, cli, inbox } = inboxWith({ 'a.txt': 'The first page.\fThe second page.', 'b.txt': LINES[2] });
  await run('--include', '*.txt');
  rmSync(inbox, { recursive: true });
  expect((await cli('run', '--mode', 'reprocess_all', '--max-docs', '1', '--max-pages', '1')).stdout).toContain(
    '1 file and 1 page',
  );
  expect((await cli('run', '--max-pages', '1')).stdout).toContain('1 completed, 1 unchanged');
  expect(await rows('pdf_sections')).toHaveLength(2);
});

it('rebuilds lost tables by replaying delta-sink', async () => {
  const { run, rows, cli, out } = inboxWith({ 'a.pdf': await textPdf([LINES]), 'bad.pdf': 'x' });
  await run();
  const tables = () =>
    Promise.all(['pdf_source', 'pdf_sections', 'pdf_profile'].map((name) => rows(name, 'file_id', 'value')));
  const before = await tables();
  rmSync(join(out, 'tables'), { recursive: true });
  await cli('replay', '--stage', 'delta-sink');
  expect(await tables()).toEqual(before);
});

it('takes up a file that reads processing although its events are gone', async () => {
  const pdf = await textPdf([LINES]);
  const { run, rows, inbox, out } = inboxWith({ 'a.pdf': pdf });
  const path = join(inbox, 'a.pdf');
  const job = aJob({ file_id: sha256(path), path, sha256: sha256(pdf) });
  await onLog(out, (bus) => bus.publish([statusChange(job, 'processing')]));
  expect(await run()).toMatchObject({ code: 0, files: { completed: 1 } });
  expect(await rows('pdf_source')).toMatchObject([{ processing_attempts: 1 }]);
});

it('lists a dead letter, and finishes its file on a retry', async () => {
  const { run, rows, cli, out } = inboxWith({ 'a.pdf': await textPdf([LINES]) });
  await run('--max-docs', '1');
  await onLog(out, async (bus) => {
    const [{ topic, partition, offset, key, value }] = await Array.fromAsync(bus.read('files.profiled', 'earliest'));
    const about = { attempts: 3, failed_at: Date.now(), file_id: null, path: '/in/a.pdf', page_number: 1 };
    const event = { stage: 'page-renderer', topic, partition, offset, key, value, cause: 'It crashed.', ...about };
    await bus.publish([{ topic: 'dead-letters', event }]);
  });
  const [before] = await rows('pdf_ocr_results');
  expect((await cli('dlq', 'list')).stdout).toMatch(/page-renderer .*a\.pdf, page 1\n {2}It crashed/);
  expect((await cli('dlq', 'retry')).stdout).toMatch(/Sent 1 dead letter back[^]*1 completed/);
  expect((await rows('pdf_ocr_results'))[0].processing_timestamp).toBeGreaterThan(before.processing_timestamp);
  expect((await cli('dlq', 'list', '--json')).stdout.trim()).toBe('[]');
});

/** Runs a script in a mount namespace of its own, where it may mount a small disk. */
const withOwnMounts = (script, ...args) => promisify(execFile)('unshare', ['-rm', 'sh', '-c', script, 'sh', ...args]);
const smallDisk = await needs('a full disk', () => withOwnMounts('mount -t tmpfs none "$1"', scratch()));

it.skipIf(!smallDisk).each([100, 300, 600])(
  'says that a disk of %d kB is full, and resumes when there is room',
  async (size) => {
    const files = {};
    for (let n = 0; n < 30; n++) files[`${n}.pdf`] = await textPdf([[`This is the text of file number ${n}.`]]);
    const { inbox, out, root, rows } = inboxWith(files);
    mkdirSync(out);
    const script = `mount -t tmpfs -o size=${size}k none "$4"
    "$1" "$2" run "$3" --out "$4"; echo "first: $?"
    mount -o remount,size=64m "$4"
    "$1" "$2" run "$3" --out "$4"; echo "second: $?"
    cp -r "$4" "$5"`;
    const { stdout, stderr } = await withOwnMounts(script, process.execPath, CLI, inbox, out, join(root, 'copy'));
    expect(stderr).toMatch(/pagelake: The disk that holds .* is full/);
    expect(stdout).toMatch(/first: 1[^]*second: 0/);
    cpSync(join(root, 'copy'), out, { recursive: true });
    expect(await rows('pdf_sections')).toHaveLength(30);
  },
);
