import type { Bus } from '@pagelake/bus';
import { isIdle } from '@pagelake/events';
import { HOLDINGS } from '@pagelake/storage';
import { documentsIn, tombstoneOf, type Document } from './documents.ts';
import { erase, type Doomed, type Erasure } from './erase.ts';
import { removeOwnObjects } from './own-objects.ts';
import { storeOf, type Places } from './places.ts';
import { removeRows } from './rows.ts';
import { removeTrimmedCopies } from './trimmed-copies.ts';

/** On a pipeline that is never idle, work that was under way at a `forget` is taken to have ended after this long. */
const LONGEST_WORK_MS = 24 * 3_600_000;

/** Erases documents for good. `record` is called once they are sure to go, and before anything is deleted. */
export async function forget(
  documents: readonly Document[],
  places: Places,
  bus: Bus,
  record: () => Promise<void>,
): Promise<Erasure> {
  const files: Doomed[] = [];
  const earlier = new Map((await Array.fromAsync(places.tombstones.unswept())).map((file) => [file.file_id, file]));
  const generations = new Map<string | null, number>();
  // Parents first: an attachment's path is its parent's and a name.
  for (const document of documents.toSorted((a, b) => a.path.length - b.path.length)) {
    const { file_id, parent_file_id, relative_path } = document;
    const tombstone = tombstoneOf(document, 'forgotten');
    // A parent that returns at once does so just above its own tombstone, and its attachments come in that pass.
    tombstone.generation = Math.max(generations.get(parent_file_id) ?? tombstone.generation, document.generation + 1);
    generations.set(file_id, tombstone.generation);
    const relative_paths = [...new Set([relative_path, ...(earlier.get(file_id)?.relative_paths ?? [])])];
    await places.tombstones.markUnswept({ file_id, relative_paths });
    await places.tombstones.put(tombstone);
    files.push({ ...tombstone, relative_paths });
  }
  await record();
  return erase(files, places, bus);
}

/** Repeats the erasures that may be incomplete, after a crash or because a stage was at work on the file. */
export async function sweep(places: Places, bus: Bus): Promise<void> {
  const { tombstones, lake } = places;
  const unswept = await Array.fromAsync(tombstones.unswept());
  if (unswept.length === 0) return;
  const idle = isIdle(await bus.lag());
  const rows = await Array.fromAsync(
    documentsIn(
      lake,
      unswept.map(({ file_id }) => file_id),
    ),
  );
  const generations = new Map(rows.map((row) => [row.file_id, row.generation]));

  const files: Doomed[] = [];
  for (const file of unswept) {
    const tombstone = await tombstones.find(file.file_id);
    const isOut = tombstone?.reason === 'forgotten' && (generations.get(file.file_id) ?? 0) <= tombstone.generation;
    if (isOut) files.push({ ...tombstone, ...file });
    else await tombstones.markSwept(file.file_id);
  }
  if (files.length > 0) await erase(files, places, bus);
  for (const { file_id, generation } of files) {
    if (idle || generation < Date.now() - LONGEST_WORK_MS) await tombstones.markSwept(file_id);
  }
}

/**
 * Takes files out of the tables, with what was kept for them alone. What they may share stays, so that a file that was
 * only moved is not paid for again. So do their holdings, by which `forget` can still find it. `upTo` spares
 * the passes after that generation.
 */
export async function prune(documents: readonly Document[], places: Places, upTo?: number): Promise<void> {
  const { lake, state, blobs, tombstones } = places;
  const buried = documents.map((document) => ({
    ...tombstoneOf(document, 'pruned'),
    ...(upTo && { generation: upTo }),
  }));
  for (const tombstone of buried) await tombstones.put(tombstone);
  const named = documents.map(({ file_id, relative_path }) => ({ file_id, relative_paths: [relative_path] }));
  await removeTrimmedCopies(named, { lake, state, trimmed: await storeOf(places, 'trimmed') });
  const ids = documents.map(({ file_id }) => file_id);
  for (const store of [state, blobs.store]) await removeOwnObjects(store, ids, HOLDINGS);
  await removeRows(lake, buried);
}
