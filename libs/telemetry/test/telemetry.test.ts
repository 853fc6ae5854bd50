import { expect, it, onTestFinished } from 'vitest';
import { serveEndpoints } from '../src/endpoints.ts';
import { createLogger, metrics } from '../src/index.ts';

it('logs JSON lines from the chosen level up', () => {
  const lines = [];
  const log = createLogger('warn', { write: (line) => lines.push(JSON.parse(line)) });
  log.info('quiet');
  log.warn({ page: 3 }, 'loud');
  expect(lines).toEqual([{ level: 'warn', time: expect.stringMatching(/^\d{4}-.*Z$/), page: 3, msg: 'loud' }]);
});

it('serves health, readiness and metrics', async () => {
  let ready = false;
  const { port, close } = await serveEndpoints('127.0.0.1', 0, () => ready);
  onTestFinished(close);
  const get = (path) => fetch(`http://127.0.0.1:${port}${path}`);
  expect([(await get('/healthz')).status, (await get('/readyz')).status]).toEqual([200, 503]);
  ready = true;
  expect((await get('/readyz')).status).toBe(200);
  metrics.filesIngested.inc(2);
  expect(await (await get('/metrics')).text()).toContain('pagelake_files_ingested_total 2\n');
});
