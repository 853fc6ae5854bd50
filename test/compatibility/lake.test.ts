import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { ROOT } from '../../tools/peers/cache.ts';
import { startClaudeMock } from '../support/claude-mock.ts';
import { scratch } from '../support/scratch.ts';
import { builtPackage } from './package-under-test.ts';
import { INPUTS, INTERRUPTED, PAID_TEXT, placeInputs, SETTINGS, unpack } from './scene.ts';

// These tests run the built package on lakes that the release made. record.ts says how.
const CONTENT = ['pdf_profile', 'pdf_ocr_results', 'pdf_documents', 'pdf_sections', 'taxa'];
const HISTORY = ['pdf_processing_state', 'pdf_audit_log'];

/** A copy of a released lake, and what the release itself read from it. */
async function upgrade(name: 'finished' | 'unfinished') {
  const folder = unpack(scratch());
  placeInputs(folder);
  const mock = await startClaudeMock();
  onTestFinished(() => mock.close());
  const pagelake = builtPackage(ROOT, { ...SETTINGS, ...mock.env });
  const out = join(folder, name);
  const released = JSON.parse(readFileSync(`${out}.json`, 'utf8'));
  const cli = (...args: string[]) => pagelake.run([...args, '--out', out]);

  /** Today's rows, without the columns that were added since. */
  async function rows() {
    const tables = Object.entries(await pagelake.rows(out, Object.keys(released.rows)));
    const narrow = (table, row) =>
      Object.fromEntries(Object.keys(released.rows[table][0]).map((key) => [key, row[key]]));
    return Object.fromEntries(tables.map(([table, all]) => [table, all.map((row) => narrow(table, row))]));
  }
  const lag = async () => Object.values(JSON.parse(await cli('status', '--json')).lag).filter(Boolean);
  return { mock, released, cli, rows, lag, exported: () => pagelake.exported(out, join(folder, 'export')) };
}

const inAnyOrder = (rows) => rows.map((row) => JSON.stringify(row)).sort();
const fileIn = (tables, name) => tables.pdf_source.find((file) => file.file_name === name);
const rowsOf = (tables, table, name) => tables[table].filter((row) => row.file_id === fileIn(tables, name).file_id);
const textOf = (tables, name) =>
  rowsOf(tables, 'pdf_sections', name)
    .map((row) => row.value)
    .join('\n');
const outcomes = (tables) => inAnyOrder(tables.pdf_source.map((file) => [file.file_id, file.processing_status]));

function expectSameRows(today, released, tables: string[]) {
  for (const table of tables) expect(inAnyOrder(today[table]), table).toEqual(inAnyOrder(released[table]));
}

function expectKeptRows(today, released, tables: string[]) {
  for (const table of tables) expect(today[table], table).toEqual(expect.arrayContaining(released[table]));
}

it('reads every row, and exports the same Markdown', async () => {
  const { released, rows, exported } = await upgrade('finished');
  expect(Object.keys(released.rows).sort()).toEqual(['pdf_source', ...CONTENT, ...HISTORY].sort());
  expectSameRows(await rows(), released.rows, Object.keys(released.rows));
  expect(await exported()).toEqual(released.exported);
});

it('finds nothing to redo, then adds a file and maintains the lake, and keeps the old rows', async () => {
  const { mock, released, cli, rows } = await upgrade('finished');
  await cli('run', join(INPUTS, 'finished'));
  const idle = await rows();
  expectSameRows(idle, released.rows, CONTENT);
  const passes = (tables) => inAnyOrder(tables.pdf_source.map((file) => [file.file_id, file.ingestion_timestamp]));
  expect(passes(idle)).toEqual(passes(released.rows));
  expect(outcomes(idle)).toEqual(outcomes(released.rows));

  const added = join(scratch(), 'added.txt');
  writeFileSync(added, 'This file came after the upgrade.');
  await cli('run', added);
  await cli('maintain', '--retention-hours', '0');
  const grown = await rows();
  expect(textOf(grown, 'added.txt')).toBe('This file came after the upgrade.');
  expectKeptRows(grown, released.rows, [...CONTENT, ...HISTORY]);
  expect(grown.pdf_sections).toHaveLength(released.rows.pdf_sections.length + 1);
  expect(mock.calls).toBe(0);
});

it('finishes the events that killed runs left before each stage', async () => {
  const { mock, released, cli, rows, lag } = await upgrade('unfinished');
  expect(await lag()).toEqual(Object.keys(INTERRUPTED).map(() => 1));
  await cli('run', join(INPUTS, 'unfinished'));
  const today = await rows();

  for (const name of Object.keys(INTERRUPTED)) {
    const { processing_status, ingestion_timestamp } = fileIn(released.rows, name);
    expect(processing_status, name).toBe('processing');
    // The same pass: the file was not submitted again.
    expect(fileIn(today, name)).toMatchObject({ processing_status: 'completed', ingestion_timestamp });
  }
  for (const name of ['before-sink.pdf', 'before-parser.pdf']) expect(textOf(today, name), name).toBe(PAID_TEXT);
  const unread = ['before-ocr.pdf', 'before-renderer.pdf', 'before-profiler.pdf', 'ocr-was-off.pdf'];
  for (const name of unread) expect(textOf(today, name), name).toContain('Mock page');
  expect(mock.calls).toBe(unread.length);
  expect(textOf(today, 'pending.pdf')).toBe('This file was only profiled.');
  expectKeptRows(today, released.rows, ['pdf_sections', 'taxa']);
  expect(await lag()).toEqual([]);
});

it.each([
  { stage: 'delta-sink', rewritten: [], calls: 0 },
  { stage: 'section-parser', rewritten: ['paper.pdf', 'report.pdf', 'scan.pdf', 'paid.pdf'], calls: 0 },
  // Tesseract read the one page of scan.pdf. The pages of paid.pdf have to come from the cache.
  { stage: 'claude-ocr', rewritten: ['scan.pdf', 'paid.pdf'], calls: 1 },
])('replays $stage, and pays for no page twice', async ({ stage, rewritten, calls }) => {
  const { mock, released, cli, rows } = await upgrade('finished');
  expect(await cli('replay', '--stage', stage)).toMatch(/[1-9]\d* events/);
  const today = await rows();

  expect(outcomes(today)).toEqual(outcomes(released.rows));
  const pages = (tables) => inAnyOrder(tables.pdf_ocr_results.map((page) => [page.file_id, page.page_number]));
  expect(pages(today)).toEqual(pages(released.rows));
  // Sections may get better, so only their age is compared.
  for (const name of rewritten) {
    const [[before], [after]] = [released.rows, today].map((tables) => rowsOf(tables, 'pdf_sections', name));
    expect(after.updated_at > before.updated_at, name).toBe(true);
  }
  expect(rowsOf(today, 'pdf_ocr_results', 'paid.pdf').map((page) => page.extracted_text)).toEqual([
    PAID_TEXT,
    PAID_TEXT,
  ]);
  expect(mock.calls).toBe(calls);
  expect(JSON.parse(await cli('dlq', 'list', '--json'))).toEqual([]);
});
