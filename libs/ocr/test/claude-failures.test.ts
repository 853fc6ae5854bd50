import { inspect } from 'node:util';
import pLimit from 'p-limit';
import { describe, expect, it, vi } from 'vitest';
import { createLogger, metrics } from '@pagelake/telemetry';
import { API_KEY, CLIENT_SECRET, DATABRICKS_TOKEN, type Answer } from '../../../test/support/claude-mock.ts';
import type { OcrEngine, PageRequest } from '../src/index.ts';
import { claudeWith, pageOf, setEnv, sheet, sheets } from './pages.ts';

const PAGE = pageOf(sheet(1));

/** Each page's status, or the code of its error, with as many in flight as a worker has. */
function outcomes(engine: OcrEngine, pages: PageRequest[]): Promise<string[]> {
  return pLimit(16).map(pages, (page) =>
    engine.read(page).then(
      (reading) => reading.status,
      (error) => error.code,
    ),
  );
}

describe.each([
  ['Anthropic', 'env'],
  ['Databricks', 'databricksEnv'],
] as const)('errors from %s', (_, way) => {
  it.each<Answer>([
    { status: 500 },
    { status: 503 },
    { status: 504 },
    { status: 529 },
    { status: 429 },
    { fault: 'reset' },
    { fault: 'cut' },
    { fault: 'html' },
    { status: 529, midStream: true },
    { status: 400, error_code: 'cmek_key_unreachable' },
  ])('are tried again: %o', async (answer) => {
    const { engine, mock } = await claudeWith(({ attempt }) => (attempt < 3 ? answer : {}), {}, way);
    expect(await engine.read(PAGE)).toMatchObject({ status: 'success', cost_usd: 0.009 });
    expect(mock.calls).toBe(3);
  });

  it.each(['hang', 'stall'] as const)('include a call that falls silent: %s', async (fault) => {
    const values = { claude_timeout_seconds: 0.3, max_retries: 50 };
    const { engine, mock } = await claudeWith(({ attempt }) => (attempt === 1 ? { fault } : {}), values, way);
    expect((await engine.read(PAGE)).status).toBe('success');
    expect(mock.calls).toBeGreaterThan(1);
  });

  it.each([400, 413])('fail just the page, at once, on a %i', async (status) => {
    const { engine, mock } = await claudeWith(() => ({ status, message: 'Could not process image' }), {}, way);
    expect(await engine.read(PAGE)).toMatchObject({
      status: 'failed',
      error: expect.stringContaining('process image'),
    });
    expect(mock.calls).toBe(1);
  });

  it.each<[Answer, string]>([
    [{ status: 401 }, 'claude_credentials_refused'],
    [{ status: 403 }, 'claude_credentials_refused'],
    [{ status: 404 }, 'claude_model_unknown'],
    [{ status: 402 }, 'claude_billing'],
    [{ status: 400, message: 'Your credit balance is too low' }, 'claude_billing'],
    [{ status: 400, message: 'You have reached your specified API usage limits' }, 'claude_billing'],
    [{ status: 429, error_code: 'enforced_spend_limit_reached' }, 'claude_billing'],
    [{ status: 429, error_code: 'contract_spend_limit_reached' }, 'claude_billing'],
    [{ status: 400, error_code: 'inference_geo_required' }, 'claude_account'],
    [{ status: 400, error_code: 'cmek_key_disabled' }, 'claude_account'],
    [{ status: 400, error_code: 'organization_on_hold' }, 'claude_account'],
    [{ status: 429, headers: { 'retry-after': '86400' } }, 'claude_rate_limited'],
    [{ status: 400, message: 'max_tokens: 4096 > 1024' }, 'claude_max_tokens_refused'],
    [{ status: 405 }, 'claude_unexpected_reply'],
  ])('halt the stage after one call: %o', async (answer, code) => {
    const { engine, mock } = await claudeWith(() => answer, {}, way);
    await expect(engine.read(PAGE)).rejects.toMatchObject({ kind: 'halt', code });
    expect(mock.calls).toBe(1);
    mock.script = undefined;
    expect((await engine.read(PAGE)).status).toBe('success');
  });

  it('never show a secret, even when the server echoes it', async () => {
    const secret = way === 'env' ? API_KEY : DATABRICKS_TOKEN;
    const message = `Bad things happened to ${secret}`;
    const answers = [{ status: 500, message }, { status: 413, message }, { status: 401, message }, { text: message }];
    const { engine } = await claudeWith(({ number }) => answers[number - 1], {}, way);
    const said: unknown[] = [];
    const page = pageOf(sheet(1), {}, { log: createLogger('debug', { write: (line) => said.push(line) }) });
    for (let i = 0; i < 3; i++) said.push(await engine.read(page).catch((error) => error));
    const everything = inspect(said, { depth: null });
    expect(everything.match(/Bad things happened to \[redacted]/g)).toHaveLength(4);
    expect(everything).not.toContain(secret);
  });
});

describe('a 429', () => {
  it('holds back every call for as long as retry-after says, and uses up no try', async () => {
    const limited = { status: 429, headers: { 'retry-after': '0.2' } };
    const { engine, mock } = await claudeWith(({ number }) => (number <= 4 ? limited : {}), { max_retries: 1 });
    expect((await engine.read(PAGE)).status).toBe('success');
    const gaps = mock.requests.slice(1).map(({ at }, index) => at - mock.requests[index]!.at);
    expect(gaps).toHaveLength(4);
    expect(Math.min(...gaps)).toBeGreaterThanOrEqual(200);
  });

  it('mixed with 529s in three replies of ten loses no page', async () => {
    const unlucky = (number: number): boolean => (number * 7919) % 101 < 31;
    const { engine, mock } = await claudeWith(({ number }) =>
      unlucky(number) ? { status: number % 2 ? 429 : 529, headers: { 'retry-after': '0' } } : {},
    );
    expect(new Set(await outcomes(engine, sheets(100)))).toEqual(new Set(['success']));
    expect(mock.paid).toBe(100);
    expect(mock.calls).toBeGreaterThan(135);
  });

  it('is not waited out once the worker is stopping', async () => {
    const { engine, mock } = await claudeWith(() => ({ status: 429, headers: { 'retry-after': '500' } }));
    const stop = new AbortController();
    const reading = engine.read({ ...PAGE, draining: stop.signal });
    await vi.waitUntil(() => mock.requests.length > 0, 60_000);
    stop.abort(new Error('stopping'));
    await expect(reading).rejects.toThrow('stopping');
  });
});

describe('a page that keeps failing', () => {
  it('fails alone after max_retries tries while others succeed', async () => {
    const { engine, mock } = await claudeWith(({ imageNumber }) => (imageNumber === 4 ? { status: 500 } : {}));
    const results = [];
    for (const page of sheets(6)) results.push((await engine.read(page)).status);
    expect(results).toEqual(['success', 'success', 'success', 'failed', 'success', 'success']);
    expect(mock.calls).toBe(5 + 3);
  });

  it('pauses the stage when nothing shows that the service works', async () => {
    const { engine, mock } = await claudeWith(() => ({ status: 500 }));
    await expect(engine.read(PAGE)).rejects.toMatchObject({ kind: 'halt', code: 'claude_unavailable' });
    expect(mock.calls).toBe(3);
  });

  it('waits twice as long before each try, up to retry_delay_seconds', async () => {
    const { engine } = await claudeWith(() => ({ status: 500 }), { max_retries: 4, retry_delay_seconds: 0.16 });
    const waits: number[] = [];
    const log = createLogger('info', { write: (line) => waits.push(JSON.parse(line).wait_ms) });
    await engine.read({ ...PAGE, log }).catch(() => undefined);
    const within = (most: number) => expect.toSatisfy((wait: number) => wait >= most / 2 && wait <= most);
    expect(waits).toEqual([within(40), within(80), within(160)]);
  });
});

describe('an outage', () => {
  it.each<Answer>([{ status: 500 }, { status: 529 }, { fault: 'reset' }])(
    'in the middle of a run fails no page: %o',
    async (answer) => {
      const { engine, mock } = await claudeWith(undefined, { retry_delay_seconds: 0.5 });
      const pages = sheets(12);
      await outcomes(engine, pages.slice(0, 4));
      mock.script = () => answer;
      expect(new Set(await outcomes(engine, pages.slice(4)))).toEqual(new Set(['claude_unavailable']));
      mock.script = undefined;
      expect(new Set(await outcomes(engine, pages))).toEqual(new Set(['success']));
      expect(mock.paid).toBe(12);
    },
  );

  it('is named when nothing listens', async () => {
    const { engine, mock } = await claudeWith();
    await mock.close();
    await expect(engine.read(PAGE)).rejects.toMatchObject({
      kind: 'halt',
      message: expect.stringContaining('cannot be reached: ECONNREFUSED'),
    });
  });
});

describe('settings that the service refuses', () => {
  it.each([
    [{ claude_model: 'claude-3-7-sonnet' }, /claude-3-7-sonnet is not available.*Check claude_model/],
    [{ claude_temperature: 0 }, /does not take this claude_temperature/],
  ])('halt the stage and are named: %o', async (values, message) => {
    const { engine } = await claudeWith(undefined, values);
    await expect(engine.read(PAGE)).rejects.toMatchObject({ kind: 'halt', message: expect.stringMatching(message) });
  });
});

describe('a service principal', () => {
  it('signs in once, and again when its token is turned down', async () => {
    const { engine, mock } = await claudeWith(undefined, {}, 'oauthEnv');
    const pages = sheets(5);
    await outcomes(engine, pages.slice(1));
    expect(mock.issuedTokens).toHaveLength(1);
    mock.revokeTokens();
    expect(await outcomes(engine, pages.slice(0, 1))).toEqual(['success']);
    expect(mock.issuedTokens).toHaveLength(2);
  });

  it('halts the stage when its secret is wrong, without showing it', async () => {
    const { reopen } = await claudeWith(undefined, {}, 'oauthEnv');
    setEnv({ DATABRICKS_CLIENT_SECRET: `${CLIENT_SECRET}-old` });
    const error = await (await reopen()).read(PAGE).catch((thrown) => thrown);
    expect(error).toMatchObject({ kind: 'halt', message: expect.stringContaining('DATABRICKS_CLIENT_SECRET') });
    expect(inspect(error)).not.toContain(CLIENT_SECRET);
  });
});

describe('max_cost', () => {
  it('stops before the limit is passed, and a later run pays only for the rest', async () => {
    const { engine, mock, reopen } = await claudeWith(() => ({ delayMs: 10 }), { max_cost: 0.2 });
    const pages = sheets(30);
    const results = await outcomes(engine, pages);
    expect(new Set(results)).toEqual(new Set(['success', 'max_cost']));
    expect(mock.paid).toBe(Math.floor(0.2 / 0.009));
    expect(new Set(await outcomes(await reopen(), pages))).toEqual(new Set(['success']));
    expect(mock.paid).toBe(30);
  });

  it('is passed by less than one call when pages cost far more than expected', async () => {
    const { engine, mock } = await claudeWith(() => ({ usage: { input_tokens: 1e6, output_tokens: 0 } }), {
      max_cost: 1,
    });
    await outcomes(engine, sheets(16));
    expect(mock.paid).toBe(1);
  });
});

it('the metrics follow tokens, cost and the headroom that the service reports', async () => {
  const headers = { 'anthropic-ratelimit-requests-limit': '50', 'anthropic-ratelimit-requests-remaining': '10' };
  const { engine } = await claudeWith(() => ({ headers }));
  const watched = [metrics.tokens, metrics.cost, metrics.cacheLookups, metrics.rateLimitHeadroom];
  watched.forEach((metric) => metric.reset());
  await engine.read(PAGE);
  await engine.read(PAGE);
  const values = await Promise.all(
    watched.map(async (metric) => (await metric.get()).values.map(({ value }) => value)),
  );
  expect(values).toEqual([[2000, 500], [0.009], [1, 1], [0.2]]);
});
