import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FolderStore } from '@pagelake/storage';
import { afterAll, expect, it } from 'vitest';
import { Tombstones } from '../src/index.ts';

const folder = mkdtempSync(join(tmpdir(), 'tombstones-'));
afterAll(() => rmSync(folder, { recursive: true }));

const id = 'a'.repeat(64);
const tombstone = {
  file_id: id,
  reason: 'forgotten',
  generation: 100,
  sha256: null,
  size: 1,
  modified_at: 1,
  etag: null,
};

it('voids the passes up to its own, those of attachments too, and no later one', async () => {
  const tombstones = new Tombstones(new FolderStore(folder));
  expect(await tombstones.over({ file_id: id, generation: 100 })).toBeUndefined();
  await new Tombstones(new FolderStore(folder)).put(tombstone);

  const over = (pass) => tombstones.over(pass, { fresh: true });
  expect(await over({ file_id: id, generation: 100 })).toEqual(tombstone);
  expect(await over({ file_id: 'b'.repeat(64), parent_file_id: id, generation: 99 })).toEqual(tombstone);
  expect(await over({ file_id: id, generation: 101 })).toBeUndefined();
  expect(await over({ file_id: 'b'.repeat(64), generation: 1 })).toBeUndefined();
});
