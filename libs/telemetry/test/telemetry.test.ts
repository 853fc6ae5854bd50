import { expect, it, onTestFinished, vi } from 'vitest';
import { serveEndpoints } from '../src/endpoints.ts';
import { createLogger, Health, metrics } from '../src/index.ts';

it('logs JSON lines from the chosen level up', () => {
  const lines = [];
  const log = createLogger('warn', { write: (line) => lines.push(JSON.parse(line)) });
  log.info('quiet');
  log.warn({ page: 3 }, 'loud');
  expect(lines).toEqual([{ level: 'warn', time: expect.stringMatching(/^\d{4}-.*Z$/), page: 3, msg: 'loud' }]);
});

it('serves health, readiness and metrics', async () => {
  let ready = false;
  const { port, close } = await serveEndpoints('127.0.0.1', 0, () => ({ isReady: ready, problems: [] }));
  onTestFinished(close);
  const get = (path) => fetch(`http://127.0.0.1:${port}${path}`);
  expect([(await get('/healthz')).status, (await get('/readyz')).status]).toEqual([200, 503]);
  ready = true;
  expect((await get('/readyz')).status).toBe(200);
  metrics.filesIngested.inc(2);
  expect(await (await get('/metrics')).text()).toContain('pagelake_files_ingested_total 2\n');
});

it('names a dependency that falls silent within 30 s, once, and says when it is back', async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const lines = [];
  using health = new Health(createLogger('info', { write: (line) => lines.push(JSON.parse(line).msg) }));
  const isUp = async () => (await metrics.dependencyUp.get()).values[0].value;
  let answer = Promise.withResolvers();
  answer.resolve();
  health.watch({ name: 'store', title: 'The store', ask: () => answer.promise });
  await vi.advanceTimersByTimeAsync(1);
  expect([health.isReady, await isUp()]).toEqual([true, 1]);

  answer = Promise.withResolvers();
  await vi.advanceTimersByTimeAsync(25_000);
  expect([health.isReady, await isUp(), health.problems]).toEqual([
    false,
    0,
    ['The store gave no answer within 10 s.'],
  ]);
  await vi.advanceTimersByTimeAsync(60_000);
  answer.resolve();
  await vi.advanceTimersByTimeAsync(1);
  expect([health.isReady, await isUp()]).toEqual([true, 1]);
  expect(lines).toEqual(['The store gave no answer within 10 s.', 'The store answers again.']);
});
