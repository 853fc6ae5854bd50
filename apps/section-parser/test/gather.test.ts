import { unpack } from '@pagelake/events';
import { expect, it } from 'vitest';
import { aJob, aPage, stageContext, stageResources } from '../../../test/event-fixtures/events.ts';
import { MOST_HELD } from '../src/gatherer.ts';
import { createParser } from '../src/index.ts';

const job = aJob();

async function replica(resources) {
  const parser = await createParser(resources);
  const drain = new AbortController();
  const documents = [];
  const publish = async (messages) => void documents.push(...messages.map(({ event }) => event));
  const context = stageContext({ publish, draining: drain.signal });
  const send = (...pages) =>
    Promise.all(pages.map((event) => parser.handle({ topic: 'pages.extracted', event }, context)));
  return { send, documents, drain };
}

const rowsOf = (document, table) => unpack(document.body.tables.find((part) => part.table === table).rows);

it('finishes a file that another replica had half gathered', async () => {
  const resources = stageResources();
  const [first, second] = [await replica(resources), await replica(resources)];
  const held = first.send(aPage(job, 3, 3), aPage(job, 1, 3));
  first.drain.abort();
  await held;
  await second.send(aPage(job, 2, 3));
  expect(first.documents).toEqual([]);
  expect(second.documents).toMatchObject([{ status: 'completed', tally: { text_layer: 3 } }]);
  expect(rowsOf(second.documents[0], 'pdf_sections').map((row) => row.page_number)).toEqual([1, 2, 3]);
});

it('gathers a file with more pages than it holds in memory', async () => {
  const { send, documents } = await replica(stageResources());
  const count = MOST_HELD + 20;
  await send(...Array.from({ length: count }, (_, index) => aPage(job, index + 1, count)));
  expect(documents).toHaveLength(1);
  expect(rowsOf(documents[0], 'pdf_ocr_results')).toHaveLength(count);
});

it('keeps the good pages of a file, and completes it when the failed one comes again', async () => {
  const { send, documents } = await replica(stageResources());
  await send(aPage(job, 1, 2), aPage(job, 2, 2, { status: 'failed', error: 'Too dark.', body: null }));
  await send(aPage(job, 2, 2));
  expect(documents).toMatchObject([
    { status: 'partial', error: 'Page 2: Too dark.' },
    { status: 'completed', error: null },
  ]);
  expect(rowsOf(documents[0], 'pdf_ocr_results').map((row) => row.extracted_text !== null)).toEqual([true, false]);
});

const pass = (generation, fields = {}) => aJob({ generation, options: { ...job.options, keep_rows: true }, ...fields });
const FAILED = { status: 'failed', error: 'Too slow.', body: null };
const UNREAD = { status: 'partial', error: 'OCR is off.', text: '' };
const textsOf = (document) => rowsOf(document, 'pdf_sections').map(({ value }) => value);

it('keeps a page through passes that fail on it, and says so, until one reads it', async () => {
  const { send, documents } = await replica(stageResources());
  await send(aPage(job, 1, 1, { text: 'The first reading.' }));
  await send(aPage(pass(2000), 1, 1, UNREAD));
  await send(aPage(pass(3000), 1, 1, FAILED));
  // The same event again, as in a replay.
  await send(aPage(pass(3000), 1, 1, FAILED));
  await send(aPage(pass(4000), 1, 1, { text: 'The second reading.' }));
  expect(documents.map(textsOf).flat()).toEqual([...Array(4).fill('The first reading.'), 'The second reading.']);
  expect(documents.map(({ status }) => status)).toEqual(['completed', 'partial', 'partial', 'partial', 'completed']);
  expect(documents[2].error).toBe('Page 1: Too slow. What was read before is kept.');
});

it('keeps a partial reading when the page is left unread, but nothing of other content', async () => {
  const { send, documents } = await replica(stageResources());
  await send(aPage(job, 1, 1, { status: 'partial', error: 'Cut short.', text: 'Most of the page.' }));
  await send(aPage(pass(2000), 1, 1, UNREAD));
  await send(aPage(pass(3000, { sha256: 'changed' }), 1, 1, UNREAD));
  expect(documents.map(textsOf)).toEqual([['Most of the page.'], ['Most of the page.'], []]);
});

it('leaves the rows alone when only the tables still have the better page', async () => {
  const lake = { read: () => [{ page_number: 2, extraction_status: 'success' }] };
  const { send, documents } = await replica({ ...stageResources(), lake });
  await send(aPage(pass(2000), 1, 2), aPage(pass(2000), 2, 2, FAILED));
  expect(documents).toMatchObject([{ status: 'partial', body: null }]);
});
