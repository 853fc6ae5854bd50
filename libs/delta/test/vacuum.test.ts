import { readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FolderStore } from '@pagelake/storage';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { DeltaLog, HOUR, transact, vacuum } from '../src/index.ts';
import { checkpointKey, commitKey } from '../src/log-files.ts';
import { MemoryStore } from './memory-store.ts';
import { append, clear, COLUMNS, createTable, numbersIn } from './numbers-table.ts';

const DAY = 24 * HOUR;
const pass = (time: number) => vi.setSystemTime(Date.now() + time);

beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'] }));
afterEach(() => void vi.useRealTimers());

describe('vacuum', () => {
  it('counts retention from the removal of a file, not from its writing', async () => {
    const store = new MemoryStore();
    const log = await createTable(store);
    await append(log, 1);
    pass(3 * DAY);
    await clear(log);
    await append(log, 2);
    expect(await vacuum(log, DAY)).toEqual([]);
    pass(2 * DAY);
    expect(await vacuum(log, DAY)).toHaveLength(1);
    expect(await numbersIn(log)).toEqual([2]);
  });

  it('honours a retention that is longer than the memory of checkpoints', async () => {
    const store = new MemoryStore();
    const log = await createTable(store);
    await append(log, 1);
    pass(15 * DAY);
    await clear(log);
    pass(10 * DAY);
    await log.checkpoint();
    expect(await vacuum(new DeltaLog(store), 20 * DAY)).toEqual([]);
    expect(await vacuum(new DeltaLog(store), 9 * DAY)).toHaveLength(1);
  });

  it('spares the file that a writer is about to commit, even with no retention', async () => {
    const store = new MemoryStore();
    const log = await createTable(store);
    store.before = (operation) =>
      operation === 'putIfAbsent' && vacuum(new DeltaLog(new MemoryStore(store.objects)), 0);
    await append(log, 1);
    expect(await numbersIn(log)).toEqual([1]);
  });

  it('cannot trip up a writer that stalled until its files looked like orphans', async () => {
    const log = await createTable(new MemoryStore());
    const stalled = transact(log, 'WRITE', async (_, staged) => {
      const add = await staged.write(COLUMNS, [{ n: 1 }]);
      pass(2 * HOUR);
      await vacuum(log, 0);
      return [{ add }];
    });
    await expect(stalled).rejects.toMatchObject({ kind: 'outage' });
    expect(await numbersIn(log)).toEqual([]);
  });

  it("removes old orphans and drafts, and nothing of anyone else's", async () => {
    const folder = scratch();
    const log = await createTable(new FolderStore(folder));
    const old = ['part-orphan.parquet', '.draft-old', '_delta_log/.draft-old'];
    for (const name of [...old, 'notes.txt', 'export.parquet', '.draft-new']) {
      writeFileSync(join(folder, name), 'x');
      if (name !== '.draft-new') utimesSync(join(folder, name), 1, 1);
    }
    expect((await vacuum(log, 0)).map(({ key }) => key)).toEqual(old);
    expect(readdirSync(folder).sort()).toEqual(['.draft-new', '_delta_log', 'export.parquet', 'notes.txt']);
  });

  it('is not blamed for a file that the newest version needs: the writer halts', async () => {
    const store = new MemoryStore();
    const log = await createTable(store);
    await append(log, 1);
    await store.delete(store.keys('part-')[0]!);
    const rewrite = transact(log, 'WRITE', () => numbersIn(log).then(() => []));
    await expect(rewrite).rejects.toMatchObject({ kind: 'halt', code: 'table_file_missing' });
  });

  it('keeps the commits that only a damaged checkpoint covers', async () => {
    const store = new MemoryStore();
    const log = await createTable(store);
    for (const n of [1, 2]) await append(log, n);
    await log.checkpoint();
    await store.put(checkpointKey(2), Buffer.from('torn'));
    pass(40 * DAY);
    await vacuum(log, 0);
    expect(await numbersIn(new DeltaLog(store))).toEqual([1, 2]);
  });

  it('cleans up the expired log, and a writer that slept through it does not reuse a version', async () => {
    const store = new MemoryStore();
    const sleeper = await createTable(store, { 'delta.logRetentionDuration': 'interval 2 days' });
    const log = new DeltaLog(store);
    for (const n of [1, 2, 3]) await append(log, n);
    await log.checkpoint();
    pass(DAY);
    expect(await vacuum(log, 0)).toEqual([]);
    pass(2 * DAY);
    expect((await vacuum(log, 0)).map(({ key }) => key)).toEqual([0, 1, 2].map(commitKey));
    await append(sleeper, 4);
    expect(await numbersIn(new DeltaLog(store))).toEqual([1, 2, 3, 4]);
  });
});
