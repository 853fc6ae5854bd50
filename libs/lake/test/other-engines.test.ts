import { readDataFile, removalOf, RowSet, transact, type Add } from '@pagelake/delta';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { commitKey } from '../../delta/src/log-files.ts';
import { decodeParquet } from '../../delta/src/parquet.ts';
import { writeCheckpoint } from '../../delta/src/checkpoint.ts';
import type { MemoryStore } from '../../delta/test/memory-store.ts';
import type { KeyedTable } from '../src/keyed/table.ts';
import { FULL_FILE, WEIGHT_TAG } from '../src/keyed/weight.ts';
import { remoteSql, specimenTable } from './open-tables.ts';
import { expectedOf, sorted, specimen, SPECIMENS } from './specimens.ts';

const DAY = 86_400_000;
const VECTORS = { 'delta.enableDeletionVectors': 'true' };

afterEach(() => void vi.useRealTimers());

/** Does what ALTER TABLE does in another engine. */
async function alter({ log }: KeyedTable, properties: Record<string, string>, features: string[] = []) {
  const protocol = {
    minReaderVersion: 3,
    minWriterVersion: 7,
    readerFeatures: ['deletionVectors'],
    writerFeatures: ['deletionVectors', ...features],
  };
  await transact(log, 'SET TBLPROPERTIES', async (snapshot) => [
    { protocol },
    { metaData: { ...snapshot!.metadata, configuration: { ...snapshot!.metadata.configuration, ...properties } } },
  ]);
}

/** Adds one file without key tags, as OPTIMIZE leaves it. */
async function addForeign({ log }: KeyedTable, rows: Record<string, unknown>[], tags?: Add['tags']) {
  await transact(log, 'WRITE', async (_, staged) => [
    { add: { ...(await staged.write(SPECIMENS.columns, rows)), tags } },
  ]);
}

async function hide({ log }: KeyedTable, length: number, rows: [number, number][]) {
  await transact(log, 'DELETE', async (snapshot, staged) => {
    const [file] = snapshot!.files;
    return [{ add: await staged.deleteRows(file!, length, new RowSet(rows)) }, removalOf(file!, true)];
  });
}

/** The objects that hold a word, also in compressed form. */
async function holding(store: MemoryStore, word: string): Promise<string[]> {
  const found: string[] = [];
  for (const [key, { bytes }] of store.objects) {
    const rows = key.endsWith('.parquet')
      ? await Array.fromAsync(decodeParquet(store, { key, size: bytes.length }, ['text', 'add']))
      : [];
    if (
      bytes.includes(word) ||
      JSON.stringify(rows, (_, value) => (typeof value === 'bigint' ? 0 : value)).includes(word)
    )
      found.push(key);
  }
  return found;
}

describe('a table with deletion vectors', () => {
  it('is read, queried, written and maintained without the hidden rows', async () => {
    const { table, store, rows } = await specimenTable();
    await table.replace(
      ['a', 'b', 'c', 'd'].map((key) => specimen(key, 5)),
      [],
    );
    await alter(table, VECTORS);
    await hide(table, 12, [[2, 6]]);
    await table.log.checkpoint();
    const left = [specimen('a', 5, 2), specimen('c', 5), specimen('d', 5)];
    const fresh = await specimenTable(store.objects);
    expect(await fresh.rows()).toEqual(expectedOf(left));
    expect(await Array.fromAsync(fresh.table.read(['n'], ['a', 'b']))).toEqual([{ n: 0 }, { n: 1 }]);
    expect([...(await fresh.table.versions(['a', 'b'])).keys()]).toEqual(['a']);

    await table.replace([specimen('b', 1)], []);
    const sql = await remoteSql(table);
    expect(sorted(await sql('FROM specimens'))).toEqual(expectedOf([...left, specimen('b', 1)]));
    await table.replace([specimen('d', 6, 0)], []);
    await table.maintain(0);
    expect(await rows()).toEqual(expectedOf([specimen('a', 5, 2), specimen('b', 1), specimen('c', 5)]));
    expect(store.keys('deletion_vector_')).toEqual([]);
  });

  it('keeps a huge file when a key in it changes, until `maintain` erases the hidden rows', async () => {
    const { table, store, rows } = await specimenTable();
    await alter(table, VECTORS);
    await addForeign(
      table,
      ['a', 'secret', 'c'].flatMap((key) => specimen(key, 1).rows),
      { [WEIGHT_TAG]: String(9 * FULL_FILE) },
    );
    const [huge] = table.log.snapshot!.files;
    await table.replace([specimen('secret', 2, 0)], []);
    await table.replace([specimen('c', 2)], []);
    expect(table.log.snapshot!.files.find(({ path }) => path === huge!.path)?.deletionVector?.cardinality).toBe(6);
    await table.maintain(0);
    expect(await rows()).toEqual(expectedOf([specimen('a', 1), specimen('c', 2)]));
    expect(await holding(store, 'secret \\u0000')).toEqual([]);
  });
});

it("reads the keys of another engine's large file once", async () => {
  const { table, store } = await specimenTable();
  const [row] = specimen('', 1, 3).rows.slice(2);
  await addForeign(
    table,
    Array.from({ length: 110_000 }, (_, n) => ({ ...row, file_id: `key-${n}` })),
  );
  await table.versions(['key-0']);
  store.before = (_, key) => expect(key).toMatch(/^_delta_log/);
  for (const n of [1, 70_000, 109_999]) expect((await table.versions([`key-${n}`, 'absent'])).size).toBe(1);
  store.before = () => undefined;
  const some = readDataFile(store, table.log.snapshot!.files[0]!, SPECIMENS.columns, new RowSet([[70_000, 70_001]]));
  expect(await Array.fromAsync(some)).toMatchObject([[{ file_id: 'key-70000' }]]);
});

describe('maintenance', () => {
  it('leaves no text of removed rows with no retention: not in change data, nor in an earlier writer’s statistics', async () => {
    const { table, store, rows } = await specimenTable();
    await table.replace(
      [specimen('a', 1), { ...specimen('b', 1, 1), rows: [{ ...specimen('b', 1).rows[0], text: 'zebra' }] }],
      [],
    );
    expect(await holding(store, 'zebra')).toEqual(store.keys('part-'));
    const quoting = store.objects
      .get(commitKey(1))!
      .bytes.toString()
      .replace('maxValues\\":{', '$&\\"text\\":\\"zebra\\",');
    await store.put(commitKey(1), Buffer.from(quoting));
    const { protocol, metadata } = table.log.snapshot!;
    await writeCheckpoint(store, 1, [{ protocol }, { metaData: metadata }, JSON.parse(quoting.split('\n')[1]!)]);
    await table.ensure(SPECIMENS, true);
    await table.replace([specimen('b', 2, 0)], []);
    expect(await holding(store, 'zebra')).toHaveLength(4);

    await table.maintain(0);
    expect(await holding(store, 'zebra')).toEqual([]);
    expect(await rows()).toEqual(expectedOf([specimen('a', 1)]));
    expect(await (await specimenTable(store.objects)).rows()).toEqual(expectedOf([specimen('a', 1)]));
  });

  it("keeps removed files for the table's own longer retention, unless told not to", async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { table } = await specimenTable();
    await alter(table, { 'delta.deletedFileRetentionDuration': 'interval 90 days' });
    for (const generation of [1, 2]) await table.replace([specimen('a', generation)], []);
    vi.setSystemTime(Date.now() + 8 * DAY);
    expect(await table.maintain(7 * DAY, { keepLonger: true })).toMatchObject({ filesRemoved: 0 });
    expect(await table.maintain(7 * DAY)).toMatchObject({ filesRemoved: 1 });
  });

  it('cleans up a protected log all at once or not at all', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { table, store } = await specimenTable();
    await table.replace([specimen('a', 1)], []);
    await table.log.checkpoint();
    vi.setSystemTime(Date.now() + 40 * DAY);
    await alter(table, { 'delta.requireCheckpointProtectionBeforeVersion': '2' }, ['checkpointProtection']);
    await table.maintain(DAY);
    expect(store.keys()).toContain(commitKey(0));
    vi.setSystemTime(Date.now() + 40 * DAY);
    await table.maintain(DAY);
    expect(store.keys('_delta_log/')[0]).toContain('02.checkpoint');
  });
});
