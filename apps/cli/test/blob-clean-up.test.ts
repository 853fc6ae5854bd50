import { utimes } from 'node:fs/promises';
import { settingsFrom } from '@pagelake/config';
import { PDF_SOURCE } from '@pagelake/lake';
import { blobKey, cropKey, hold, holdingsIn, sha256 } from '@pagelake/storage';
import { expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { removeBlobs } from '../src/maintain/blobs.ts';
import { openWorkspace } from '../src/workspace.ts';

const daysAgo = (days) => Date.now() - days * 86_400_000;
const [STUCK, DONE] = [sha256('stuck'), sha256('done')];

/** One file has read `processing` for 90 days, and another was completed since. */
async function scene() {
  const workspace = await openWorkspace(settingsFrom({ out: scratch() }));
  const { lake, blobs } = workspace;
  await lake.ensure(PDF_SOURCE);
  const row = (file_id, processing_status, at) => ({
    ...{ file_id, processing_status, content_sha256: sha256(`${file_id} files`), processing_attempts: 1 },
    ...{ file_path: '/in/a.pdf', file_name: 'a.pdf', relative_path: 'a.pdf', file_size: 1 },
    ...{ modification_time: at, ingestion_timestamp: at, updated_at: at },
  });
  const rows = [row(STUCK, 'processing', daysAgo(90)), row(DONE, 'completed', daysAgo(60))];
  await lake.replace(
    PDF_SOURCE.name,
    rows.map((one) => ({ key: one.file_id, rows: [one] })),
  );
  const store = async (fileId, kind, { held = true } = {}) => {
    const key = kind === 'crop' ? cropKey(fileId, 'a.png') : blobKey(kind, sha256(`${fileId} ${kind}`));
    if (held && kind !== 'crop') await hold(blobs.store, fileId, [key]);
    await blobs.store.put(key, Buffer.from(kind));
    await utimes(blobs.store.localPath(key), new Date(daysAgo(50)), new Date(daysAgo(50)));
    return key;
  };
  const left = async () => (await Array.fromAsync(blobs.store.list('v1/'), ({ key }) => key)).sort();
  return { workspace, store, left };
}

it.each([0, 5])('removes newer blobs past a stuck file, which keeps its own, at a lag of %i', async (lag) => {
  const { workspace, store, left } = await scene();
  const kept = [await store(DONE, 'files')];
  for (const kind of ['files', 'images', 'payloads', 'crop']) kept.push(await store(STUCK, kind));
  for (const kind of ['images', 'payloads', 'crop']) await store(DONE, kind);

  expect(await removeBlobs(workspace, { lag: async () => ({ profiler: lag }) })).toMatchObject({ count: 3 });
  expect(await left()).toEqual(kept.sort());
  expect(await Array.fromAsync(holdingsIn(workspace.blobs.store, STUCK))).toHaveLength(3);
});

it('finds in the local log the images of a file that the first release left unfinished', async () => {
  const { workspace, store, left } = await scene();
  const image_key = await store(STUCK, 'images', { held: false });
  const payload = await store(STUCK, 'payloads', { held: false });
  await store(DONE, 'images', { held: false });
  const waiting = { decode: async () => ({ event: { job: { file_id: STUCK }, image_key } }) };

  await removeBlobs(workspace, { lag: async () => ({ 'claude-ocr': 1 }), read: () => [waiting] });
  expect(await left()).toEqual([image_key, payload]);
});
