import { setTimeout as sleep } from 'node:timers/promises';
import { openDeltaLake } from '@pagelake/lake/delta-lake';
import { Patience } from '@pagelake/stage';
import { expect, it } from 'vitest';
import { stageResources } from '../../../test/event-fixtures/events.ts';
import { watch } from '../src/index.ts';

it('waits until a file has stopped growing, and then submits it once', async () => {
  const { settings, log } = stageResources({ settle_seconds: 0.05, trigger_interval_seconds: 0.01 });
  const stop = new AbortController();
  const offered = [];
  let scans = 0;
  let scansAfter = 0;
  const source = {
    async *scan() {
      await sleep(10);
      if (offered.length > 0 && ++scansAfter > 10) stop.abort();
      yield {
        path: '/in/a.pdf',
        size: Math.min(++scans, 12),
        modifiedAt: 1,
        changedAt: offered.length ? 1 : Date.now(),
      };
    },
  };
  const offer = async ({ size }) => (offered.push(size), { size, modified_at: 1, updatedAt: 2, status: 'processing' });
  const lake = await openDeltaLake(settings);
  const patience = new Patience('file-discovery', log);
  await watch({
    settings,
    source,
    lake,
    bus: { lag: async () => ({}) },
    submitter: { offer },
    patience,
    signal: stop.signal,
  }).catch(() => {});
  expect(offered).toEqual([12]);
});
