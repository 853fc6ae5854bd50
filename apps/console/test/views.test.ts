import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PagelakeError } from '@pagelake/errors';
import { sha256 } from '@pagelake/storage';
import { describe, expect, it, vi } from 'vitest';
import { SAMPLES_FOLDER } from '../../../test/pdf-fixtures/pdfs.ts';
import type { Cause, FileRow } from '../src/api.ts';
import { causeOf } from '../src/views/errors.ts';
import { sectionRow, served, sourceRow } from './served.ts';

const HOUR_MS = 3_600_000;
const stamp = { file_id: sha256('a.pdf'), ingestion_timestamp: 1, updated_at: 1 };

const failed = (name: string, last_error: string) => sourceRow(name, { processing_status: 'failed', last_error });

const pageRow = (page_number: number, changes: object) => ({
  ...stamp,
  result_id: String(page_number),
  page_number,
  total_pages: 3,
  processing_timestamp: Date.now(),
  processing_duration_ms: 1,
  extraction_status: 'success',
  extraction_method: 'claude',
  ...changes,
});

const runRow = (configuration: object) => ({
  run_id: 'r',
  run_timestamp: 1,
  processing_mode: 'incremental',
  files_processed: 1,
  files_succeeded: 1,
  files_failed: 0,
  total_pages_processed: 1,
  processing_duration_seconds: 1,
  input_tokens: 0,
  output_tokens: 0,
  configuration: JSON.stringify(configuration),
});

it('shows a lake that does not exist yet as empty, creates nothing, and follows once it does', async () => {
  const { get, ask, fill, settings } = await served();
  for (const list of ['files', 'search?phrase=a', 'runs', 'audit']) {
    expect(await get(list)).toEqual({ total: 0, items: [] });
  }
  expect(await get('overview')).toMatchObject({ files: {}, sections: 0, last_activity: null });
  expect((await get('pipeline')).stages).toHaveLength(6);
  expect((await ask('/readyz')).status).toBe(200);
  expect(existsSync(settings.out)).toBe(false);

  await fill('pdf_source', [sourceRow('a.pdf')]);
  expect((await get('files')).total).toBe(1);
});

it('pages, sorts and filters the list, and takes quotes and wildcards as plain text', async () => {
  const { get, fill } = await served();
  const numbered = Array.from({ length: 30 }, (_, at) => sourceRow(`f${at + 10}.pdf`, { file_size: at }));
  await fill('pdf_source', [...numbered, failed(`O'Brien 100%.pdf`, 'Damaged.')]);
  const names = async (query: string) => (await get(`files?${query}`)).items.map((file: FileRow) => file.file_name);

  const all = [...(await names('sort=file_name&order=asc')), ...(await names('sort=file_name&order=asc&page=2'))];
  expect(all).toEqual([...numbered.map((row) => row.file_name), `O'Brien 100%.pdf`]);
  expect((await names('sort=file_size&status=completed'))[0]).toBe('f39.pdf');
  for (const query of ['status=failed', 'name=o%27brien', 'name=%25']) expect(await names(query)).toHaveLength(1);
  expect(await names(`name=${sha256('f12.pdf')}`)).toEqual(['f12.pdf']);
  expect(await names(`name=${encodeURIComponent(`') OR true --`)}`)).toEqual([]);
  expect(await get('files?page=3')).toEqual({ total: 31, items: [] });
});

it('shows all of a page that a processor has split', async () => {
  const { get, fill } = await served();
  await fill('pdf_ocr_results', [pageRow(1, { extracted_text: 'First.' }), pageRow(1, { extracted_text: 'Second.' })]);
  expect((await get(`page?file_id=${stamp.file_id}&page=1`)).extracted_text).toBe('First.\n\nSecond.');
});

it('sums pages and cost, counts pages without a price apart, and charts only the period', async () => {
  const { get, fill } = await served();
  await fill('pdf_ocr_results', [
    pageRow(1, { input_tokens: 100, output_tokens: 10, cost_usd: 0.25 }),
    pageRow(2, { input_tokens: 50, output_tokens: 5, extraction_status: 'partial' }),
    pageRow(3, { extraction_method: 'text_layer', processing_timestamp: Date.now() - 5 * HOUR_MS }),
  ]);
  expect(await get('overview')).toMatchObject({
    pages: { claude: 2, text_layer: 1 },
    flawed_pages: 1,
    unpriced_pages: 1,
    input_tokens: 150,
    output_tokens: 15,
    cost_usd: 0.25,
  });
  const methodsIn = async (period: string) =>
    new Set((await get(`activity?period=${period}`)).pages.map(({ method }: { method: string }) => method));
  expect(await methodsIn('hour')).toEqual(new Set(['claude']));
  expect(await methodsIn('day')).toEqual(new Set(['claude', 'text_layer']));
});

it('shows a search hit with whole words around it', async () => {
  const { get, fill } = await served();
  const value = `${'before '.repeat(50)}Grüne Seen${' afterwards'.repeat(50)}`;
  await fill('pdf_sections', [sectionRow('a.pdf', 7, value, { page_number: 2 })]);
  const phrase = encodeURIComponent('GRÜNE seen');
  const [hit] = (await get(`search?phrase=${phrase}`)).items;
  expect(hit).toMatchObject({ page_number: 2, paragraph_number: 7 });
  expect(hit.excerpt).toMatch(/^… (before )+Grüne Seen( afterwards)+ …$/);
  expect((await get(`search?phrase=${phrase}&file_id=${sha256('b.pdf')}`)).total).toBe(0);
});

it('renders a page from the blob store, and explains a page that is not there', async () => {
  const { ask, blobs } = await served();
  const bytes = readFileSync(join(SAMPLES_FOLDER, 'paper.pdf'));
  await blobs.put('files', bytes);
  expect((await ask(`/api/image?id=${sha256(bytes)}&page=2`)).headers['content-type']).toBe('image/jpeg');
  expect(await ask(`/api/image?id=${sha256(bytes)}&page=3`)).toMatchObject({
    status: 404,
    body: expect.stringMatching(/page/i),
  });
});

describe('errors', () => {
  it.each([
    ['Page 2: It took over 120 s.', 'Pages 1, 3 and 12 more: It took over 60 s.', true],
    ['/a/b.pdf is not in the store.', 's3://c/d is not in the store.', true],
    [`EACCES: open '/a/one two.pdf'`, `EACCES: open '/b/three.pdf'`, true],
    ['The file has 1.5 MB.', 'The file has 200 MB.', true],
    ['The host answered 400.', 'The host answered 413.', false],
    ['The PDF is damaged.', 'The PDF is encrypted.', false],
  ])('"%s" and "%s" have one cause: %s', (a, b, same) => {
    expect(causeOf(a) === causeOf(b)).toBe(same);
  });

  it('are grouped by their code, whatever their words', async () => {
    const { get, post, fill, actions } = await served();
    const coded = (name, message, last_error_code) => ({ ...failed(name, message), last_error_code });
    const damaged = [coded('a.pdf', 'The PDF is damaged.', 'damaged'), coded('b.png', 'No image.', 'damaged')];
    await fill('pdf_source', [...damaged, coded('c.png', 'No image.', 'blob_missing')]);
    const causes: Cause[] = (await get('errors')).files.items;
    expect(causes.map(({ latest }) => latest.map(({ message }) => message).sort())).toEqual([
      ['No image.', 'The PDF is damaged.'],
      ['No image.'],
    ]);
    await post('actions', { action: 'retry', cause: causes[0]!.id });
    expect(new Set(actions.retry.mock.calls[0]![0] as string[])).toEqual(new Set(damaged.map((row) => row.file_id)));
  });

  it('are grouped by cause, and a retry takes all files of that cause and no other', async () => {
    const { get, post, fill, actions } = await served();
    const slow = Array.from({ length: 30 }, (_, at) => failed(`${at}.pdf`, `Page ${at + 1}: It took too long.`));
    await fill('pdf_source', [failed('x.pdf', 'The PDF is damaged.'), ...slow, sourceRow('good.pdf')]);
    const causes: Cause[] = (await get('errors')).files.items;
    expect(causes.map(({ message, count, latest }) => [message, count, latest.length])).toEqual([
      ['It took too long.', 30, 25],
      ['The PDF is damaged.', 1, 1],
    ]);

    await post('actions', { action: 'retry', cause: causes[0]!.id });
    expect(new Set(actions.retry.mock.calls[0]![0] as string[])).toEqual(new Set(slow.map((row) => row.file_id)));
    expect((await post('actions', { action: 'reprocess', file_id: sha256('gone.pdf') })).status).toBe(404);
  });
});

describe('when the console would do the work itself', () => {
  const reprocess = { action: 'reprocess', file_id: sha256('a.pdf') };

  it('refuses to go without the processors of the last run', async () => {
    const { post, fill, actions } = await served();
    await fill('pdf_source', [sourceRow('a.pdf')]);
    await fill('pdf_processing_state', [
      runRow({ process_df: { phase_1: [{ class: 'pii.PiiFilter' }], phase_2: [] } }),
    ]);
    expect(await post('actions', reprocess)).toMatchObject({ status: 409, body: expect.stringMatching(/--config/) });
    expect(actions.reprocess).not.toHaveBeenCalled();
  });

  it('says that its engine is not that of the last run', async () => {
    const { post, fill } = await served();
    await fill('pdf_source', [sourceRow('a.pdf')]);
    await fill('pdf_processing_state', [runRow({ engine: 'claude' })]);
    expect(await post('actions', reprocess)).toMatchObject({
      status: 200,
      body: expect.stringMatching(/Queued.*tesseract.*claude/),
    });
  });
});

it('keeps serving the tables and its metrics while the bus is away', async () => {
  const { ask, get, fill, bus } = await served();
  await fill('pdf_source', [failed('x.pdf', 'The PDF is damaged.')]);
  const outage = new PagelakeError('outage', 'broker_away', 'The broker is away.');
  vi.spyOn(bus, 'flow').mockRejectedValue(outage);
  vi.spyOn(bus, 'deadLetters').mockRejectedValue(outage);

  expect(await ask('/api/pipeline')).toMatchObject({ status: 503, body: expect.stringMatching(/broker is away/) });
  expect(await get('errors')).toMatchObject({ files: { total: 1 }, dead_letters: null });
  const { body } = await ask('/metrics');
  expect(body).toContain('pagelake_console_source_up{source="bus"} 0');
  expect(body).toContain('pagelake_files{status="failed"} 1');
});
