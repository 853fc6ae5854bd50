import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { fileFailed, pack, statusChange } from '@pagelake/events';
import { openDeltaLake } from '@pagelake/lake/delta-lake';
import { expect, it, onTestFinished } from 'vitest';
import { aJob, stageContext, stageResources } from '../../../test/event-fixtures/events.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { createSink } from '../src/index.ts';

const [older, newer] = [aJob({ generation: 1000 }), aJob({ generation: 2000 })];

function parsed(job, values, { at = job.generation + 10, tables = [] } = {}) {
  const place = { doc_id: 'd', attachment_name: 'a', line_number: 1, page_number: 1, kind: 'paragraph' };
  const rows = values.map((value, index) => ({ ...place, value, paragraph_number: index + 1 }));
  const body = { tables: [{ table: 'pdf_sections', columns: '[]', rows: pack(rows) }, ...tables] };
  return {
    topic: 'documents.parsed',
    event: { job, status: 'completed', error: null, error_code: null, updated_at: at, tally: {}, body },
  };
}

async function openSink(values = {}) {
  const resources = stageResources({ commit_interval_seconds: 0, ...values });
  const lake = await openDeltaLake(resources.settings);
  onTestFinished(() => lake.close());
  const sink = createSink(resources, lake);
  const column = async (table, name) => (await Array.fromAsync(lake.read(table), (row) => row[name])).sort();
  const send = (...messages) => Promise.all(messages.map((message) => sink.handle(message, stageContext())));
  const state = async () => [await column('pdf_source', 'processing_status'), await column('pdf_sections', 'value')];
  return { lake, send, column, state };
}

const marks = (mark, type = 'long') => ({
  table: 'marks',
  columns: JSON.stringify([{ name: 'mark', type, nullable: true }]),
  rows: pack([{ mark }]),
});

const story = [
  statusChange(older, 'processing'),
  parsed(older, ['old 1', 'old 2', 'old 3']),
  fileFailed(older, { error: 'An old failure.', error_code: 'damaged' }),
  statusChange(newer, 'processing'),
  fileFailed(newer, { error: 'A blob has expired.', error_code: 'damaged' }),
  parsed(newer, ['first try'], { at: 2010 }),
  parsed(newer, ['new'], { at: 2020 }),
];

it.each([
  ['in order', story.map((message) => [message])],
  ['backwards', story.toReversed().map((message) => [message])],
  ['in one batch, twice', [story, story.toReversed()]],
])('ends with the newest result when events come %s', async (_, batches) => {
  const { send, state } = await openSink();
  for (const batch of batches) await send(...batch);
  expect(await state()).toEqual([['completed'], ['new']]);
});

it('removes the rows of a file whose new content fails, from processors’ tables too', async () => {
  const { send, state, column } = await openSink();
  const own = marks(4);
  await send(parsed(older, ['text'], { tables: [own] }));
  expect(await column('marks', 'mark')).toEqual([4]);
  await send(fileFailed(newer, { error: 'Not a PDF.', error_code: 'damaged' }));
  await send(parsed(older, ['text'], { tables: [own] }));
  expect([await state(), await column('marks', 'mark')]).toEqual([[['failed'], []], []]);
});

it.each([
  ['fails', () => [fileFailed(newer, { error: 'Not a PDF.', error_code: 'damaged' })]],
  ['has no sections', () => [statusChange(newer, 'processing'), parsed(older, ['old']), parsed(newer, [])]],
])('keeps a frozen sink from bringing back old rows of a file that now %s', async (_, events) => {
  const out = scratch();
  const [frozen, successor] = [await openSink({ out }), await openSink({ out })];
  const replace = frozen.lake.replace.bind(frozen.lake);
  frozen.lake.replace = async (table, ...rest) => {
    if (table === 'pdf_sections') for (const event of events()) await successor.send(event);
    return replace(table, ...rest);
  };
  await frozen.send(parsed(older, ['old']));
  expect(await successor.column('pdf_sections', 'value')).toEqual([]);
});

it('stores the code of a failure, until the file is read', async () => {
  const { send, column } = await openSink();
  await send(fileFailed(older, { error: 'Locked.', error_code: 'password_needed' }));
  expect(await column('pdf_source', 'last_error_code')).toEqual(['password_needed']);
  await send(parsed(newer, ['text']));
  expect(await column('pdf_source', 'last_error_code')).toEqual([null]);
});

it('does not call a file completed while its rows cannot be written', async () => {
  const { lake, send, state } = await openSink();
  await send(statusChange(older, 'processing'));
  const replace = lake.replace.bind(lake);
  lake.replace = (table, ...rest) =>
    table === 'pdf_sections' ? Promise.reject(new Error('no')) : replace(table, ...rest);
  await expect(send(parsed(older, ['text']))).rejects.toThrow('no');
  expect(await state()).toEqual([['processing'], []]);
});

it('fails only the file with a wrong row', async () => {
  const { send, column } = await openSink();
  const files = [['good'], [null], ['fine']].map((values, index) => parsed(aJob({ file_id: `f${index}` }), values));
  const results = await Promise.allSettled(files.map((message) => send(message)));
  expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
  expect(await column('pdf_sections', 'value')).toEqual(['fine', 'good']);
});

it('leaves a copy of a table alone, and a table that the settings put beside the others', async () => {
  const out = scratch();
  const { send, column } = await openSink({ out, dest_metadata_table: `${out}/tables/profiles` });
  const profile = { total_pages: 7, trimmed_path: null, encrypted: false };
  await send(statusChange(older, 'processing', profile));
  await send(parsed(older, ['old']));
  expect(await column('pdf_profile', 'total_pages')).toEqual([7]);
  cpSync(`${out}/tables/pdf_sections`, `${out}/tables/before`, { recursive: true });
  await send(parsed(newer, ['new']));
  expect([await column('before', 'value'), await column('pdf_sections', 'value')]).toEqual([['old'], ['new']]);
});

it('writes a processor’s table whose folder is a link', async () => {
  const out = scratch();
  mkdirSync(`${out}/tables`);
  symlinkSync(scratch(), `${out}/tables/marks`);
  const { send, column } = await openSink({ out });
  await send(parsed(older, ['text'], { tables: [marks(4)] }));
  expect(await column('marks', 'mark')).toEqual([4]);
});

it('remembers through failures how many attempts a file had when it last completed', async () => {
  const { send, column } = await openSink();
  const pass = (attempt, generation = 1000 * attempt) => aJob({ attempt, generation });
  await send(parsed(pass(4), ['text']));
  await send(statusChange(pass(5), 'processing'));
  await send(fileFailed(pass(5), { error: 'No.', error_code: 'damaged' }));
  await send(fileFailed(pass(6), { error: 'No.', error_code: 'damaged' }));
  expect(await column('pdf_source', 'earlier_attempts')).toEqual([4]);
  await send(fileFailed(pass(1, 7000), { error: 'New content starts again.', error_code: 'damaged' }));
  expect(await column('pdf_source', 'earlier_attempts')).toEqual([null]);
});

it('fails a file whose processor retypes a column, keeps its rows, and goes on', async () => {
  const { send, state, column } = await openSink();
  await send(parsed(older, ['old'], { tables: [marks(4)] }));
  const [stored] = await send(parsed(older, ['new'], { at: 1020, tables: [marks('four', 'string')] }));
  expect(stored).toMatchObject([{ event: { status: 'failed', error: expect.stringContaining('another name') } }]);
  expect([await state(), await column('marks', 'mark')]).toEqual([[['failed'], ['old']], [4]]);
  await send(parsed(newer, ['new']));
  expect(await state()).toEqual([['completed'], ['new']]);
});
