import { settingsFrom } from '@pagelake/config';
import { FolderStore } from '@pagelake/storage';
import { createLogger } from '@pagelake/telemetry';
import { expect, it, onTestFinished, vi } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { announceReplica, disagreements } from '../src/index.ts';

it('tells where running replicas of a stage differ in what shapes their rows', async () => {
  const state = new FolderStore(scratch());
  const start = (stage, values) =>
    announceReplica(stage, { settings: settingsFrom(values), state, log: createLogger('silent') });
  await start('claude-ocr', { lang: 'eng', ocr_concurrency: 2 });
  await start('claude-ocr', { lang: 'eng', min_paragraph_length: 3 });
  await start('section-parser', { lang: 'deu' });
  expect(await disagreements(state)).toEqual([]);

  const stop = await start('claude-ocr', { lang: 'fra' });
  const [found, ...others] = await disagreements(state);
  expect([found.stage, found.setting, others]).toEqual(['claude-ocr', 'lang', []]);
  expect(found.values.map(({ value, replicas }) => `${value} ${replicas.length}`).sort()).toEqual(['eng 2', 'fra 1']);
  await stop();
  expect(await disagreements(state)).toEqual([]);

  // This one is killed, and renews its notice no more.
  await start('claude-ocr', { lang: 'fra' });
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 61_000 });
  onTestFinished(() => void vi.useRealTimers());
  expect(await disagreements(state)).toEqual([]);
});
