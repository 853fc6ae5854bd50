import { globSync } from 'node:fs';
import { expect } from 'vitest';
import { scannedPdf, textPdf } from '../pdf-fixtures/pdfs.ts';
import { startClaudeMock } from '../support/claude-mock.ts';
import { Fleet, until, type Values } from './fleet.ts';
import { inboxWith } from './inbox.ts';

const PAGES = 6;

/** Kills a batch run as Claude takes its batch, and the next while it reads the results. Then it lets a third finish. */
export async function killedBatchRun(transport: Values = {}) {
  const { inbox, out, rows } = inboxWith({
    'scan.pdf': await scannedPdf(Array.from({ length: PAGES }, (_, index) => [`Sheet ${index + 1} of the ledger.`])),
    'text.pdf': await textPdf([['This page has a sound text layer.']]),
  });
  const mock = await startClaudeMock();
  await using _ = { [Symbol.asyncDispose]: () => mock.close() };
  const values = {
    out,
    engine: 'claude',
    claude_batch_poll_seconds: 1,
    commit_interval_seconds: 0.2,
    ocr_concurrency: 1,
  };
  await using fleet = new Fleet({ ...values, ...transport }, { env: mock.env });
  const run = () => fleet.spawn(['run', inbox, '--claude-batch', '--json']);
  const cached = () => globSync('cache/v1/*/*.json.gz', { cwd: out }).length;
  const openBatches = async () => JSON.parse((await fleet.run('status', '--json')).stdout).open_batches;

  // The run never hears the id of the batch that holds its last page.
  mock.batches.slow = true;
  mock.batches.onCreate = (size) => (mock.requests.length + size === PAGES ? { fault: 'hang' } : undefined);
  const first = run();
  await until('every page is in a batch', () => mock.requests.length === PAGES);
  const isTextStored = async () =>
    (await rows('pdf_source').catch(() => [])).some((row) => row.processing_status === 'completed');
  await until('the file that needs no batch is stored', isTextStored);
  await first.stop('SIGKILL');
  expect((await openBatches()).at(-1)).toMatchObject({ id: null, model: 'claude-sonnet-5-5' });

  mock.batches.onCreate = undefined;
  mock.batches.endAll();
  mock.batches.interruptResults = { after: 1, fault: 'stall' };
  const second = run();
  await until('a reply is stored', () => cached() > 0);
  await second.stop('SIGKILL');
  expect(cached()).toBeLessThan(PAGES);

  mock.batches.interruptResults = undefined;
  const { code } = await run().done;
  const pages = (await rows('pdf_ocr_results')).filter((page) => page.extraction_method === 'claude');
  return {
    code,
    stored: new Set(pages.map((page) => page.extracted_text)).size,
    costs: pages.map((page) => page.cost_usd),
    requests: mock.requests.length,
    singleCalls: mock.calls,
    openBatches: await openBatches(),
  };
}

export const EACH_PAGE_ONCE = {
  code: 0,
  stored: PAGES,
  costs: Array(PAGES).fill(0.0045),
  requests: PAGES,
  singleCalls: 0,
  openBatches: [],
};
