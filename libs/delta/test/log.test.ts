import { PagelakeError } from '@pagelake/errors';
import { describe, expect, it } from 'vitest';
import { readableCheckpoint, writeCheckpoint } from '../src/checkpoint.ts';
import { DeltaLog, type Action } from '../src/index.ts';
import { checkpointKey, commitKey, listLog } from '../src/log-files.ts';
import { MemoryStore } from './memory-store.ts';
import { append, createTable, numbersIn } from './numbers-table.ts';

const outage = new PagelakeError('outage', 'store_failed', 'The store is away.');

async function tableOf(...numbers: number[]) {
  const store = new MemoryStore();
  const log = await createTable(store);
  for (const n of numbers) await append(log, n);
  return { store, log, reopened: () => numbersIn(new DeltaLog(store)) };
}

describe('a commit', () => {
  it('is tried again after a conflict, with the files it has written', async () => {
    const { store, log, reopened } = await tableOf();
    const rival = new DeltaLog(new MemoryStore(store.objects));
    const written: string[] = [];
    let conflicts = 3;
    store.before = async (operation, key) => {
      if (operation === 'put') written.push(key);
      if (operation === 'putIfAbsent' && conflicts > 0) await append(rival, conflicts--);
    };
    await append(log, 9);
    expect(await reopened()).toEqual([1, 2, 3, 9]);
    expect(written).toHaveLength(1);
  });

  it.each([
    ['throws', () => Promise.reject(outage)],
    ['reports a lost race', () => Promise.resolve(false)],
  ])('counts once when the put lands and then %s', async (_, answer) => {
    const { store, log, reopened } = await tableOf();
    const put = store.putIfAbsent.bind(store);
    store.putIfAbsent = (key, bytes) => put(key, bytes).then(answer);
    await append(log, 1);
    expect(await reopened()).toEqual([1]);
    expect(log.snapshot?.version).toBe(1);
  });

  it('keeps its files when it may still land', async () => {
    const { store, log, reopened } = await tableOf();
    let land = () => Promise.resolve();
    store.putIfAbsent = (key, bytes) => {
      land = () => store.put(key, bytes);
      return Promise.reject(outage);
    };
    await expect(append(log, 1)).rejects.toBe(outage);
    await land();
    expect(await reopened()).toEqual([1]);
  });
});

describe('the log', () => {
  it('is read from the last checkpoint on', async () => {
    const { store, log, reopened } = await tableOf(1, 2, 3);
    await log.checkpoint();
    await append(log, 4);
    const read: string[] = [];
    store.before = (_, key) => read.push(key);
    expect(await reopened()).toEqual([1, 2, 3, 4]);
    expect(read).not.toContain(commitKey(2));
  });

  it('is read from a multi-part checkpoint, unless a part is missing', async () => {
    const { store, log, reopened } = await tableOf(1, 2, 3);
    await log.checkpoint();
    const actions = (await readableCheckpoint(store, await listLog(store)))!.actions;
    await store.delete(checkpointKey(3));
    const writePart = async (part: number, some: Action[]) => {
      const elsewhere = new MemoryStore();
      await writeCheckpoint(elsewhere, 3, some);
      const key = checkpointKey(3).replace('.parquet', `.000000000${part}.0000000002.parquet`);
      await store.put(key, (await elsewhere.get(checkpointKey(3)))!);
    };
    await writePart(1, actions.slice(0, 3));
    expect(await reopened()).toEqual([1, 2, 3]);
    await writePart(2, actions.slice(3));
    for (const version of [0, 1, 2, 3]) await store.delete(commitKey(version));
    expect(await reopened()).toEqual([1, 2, 3]);
  });

  it.each([
    ['a torn pointer', '_delta_log/_last_checkpoint', '{"vers'],
    ['a pointer into the future', '_delta_log/_last_checkpoint', '{"version":99}'],
    ['a damaged checkpoint', checkpointKey(2), 'not Parquet at all'],
  ])('is read despite %s', async (_, key, content) => {
    const { store, log, reopened } = await tableOf(1, 2);
    await log.checkpoint();
    await store.put(key, Buffer.from(content));
    expect(await reopened()).toEqual([1, 2]);
  });

  it.each([null, '', '{"add":{"pa'])('names a commit that is missing or torn (%j)', async (content) => {
    const { store, reopened } = await tableOf(1, 2);
    await (content === null ? store.delete(commitKey(1)) : store.put(commitKey(1), Buffer.from(content)));
    const message = expect.stringContaining(commitKey(1));
    await expect(reopened()).rejects.toMatchObject({ kind: 'halt', code: 'table_damaged', message });
  });

  it('notices that the table was deleted and made anew', async () => {
    const { store, log } = await tableOf(1);
    store.objects.clear();
    const anew = await createTable(store);
    for (const n of [7, 8]) await append(anew, n);
    expect(await numbersIn(log)).toEqual([7, 8]);
    store.objects.clear();
    expect(await log.update()).toBeNull();
  });
});
