import { crc32 } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { FULL_FILE, weightOfFile } from '../src/keyed/weight.ts';
import { specimenTable } from './open-tables.ts';
import { asJson, expectedOf, specimen } from './specimens.ts';

const isData = (key: string) => key.startsWith('part-');

/** One row of this many bytes. */
function bulky(key: string, bytes: number) {
  const { rows, version } = specimen(key, 1, 1);
  return { key, version, rows: [{ ...rows[0], text: 'x'.repeat(bytes) }] };
}

describe('replacing', () => {
  it('leaves no row of an earlier, longer result', async () => {
    const { table, rows } = await specimenTable();
    await table.replace([specimen('a', 1, 5), specimen('b', 1), specimen('c', 1)], []);
    await table.replace([specimen('a', 2, 2), specimen('c', 2, 0)], []);
    expect(await rows()).toEqual(expectedOf([specimen('a', 2, 2), specimen('b', 1)]));
    const { version } = specimen('a', 2);
    expect(Object.fromEntries(await table.versions(['a', 'c', 'x']))).toEqual({ a: version, c: version });
  });

  it('makes no commit for an older result, the same rows again, or removing what is not there', async () => {
    const { table, store, rows } = await specimenTable();
    await table.replace([specimen('a', 5), specimen('a', 4)], []);
    const before = store.keys();
    const absent = { ...specimen('b', 9, 0), onlyIfPresent: true };
    await table.replace([specimen('a', 3), specimen('a', 3, 0), specimen('a', 5), absent], [{ appId: 'x', offset: 1 }]);
    expect(store.keys()).toEqual(before);
    expect(await rows()).toEqual(expectedOf([specimen('a', 5)]));
  });

  it('yields to a newer result that wins the race, and leaves no file behind', async () => {
    const { table, store, rows } = await specimenTable();
    const rival = await specimenTable(store.objects);
    store.before = async (operation) => {
      if (operation !== 'putIfAbsent') return;
      store.before = () => undefined;
      await rival.table.replace([specimen('a', 9)], []);
    };
    await table.replace([specimen('a', 2), specimen('b', 2)], []);
    expect(await rows()).toEqual(expectedOf([specimen('a', 9), specimen('b', 2)]));
    expect(store.keys().filter(isData)).toHaveLength(2);
  });

  it.each([0, 1])('keeps a stalled writer from undoing a removal, with %i rows to remove', async (count) => {
    const { table, store, rows } = await specimenTable();
    const rival = await specimenTable(store.objects);
    await table.replace([specimen('a', 1, count)], []);
    store.before = async (operation) => {
      if (operation !== 'putIfAbsent') return;
      store.before = () => undefined;
      await rival.table.replace([specimen('a', 9, 0)], []);
      await rival.table.maintain(0);
    };
    await table.replace([specimen('a', 2)], []);
    await (await specimenTable(store.objects)).table.replace([specimen('a', 8)], []);
    expect(await rows()).toEqual([]);
  });

  it('shuts out older versions with a fence, and keeps the rows', async () => {
    const { table, rows } = await specimenTable();
    await table.replace([specimen('a', 1)], []);
    await table.replace([{ ...specimen('a', 5, 0), keepsRows: true }], []);
    await table.replace([specimen('a', 4)], []);
    expect(await rows()).toEqual(expectedOf([specimen('a', 1)]));
  });

  it('commits new keys apart from replacements, and the offsets last', async () => {
    const { table, store } = await specimenTable();
    await table.replace([specimen('old', 1)], []);
    await table.replace([specimen('old', 2), specimen('new', 2)], [{ appId: 'x', offset: 1 }]);
    const kindsIn = (key: string) =>
      store.objects
        .get(key)!
        .bytes.toString()
        .trim()
        .split('\n')
        .slice(1)
        .flatMap((line) => Object.keys(JSON.parse(line)));
    expect(store.keys('_delta_log/').slice(2).map(kindsIn)).toEqual([['add'], ['txn', 'remove', 'add']]);
  });

  it('opens no old file for a new key, and only the file that holds an old one, even in a fresh process', async () => {
    const first = await specimenTable();
    await first.table.replace(
      Array.from({ length: 40 }, (_, index) => bulky(`key-${index}`, FULL_FILE / 10)),
      [],
    );
    const { table, store } = await specimenTable(first.store.objects);
    expect(table.log.snapshot!.files).toHaveLength(4);
    const opened = new Set<string>();
    store.before = (operation, key) => operation === 'get' && isData(key) && opened.add(key);
    await table.replace([specimen('new', 2)], []);
    expect(opened.size).toBe(0);
    await table.replace([specimen('key-17', 2)], []);
    expect(opened.size).toBe(1);
    expect([...table.log.tombstones.keys()]).toEqual([...opened]);
  });

  it('replaces a key whose rows span several files', async () => {
    const { table, rows } = await specimenTable();
    const parts = [0, 1, 2].flatMap(() => bulky('a', FULL_FILE * 0.6).rows);
    await table.replace([{ key: 'a', rows: parts }, specimen('b', 1)], []);
    expect(table.log.snapshot!.files).toHaveLength(2);
    await table.replace([specimen('a', 2)], []);
    expect(await rows()).toEqual(expectedOf([specimen('a', 2), specimen('b', 1)]));
  });

  it('tells apart keys with the same fingerprint', async () => {
    const [one, other] = ['plumless', 'buckeroo'];
    expect(crc32(one)).toBe(crc32(other));
    const { table, rows } = await specimenTable();
    await table.replace([specimen(one, 9)], []);
    expect(await Array.fromAsync(table.read(undefined, [other]))).toEqual([]);
    await table.replace([specimen(other, 1)], []);
    expect(await rows()).toEqual(expectedOf([specimen(other, 1), specimen(one, 9)]));
  });

  it('stores a lone surrogate as U+FFFD, in a key too', async () => {
    const { table, rows } = await specimenTable();
    for (const generation of [1, 2]) await table.replace([specimen('a\ud800', generation)], []);
    expect(await rows()).toEqual(expectedOf([specimen('a\ufffd', 2)]));
  });

  it('keeps a leading byte-order mark through a rewrite', async () => {
    const { table, rows } = await specimenTable();
    await table.replace([specimen('\ufeffa', 1), specimen('b', 1)], []);
    await table.replace([specimen('b', 2, 0)], []);
    expect(await rows()).toEqual(expectedOf([specimen('\ufeffa', 1)]));
  });

  it.each([{ n: null }, { n: 1.5 }, { n: 2 ** 31 }, { text: 7 }, { words: [1] }, { source: [] }, { updated_at: NaN }])(
    'refuses %o, names the column and changes nothing',
    async (wrong) => {
      const { table, store } = await specimenTable();
      await table.replace([specimen('a', 1), specimen('b', 1)], []);
      const before = store.keys();
      const rows = [{ ...specimen('a', 2).rows[0], ...wrong }];
      const message = expect.stringContaining(`Column ${Object.keys(wrong)[0]} `);
      await expect(table.replace([{ key: 'a', rows }], [])).rejects.toMatchObject({ kind: 'input', message });
      expect(store.keys()).toEqual(before);
    },
  );
});

describe('reading', () => {
  it('gives the keys and columns asked for', async () => {
    const { table } = await specimenTable();
    await table.replace([specimen('a', 1), specimen('b', 1, 2)], []);
    expect(asJson(await Array.fromAsync(table.read(undefined, ['a', 'a'])))).toEqual(expectedOf([specimen('a', 1)]));
    expect(await Array.fromAsync(table.read(['n'], ['b', 'x']))).toEqual([{ n: 0 }, { n: 1 }]);
    expect(await Array.fromAsync(table.read(['n'], []))).toEqual([]);
  });
});

describe('compaction', () => {
  it('keeps the files few without being asked, and writes no row more than a few times', async () => {
    const { table, store } = await specimenTable();
    const [commits, bytes] = [400, 60_000];
    for (let index = 0; index < commits; index++) await table.replace([bulky(`key-${index}`, bytes)], []);
    await table.settle();
    expect(table.log.snapshot!.files.length).toBeLessThan(32);
    const added = store
      .keys('_delta_log/0')
      .filter((key) => key.endsWith('.json'))
      .flatMap((key) => store.objects.get(key)!.bytes.toString().trim().split('\n'))
      .flatMap((line) => JSON.parse(line).add ?? []);
    expect(added.reduce((sum, file) => sum + weightOfFile(file), 0)).toBeLessThan(3.5 * commits * bytes);
    expect(await Array.fromAsync(table.read(['n']))).toHaveLength(commits);
  });

  it('does not undo a replacement that commits while it merges', async () => {
    const { table, store, rows } = await specimenTable();
    const rival = await specimenTable(store.objects);
    for (const key of ['a', 'b', 'c']) await table.replace([specimen(key, 1)], []);
    store.before = async (operation) => {
      if (operation !== 'putIfAbsent') return;
      store.before = () => undefined;
      await rival.table.replace([specimen('b', 2, 1)], []);
    };
    expect(await table.maintain(0)).toMatchObject({ filesCompacted: 2 });
    expect(await rows()).toEqual(expectedOf([specimen('a', 1), specimen('b', 2, 1), specimen('c', 1)]));
  });
});
