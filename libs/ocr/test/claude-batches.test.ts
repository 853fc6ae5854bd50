import { rmSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { openBatches } from '@pagelake/claude';
import { untilHandled } from '@pagelake/stage/postponed';
import { FolderStore, HOLDINGS } from '@pagelake/storage';
import type { Answer, Script } from '../../../test/support/claude-mock.ts';
import type { OcrEngine, PageRequest } from '../src/index.ts';
import { claudeWith, engineWith, pageOf, setEnv, sheet, sheets } from './pages.ts';

const BATCHED = { claude_batch: true, claude_batch_poll_seconds: 0.05 };

/** As the stage's runtime does it. A page that throws gives its error's code. */
function readAll(engine: OcrEngine, pages: PageRequest[], draining = new AbortController().signal) {
  const read = async (page: PageRequest) => (draining.throwIfAborted(), engine.read({ ...page, draining }));
  return Promise.all(
    pages.map((page) =>
      untilHandled(() => read(page)).catch((error) => ({ status: error.code, error: error.message })),
    ),
  );
}

const statuses = async (...args: Parameters<typeof readAll>) => (await readAll(...args)).map(({ status }) => status);
const successes = (count: number) => Array(count).fill('success');

async function batched(script?: Script, values = {}) {
  const scene = await claudeWith(script, { ...BATCHED, ...values });
  const open = () => openBatches(new FolderStore(`${scene.out}/state`));
  /** Leaves these pages in open batches, as a worker does that is stopped. */
  async function leaveOpen(pages: PageRequest[]) {
    const stop = new AbortController();
    const worker = await scene.reopen();
    scene.mock.batches.slow = true;
    const reading = readAll(worker, pages, stop.signal);
    await vi.waitUntil(() => scene.mock.requests.length === pages.length, 60_000);
    stop.abort();
    await reading;
    await worker.close();
  }
  return { ...scene, open, leaveOpen };
}

it('reads pages at half the price, and a duplicate or a cached page at none', async () => {
  const { engine, mock, open } = await batched();
  const pages = [...sheets(5), pageOf(sheet(0), { file_id: 'copy' })];
  const readings = await readAll(engine, pages);
  expect(readings.map(({ cost_usd }) => cost_usd).sort()).toEqual([0, ...Array(5).fill(0.0045)]);
  expect(await statuses(engine, pages)).toEqual(successes(6));
  expect([mock.calls, mock.requests.length, await open()]).toEqual([0, 5, []]);
});

describe('a batch that a worker left open', () => {
  it.each([true, false])('is picked up by the next, with claude_batch %s', async (claude_batch) => {
    const { mock, reopen, leaveOpen, open } = await batched();
    await leaveOpen(sheets(3));
    expect((await open())[0]).toMatchObject({ id: 'msgbatch_mock_1', model: 'claude-sonnet-5-5' });
    const reading = statuses(await reopen({ claude_batch }), sheets(4));
    await vi.waitUntil(() => mock.requests.length === 4, 60_000);
    mock.batches.endAll();
    expect(await reading).toEqual(successes(4));
    expect([mock.requests.length, await open()]).toEqual([4, []]);
  });

  it('pauses the stage when the key cannot see it', async () => {
    const { engine, mock, leaveOpen } = await batched();
    await leaveOpen(sheets(1));
    mock.batches.all.length = 0;
    expect(await statuses(engine, sheets(1))).toEqual(['claude_batch_missing']);
  });

  it('leaves no text of a file that was forgotten meanwhile', async () => {
    const { engine, mock, out, leaveOpen, open } = await batched(undefined, { claude_batch_poll_seconds: 0.5 });
    const kept = pageOf(sheet(1), { file_id: 'kept' });
    await leaveOpen([pageOf(sheet(2), { file_id: 'gone' }), kept]);
    rmSync(`${out}/cache/${HOLDINGS}/go`, { recursive: true });
    mock.batches.endAll();
    await readAll(engine, [kept]);
    expect(await open()).toEqual([]);
    expect(await Array.fromAsync(new FolderStore(`${out}/cache`).list('v1/'))).toHaveLength(1);
  });
});

it('sends each page once when two workers ask for the same pages at the same time', async () => {
  const { engine, mock, reopen } = await batched();
  const other = await reopen();
  expect(await Promise.all([statuses(engine, sheets(8)), statuses(other, sheets(8))])).toEqual([
    successes(8),
    successes(8),
  ]);
  expect(mock.requests).toHaveLength(8);
});

describe('an upload that gets no answer', () => {
  it('is found among the batches of the account, and not sent again', async () => {
    const { engine, mock } = await batched();
    const foreign = { id: 'msgbatch_foreign', createdAt: new Date(), ended: true };
    mock.batches.onCreate = () => ({ fault: 'reset' });
    mock.batches.slow = true;
    const reading = statuses(engine, sheets(1));
    await vi.waitUntil(() => mock.batches.all.length === 1, 60_000);
    mock.batches.all.push({ ...foreign, results: [{ custom_id: 'theirs_0', result: { type: 'expired' } }] });
    mock.batches.endAll();
    expect([await reading, mock.requests.length]).toEqual([successes(1), 1]);
  });

  it('is sent again when it did not arrive', async () => {
    const { engine, mock } = await batched(undefined, { claude_timeout_seconds: 1 });
    const answers = [{ lost: true }];
    mock.batches.onCreate = () => answers.shift();
    expect([await statuses(engine, sheets(1)), mock.requests.length]).toEqual([successes(1), 1]);
  });
});

it('reads the results again when they break off', async () => {
  const { engine, mock } = await batched();
  mock.batches.interruptResults = { after: 0, fault: 'cut' };
  const reading = statuses(engine, sheets(3));
  await vi.waitUntil(() => mock.batches.resultReads > 1, 60_000);
  mock.batches.interruptResults = undefined;
  expect([await reading, mock.requests.length]).toEqual([successes(3), 3]);
});

describe('an item follows the rules of single calls', () => {
  it.each<[Answer, string, number]>([
    [{ unrun: 'expired' }, 'success', 2],
    [{ status: 529 }, 'success', 2],
    [{ status: 429 }, 'success', 2],
    [{ status: 500 }, 'success', 2],
    [{ stop_reason: 'max_tokens' }, 'success', 2],
    [{ status: 400, message: 'Could not process image' }, 'failed', 1],
    [{ status: 400, message: 'Output blocked by content filtering policy' }, 'success', 1],
    [{ status: 400, error_code: 'organization_on_hold' }, 'claude_account', 1],
    [{ unrun: 'canceled' }, 'claude_batch_cancelled', 1],
  ])('%o', async (answer, status, requests) => {
    const { engine, mock } = await batched(({ attempt }) => (attempt === 1 ? answer : {}));
    expect([await statuses(engine, sheets(1)), mock.requests.length, mock.calls]).toEqual([[status], requests, 0]);
  });

  it('and fails alone after max_retries server errors', async () => {
    const { engine, mock } = await batched(({ imageNumber }) => (imageNumber === 1 ? { status: 500 } : {}));
    expect((await statuses(engine, sheets(3))).sort()).toEqual(['failed', 'success', 'success']);
    expect(mock.requests).toHaveLength(2 + 3);
  });
});

it.each<[Answer, string]>([
  [{ status: 429 }, 'success'],
  [{ status: 401 }, 'claude_credentials_refused'],
  [{ status: 404 }, 'claude_batch_unsupported'],
  [{ status: 413 }, 'claude_requests_refused'],
])('fails no page, and leaves no record, when a whole batch is refused: %o', async (answer, status) => {
  const { engine, mock, open } = await batched();
  const answers = [answer];
  mock.batches.onCreate = () => answers.shift();
  expect([await statuses(engine, sheets(1)), await open()]).toEqual([[status], []]);
});

it('keeps within max_cost, reads what it has paid for, and leaves the rest to a later run', async () => {
  const { engine, mock, reopen, open } = await batched(undefined, { max_cost: 0.05 });
  const results = await statuses(engine, sheets(14));
  expect(mock.paid * 0.0045).toSatisfy((spent: number) => spent > 0.04 && spent <= 0.05);
  expect(results.filter((status) => status === 'success')).toHaveLength(mock.paid);
  expect([new Set(results), await open()]).toEqual([new Set(['success', 'max_cost']), []]);
  expect([await statuses(await reopen(), sheets(14)), mock.paid]).toEqual([successes(14), 14]);
});

it('is refused where the provider has no batches', async () => {
  setEnv((await claudeWith()).mock.databricksEnv);
  await expect(engineWith({ engine: 'claude', ...BATCHED })).rejects.toMatchObject({
    kind: 'usage',
    code: 'claude_batch_unsupported',
  });
});
