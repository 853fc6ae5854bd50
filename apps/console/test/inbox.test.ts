import { utimes } from 'node:fs/promises';
import { announceInbox, filesInInbox } from '@pagelake/stage';
import { createLogger } from '@pagelake/telemetry';
import { expect, it } from 'vitest';
import { served } from './served.ts';

it('shows the files that watchers have found, each input once, and nothing of a watcher that is gone', async () => {
  const { state, get, ask } = await served();
  const watcher = (input, files) => announceInbox([input], () => files, { state, log: createLogger('silent') });
  const metric = async () => /^pagelake_inbox_files (\d+)/m.exec((await ask('/metrics')).body)?.[1];
  expect(await metric()).toBeUndefined();
  {
    await using _first = watcher('/in/a', 30);
    await using _replica = watcher('/in/a', 30);
    await using _other = watcher('/in/b', 12);
    await expect.poll(() => filesInInbox(state), { timeout: 20_000 }).toBe(42);
    expect((await get('pipeline')).stages[0]).toMatchObject({ name: 'file-discovery', lag: 42 });
    expect(await metric()).toBe('42');

    for await (const { key } of state.list('')) await utimes(state.localPath(key), 0, 0);
    expect(await filesInInbox(state)).toBeNull();
  }
  expect(await Array.fromAsync(state.list(''))).toEqual([]);
  expect(await metric()).toBeUndefined();
});
