import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { API_KEY, CLIENT_SECRET, ENDPOINT, startClaudeMock, USAGE, type Script } from './support/claude-mock.ts';
import { pagelake } from './harness/cli.ts';
import { inboxWith } from './harness/inbox.ts';
import { EACH_PAGE_ONCE, killedBatchRun } from './harness/killed-batch-run.ts';
import { scannedPdf, textPdf } from './pdf-fixtures/pdfs.ts';

const PAGE_COST = 0.009;

const scanOf = (pages: number, name = 'ledger') =>
  scannedPdf(Array.from({ length: pages }, (_, index) => [`Sheet ${index + 1} of the ${name}.`]));

/** An inbox whose runs use Claude, at a mock. */
async function withClaude(files: Record<string, Uint8Array>, script?: Script) {
  const mock = await startClaudeMock({ script });
  onTestFinished(() => mock.close());
  const box = inboxWith(files);
  async function run(flags: string[] = [], env: Record<string, string> = mock.env) {
    const args = ['run', box.inbox, '--engine', 'claude', '--json', '--out', box.out, ...flags];
    const result = await pagelake(args, { env: { PAGELAKE_RETRY_DELAY_SECONDS: '0.5', ...env } });
    return { ...result, ...JSON.parse(result.stdout || '{}') };
  }
  const pages = () => box.rows('pdf_ocr_results', 'file_id', 'page_number');
  const statuses = async () => (await pages()).map((page) => page.extraction_status);
  const spent = async (table: string) => (await box.rows(table)).reduce((sum, row) => sum + (row.cost_usd ?? 0), 0);
  return { ...box, mock, run, pages, statuses, spent };
}

it('pays for each scanned page once: not for text, a duplicate, a new name, a reprocess or a replay', async () => {
  const scan = await scanOf(2);
  const digital = await textPdf([['This page has a sound text layer.']]);
  const { mock, run, pages, rows, spent, inbox, out } = await withClaude({
    'a.pdf': scan,
    'copy.pdf': scan,
    'text.pdf': digital,
  });

  const forecast = await run(['--dry-run'], {});
  expect(forecast).toMatchObject({ code: 0, pages: { claude: 4, text_layer: 1 } });
  expect(forecast.estimate.cost_usd).toBeGreaterThan(0);

  expect(await run()).toMatchObject({ code: 0, files: { completed: 3 }, cost_usd: 2 * PAGE_COST });
  expect(mock.calls).toBe(2);
  expect((await pages()).find((page) => page.cost_usd > 0)).toMatchObject({
    extraction_method: 'claude',
    extraction_confidence: null,
    claude_model: 'claude-sonnet-5-5',
    extracted_text: expect.stringContaining('# Mock page'),
    ...USAGE,
  });
  expect((await rows('pdf_sections')).filter((row) => row.kind === 'heading')).toHaveLength(4);

  renameSync(join(inbox, 'copy.pdf'), join(inbox, 'renamed.pdf'));
  expect(await run(['--mode', 'reprocess_all'])).toMatchObject({ code: 0, cost_usd: 0 });
  const env = { ...mock.env, PAGELAKE_ENGINE: 'claude' };
  expect((await pagelake(['replay', '--stage', 'claude-ocr', '--out', out], { env })).code).toBe(0);
  expect(mock.calls).toBe(2);
  expect(await spent('pdf_ocr_results')).toBeCloseTo(2 * PAGE_COST);
  expect(await spent('pdf_processing_state')).toBeCloseTo(2 * PAGE_COST);

  expect((await run(['--file-id', join(inbox, 'a.pdf'), '--no-cache'])).code).toBe(0);
  expect(mock.calls).toBe(4);
});

it('calls no model just because a key is set, and refuses --engine claude without one', async () => {
  const { mock, run, pages } = await withClaude({ 'a.pdf': await scanOf(1) });
  expect(await run([], {})).toMatchObject({ code: 2, stderr: expect.stringContaining('ANTHROPIC_API_KEY') });
  expect((await run(['--engine', 'tesseract'])).code).toBe(0);
  expect(await pages()).toMatchObject([{ extraction_method: 'tesseract', cost_usd: null }]);
  expect(mock.calls).toBe(0);
});

it('loses no page when three replies in ten are 429 or 529', async () => {
  const { mock, run, statuses } = await withClaude({ 'a.pdf': await scanOf(24) }, ({ number }) =>
    [1, 2, 6].includes(number % 10) ? { status: number % 2 ? 429 : 529, headers: { 'retry-after': '0.1' } } : {},
  );
  expect((await run()).code).toBe(0);
  expect(await statuses()).toEqual(Array(24).fill('success'));
  expect([mock.paid, mock.calls]).toEqual([24, 35]);
});

it('keeps the good pages of a partial file, and redoes only the others until max_retries', async () => {
  const { mock, run, statuses, rows } = await withClaude({ 'a.pdf': await scanOf(4) }, ({ imageNumber, attempt }) => {
    if (imageNumber === 2) return { status: 400, message: 'Could not process image' };
    return imageNumber === 3 && attempt === 1 ? { text: '' } : {};
  });
  expect(await run()).toMatchObject({ code: 3, files: { partial: 1 } });
  expect((await statuses()).sort()).toEqual(['failed', 'partial', 'success', 'success']);

  // Without the cache, only the kept pages can explain the calls that are not made.
  await run(['--no-cache']);
  expect((await statuses()).sort()).toEqual(['failed', 'success', 'success', 'success']);
  expect(mock.calls).toBe(4 + 2);
  await run();
  await run();
  expect(mock.calls).toBe(4 + 2 + 1);
  expect(await rows('pdf_source')).toMatchObject([{ processing_status: 'partial', processing_attempts: 3 }]);
});

it('stops with one message on a wrong key or an outage, fails no page, and resumes', async () => {
  const { mock, run, statuses } = await withClaude({ 'a.pdf': await scanOf(20) });
  const refused = await run([], { ...mock.env, ANTHROPIC_API_KEY: 'sk-ant-revoked-0000' });
  expect(refused).toMatchObject({ code: 1, stopped: expect.stringContaining('Check ANTHROPIC_API_KEY') });
  expect(refused.stderr.split('were refused').length).toBeLessThanOrEqual(2);
  expect(refused.stdout + refused.stderr).not.toContain('revoked-0000');

  mock.script = ({ number }) => (number > 5 ? { status: 503 } : {});
  expect(await run()).toMatchObject({ code: 1, stopped: expect.stringContaining('not available') });
  expect(await statuses()).not.toContain('failed');

  mock.script = undefined;
  expect(await run()).toMatchObject({ code: 0, files: { completed: 1 } });
  expect(await statuses()).toEqual(Array(20).fill('success'));
  expect(mock.paid).toBe(20);
});

it('stops at --max-cost and goes on from there', async () => {
  const { mock, run, spent } = await withClaude({ 'a.pdf': await scanOf(8) });
  const stopped = await run(['--max-cost', '0.03']);
  expect(stopped).toMatchObject({ code: 1, stopped: expect.stringContaining('max_cost') });
  expect(mock.calls).toBe(3);
  expect(await run()).toMatchObject({ code: 0, files: { completed: 1 } });
  expect(mock.calls).toBe(8);
  expect(await spent('pdf_ocr_results')).toBeCloseTo(8 * PAGE_COST);
  expect(await spent('pdf_processing_state')).toBeCloseTo(8 * PAGE_COST);
});

it('stores every page of a batch run that is killed twice, and asks for each once', async () => {
  expect(await killedBatchRun()).toEqual(EACH_PAGE_ONCE);
});

it('sends no more than --max-docs, --max-pages and ocr_concurrency allow', async () => {
  const files = { 'a.pdf': await scanOf(5, 'almanac'), 'b.pdf': await scanOf(5, 'birth roll') };
  const { mock, run } = await withClaude(files, () => ({ delayMs: 100 }));
  const result = await run(['--max-docs', '1', '--max-pages', '4'], { ...mock.env, PAGELAKE_OCR_CONCURRENCY: '2' });
  expect(result).toMatchObject({ code: 0, files: { completed: 1, waiting: 1 } });
  expect(mock.calls).toBe(4);
  expect(mock.mostInFlight).toBeLessThanOrEqual(2);
});

it.each(['env', 'oauthEnv'] as const)('writes no secret anywhere, though the server echoes it (%s)', async (way) => {
  const { mock, run, rows, pages, out } = await withClaude({ 'a.pdf': await scanOf(2) }, ({ number, headers }) => {
    const echo = `Seen ${headers.authorization}`;
    return (
      [
        { status: 500, message: echo },
        { status: 413, message: echo },
      ][number - 1] ?? { text: echo }
    );
  });
  const { code, stdout, stderr } = await run(['--log-level', 'debug'], mock[way]);
  expect(code).toBe(3);
  expect((await pages())[0].claude_model).toBe(way === 'env' ? 'claude-sonnet-5-5' : ENDPOINT);

  const tables = await Promise.all(readdirSync(join(out, 'tables')).map((table) => rows(table)));
  const stored = readdirSync(out, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .map((path) => (path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path)).toString('latin1'));
  const everything = [stdout, stderr, JSON.stringify(tables), ...stored].join();
  expect(everything).toContain('Seen Bearer [redacted]');
  for (const secret of [API_KEY, CLIENT_SECRET, ...mock.issuedTokens]) expect(everything.includes(secret)).toBe(false);
});
