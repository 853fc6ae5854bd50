import { randomBytes, randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { settingsFrom } from '@pagelake/config';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { needs } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { startMoto } from '../../../tools/peers/moto.ts';
import { WorkspaceMock } from '../../databricks-api/test/workspace-mock.ts';
import { fileCallsFor, POOLED } from '../src/file-calls.ts';
import { FolderStore, openStore, type Store } from '../src/index.ts';
import { MountedVolumeStore } from '../src/mounted-volume-store.ts';

const moto = await needs('the Store contract on S3', () => startMoto(2));
const workspace = await WorkspaceMock.start();
await moto?.createBucket('contract');
Object.assign(process.env, moto?.env, workspace.env);
afterAll(() => Promise.all([moto?.stop(), workspace.stop()]));

const viaSettings = (location: string) => openStore(location, settingsFrom());
const KINDS = [
  { name: 'a folder', parent: scratch(), open: viaSettings },
  { name: 'a folder on a network', parent: scratch(), open: async (path: string) => new FolderStore(path, POOLED) },
  { name: 'a mounted volume', parent: scratch(), open: async (path: string) => new MountedVolumeStore(path) },
  { name: 'a volume through the Files API', parent: '/Volumes/main/docs/inbox', open: viaSettings },
  { name: 'S3', parent: moto && 's3://contract', open: viaSettings },
];

for (const { name, parent, open } of KINDS) {
  describe.skipIf(!parent)(`the Store contract on ${name}`, () => {
    let location: string;
    let store: Store;
    beforeEach(async () => {
      location = `${parent}/${randomUUID()}`;
      store = await open(location);
    });

    const fill = (...keys: string[]) => Promise.all(keys.map((key) => store.put(key, Buffer.from(key))));
    const listed = async (folder: string, after?: string) =>
      (await Array.fromAsync(store.list(folder, after))).map(({ key }) => key);

    test('gives back what was last put, byte for byte', async () => {
      const bytes = randomBytes(3_000_000);
      await fill('a/b.bin');
      await store.put('a/b.bin', bytes);
      await store.put('empty', new Uint8Array());
      expect((await store.get('a/b.bin'))?.equals(bytes)).toBe(true);
      expect(await store.get('empty')).toEqual(Buffer.alloc(0));
    });

    test('has nothing before the first write', async () => {
      expect([await store.get('x'), await store.stat('x'), await store.stat('')]).toEqual([null, null, null]);
      expect([await listed(''), await store.folders('')]).toEqual([[], []]);
      await store.delete('x');
    });

    test('reads a range, cut off at the end of the file', async () => {
      await store.put('digits', Buffer.from('0123456789'));
      const part = async (start: number, end: number) => (await store.get('digits', { start, end }))?.toString();
      expect([await part(2, 5), await part(8, 20), await part(4, 4), await part(10, 12)]).toEqual([
        '234',
        '89',
        '',
        '',
      ]);
      expect(await store.get('other', { start: 0, end: 1 })).toBeNull();
    });

    test('describes a file alike in a listing and by itself, and a folder not at all', async () => {
      await fill('dir/file');
      const found = await store.stat('dir/file');
      expect(found).toMatchObject({ key: 'dir/file', size: 8 });
      expect(Math.abs(found!.modifiedAt - Date.now())).toBeLessThan(600_000);
      expect(await Array.fromAsync(store.list(''))).toEqual([found]);
      expect(await store.stat('dir')).toBeNull();
    });

    test('lists in key order across pages, from a folder or after a key', async () => {
      await fill('b', 'a/2', 'a.txt', 'a/x/y', 'a/1', 'a0', 'a/3', 'c/1');
      await (await open(`${location}-neighbour`)).put('z', Buffer.from('z'));
      expect(await listed('')).toEqual(['a.txt', 'a/1', 'a/2', 'a/3', 'a/x/y', 'a0', 'b', 'c/1']);
      expect(await listed('a/')).toEqual(['a/1', 'a/2', 'a/3', 'a/x/y']);
      expect(await listed('', 'a/2')).toEqual(['a/3', 'a/x/y', 'a0', 'b', 'c/1']);
    });

    test('names the folders directly under a folder', async () => {
      await fill('t/a/1', 't/b/deep/1', 't/c/1', 't/file');
      expect((await store.folders('t/')).sort()).toEqual(['a', 'b', 'c']);
      expect(await store.folders('')).toEqual(['t']);
    });

    test('lets exactly one of many racing writers create a key, and leaves nothing else', async () => {
      const writers = await Promise.all(Array.from({ length: 8 }, () => open(location)));
      const won = await Promise.all(writers.map((writer, i) => writer.putIfAbsent('log/1', Buffer.from(`${i}`))));
      expect(won.filter(Boolean)).toHaveLength(1);
      expect((await store.get('log/1'))?.toString()).toBe(`${won.indexOf(true)}`);
      expect(await store.putIfAbsent('log/1', Buffer.from(`${won.indexOf(true)}`))).toBe(false);
      expect(await listed('')).toEqual(['log/1']);
    });

    test('deletes', async () => {
      await fill('a', 'b');
      await store.delete('a');
      expect(await listed('')).toEqual(['b']);
    });

    test('keeps awkward names as they are', async () => {
      const key = 'Année 2024/50% + more #1?&=.pdf';
      await fill(key);
      expect(await listed('')).toEqual([key]);
      expect((await store.get(key))?.toString()).toBe(key);
      expect(store.uri(key)).toBe(`${location}/${key}`);
    });

    test('holds a single file under the empty key', async () => {
      await fill('one.pdf');
      const single = await open(store.uri('one.pdf'));
      expect(await single.stat('')).toMatchObject({ size: 7 });
      expect((await single.get(''))?.toString()).toBe('one.pdf');
      expect(single.uri('')).toBe(`${location}/one.pdf`);
    });

    test('refuses a key that leads out of the store', async () => {
      await expect(async () => store.get(join('..', 'other'))).rejects.toMatchObject({ code: 'outside_store' });
    });
  });
}

test('a file system that is not known to be a local disk is used through the thread pool', async () => {
  expect(await fileCallsFor('/proc/no/such/folder')).toBe(POOLED);
});

test('a long series of looks into a folder lets other work have a turn', async () => {
  const store = new FolderStore(scratch());
  await store.stat('x');
  let hadTurn = false;
  setImmediate(() => (hadTurn = true));
  for (let look = 0; look < 200; look++) await store.get('x');
  expect(hadTurn).toBe(true);
});
