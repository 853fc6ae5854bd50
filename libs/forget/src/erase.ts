import type { Bus, DeadLetterNote } from '@pagelake/bus';
import { blobKey, hold, type Store } from '@pagelake/storage';
import { documentsIn } from './documents.ts';
import { removeOwnObjects } from './own-objects.ts';
import { storeOf, type Places } from './places.ts';
import { removeRows } from './rows.ts';
import { entriesPaidBy, release, type Released, type Users } from './shared-objects.ts';
import { surveyLog, type Survey } from './survey.ts';
import type { Pass, Tombstone, Unswept } from './tombstones.ts';
import { removeTrimmedCopies } from './trimmed-copies.ts';

export type Doomed = Tombstone & Unswept;

export interface Erasure {
  blobs: Released;
  cache: Released;
  /** Erased from the local log. On Kafka, only dead letters can be removed. */
  events: number;
  /** The paths of other files with the same content, which keep it. */
  twins: string[];
  /** The paths of files that stay, and whose stored copies contain one of these as an attachment. */
  parents: string[];
  /** Trimmed copies that were written outside this lake's trim location. */
  strayCopies: string[];
}

const NO_SURVEY: Survey = { passes: [], images: [], sharers: new Map() };

/**
 * Removes all that files with tombstones have left. Each step deletes a thing before the record that leads to it, so
 * the whole can be cut off anywhere and repeated.
 */
export async function erase(files: readonly Doomed[], places: Places, bus: Bus): Promise<Erasure> {
  const { settings, lake, blobs, state } = places;
  const generations = new Map(files.map((file) => [file.file_id, file.generation]));
  const ids = new Set(generations.keys());
  const chosen = ({ file_id, parent_file_id, generation }: Pass): boolean =>
    generation <= (generations.get(file_id) ?? generations.get(parent_file_id ?? '') ?? -1);
  // Kafka's topics can be far too long to read for one file. Holdings name the same blobs, and `maintain` takes the rest.
  const survey = settings.brokers.length > 0 ? NO_SURVEY : await surveyLog(bus, chosen);
  const passes = Map.groupBy([...files, ...survey.passes], ({ file_id }) => file_id);
  const [cache, trimmed] = await Promise.all([storeOf(places, 'cache'), storeOf(places, 'trimmed')]);

  const copies = new Map<string, string[]>();
  for (const [id, own] of passes) {
    const keys = own.flatMap(({ sha256 }) => (sha256 ? blobKey('files', sha256) : []));
    for (const key of keys) copies.set(key, []);
    await hold(blobs.store, id, keys);
  }
  const twins: string[] = [];
  for await (const { file_id, sha256, path } of documentsIn(lake)) {
    if (sha256 && !ids.has(file_id) && copies.get(blobKey('files', sha256))?.push(file_id)) twins.push(path);
  }
  for (const [id, images] of Map.groupBy(survey.images, ({ fileId }) => fileId)) {
    await hold(
      blobs.store,
      id,
      images.map(({ key }) => key),
    );
  }
  const twinsOf = (id: string): string[] =>
    (passes.get(id) ?? []).flatMap(({ sha256 }) => (sha256 && copies.get(blobKey('files', sha256))) || []);
  const parents = await parentsOf(ids, places);
  const readers = await holdPaidEntries(cache, ids, survey, twinsOf);

  const isLive = liveness(places);
  const ofBlob: Users['of'] = (key) => copies.get(key) ?? survey.sharers.get(key) ?? [];
  const released = {
    blobs: await release(blobs.store, ids, { isLive, of: ofBlob }),
    cache: await release(cache, ids, { isLive, of: (key) => readers.get(key) ?? [] }),
  };
  const named = files.map(({ file_id, relative_paths }) => {
    const earlier = (passes.get(file_id) ?? []).flatMap((pass) => ('relative_path' in pass ? pass.relative_path : []));
    return { file_id, relative_paths: [...new Set([...relative_paths, ...earlier])] };
  });
  const strayCopies = await removeTrimmedCopies(named, { lake, state, trimmed });
  for (const store of [state, blobs.store, cache]) await removeOwnObjects(store, ids);
  const events = (await bus.erase(chosen)) + (await discardLetters(bus, ids));
  await removeRows(lake, files);
  return { ...released, events, twins, parents, strayCopies };
}

async function parentsOf(ids: ReadonlySet<string>, { lake }: Places): Promise<string[]> {
  const own = await Array.fromAsync(documentsIn(lake, [...ids]), ({ parent_file_id }) => parent_file_id ?? []);
  const staying = new Set(own.flat()).difference(ids);
  return staying.size > 0 ? Array.fromAsync(documentsIn(lake, [...staying]), ({ path }) => path) : [];
}

/** On Kafka, a dead letter holds its whole event, and by default never expires. */
async function discardLetters(bus: Bus, ids: ReadonlySet<string>): Promise<number> {
  const isTheirs = ({ file_id, key }: DeadLetterNote): boolean => ids.has(file_id ?? key?.split(':')[0] ?? '');
  return (await bus.deadLetters()).some(isTheirs) ? (await bus.discardDeadLetters(isTheirs)).length : 0;
}

/** Gives the files the cache entries that they paid for and do not hold. Returns who else reads each of them. */
async function holdPaidEntries(
  cache: Store,
  ids: ReadonlySet<string>,
  { images, sharers }: Survey,
  twinsOf: (fileId: string) => string[],
): Promise<Map<string, string[]>> {
  const imageOf = new Map(images.map(({ fileId, page, key }) => [`${fileId}:${page}`, key]));
  const readers = new Map<string, string[]>();
  const entries = await Array.fromAsync(entriesPaidBy(cache, ids));
  for (const [fileId, own] of Map.groupBy(entries, (entry) => entry.fileId)) {
    for (const { key, page } of own) {
      readers.set(key, [...twinsOf(fileId), ...(sharers.get(imageOf.get(`${fileId}:${page}`) ?? '') ?? [])]);
    }
    await hold(
      cache,
      fileId,
      own.map(({ key }) => key),
    );
  }
  return readers;
}

/** A file is live unless it has a tombstone and has not come back since. */
function liveness({ lake, tombstones }: Places): Users['isLive'] {
  const known = new Map<string, boolean>();
  return async (fileId) => {
    if (!known.has(fileId)) {
      const tombstone = await tombstones.find(fileId);
      const [row] = tombstone ? await Array.fromAsync(documentsIn(lake, [fileId])) : [];
      known.set(fileId, !tombstone || (row?.generation ?? 0) > tombstone.generation);
    }
    return known.get(fileId)!;
  };
}
