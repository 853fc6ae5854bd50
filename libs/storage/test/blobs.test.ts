import { utimesSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { Blobs, FolderStore } from '../src/index.ts';

async function oneBlob() {
  const store = new FolderStore(scratch());
  const blobs = new Blobs(store);
  const key = await blobs.put('files', Buffer.from('whole'));
  return { blobs, key, path: store.localPath(key) };
}

it('mends a copy that was cut short when its content is stored again', async () => {
  const { blobs, key, path } = await oneBlob();
  writeFileSync(path, 'wh');
  await blobs.put('files', Buffer.from('whole'));
  expect(String(await blobs.get(key))).toBe('whole');
});

it('finds the draft of a killed writer, but not one that is being written', async () => {
  const { blobs, key, path } = await oneBlob();
  for (const name of ['old', 'new']) writeFileSync(`${dirname(path)}/.draft-${name}`, 'x');
  utimesSync(`${dirname(path)}/.draft-old`, 1, 1);
  expect(await blobs.abandonedDrafts('files')).toMatchObject([{ key: `${dirname(key)}/.draft-old` }]);
  expect(await blobs.abandonedDrafts('images')).toEqual([]);
});
