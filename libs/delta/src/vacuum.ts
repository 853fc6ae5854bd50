import { abandonedDrafts, type Store, type StoredObject } from '@pagelake/storage';
import pLimit from 'p-limit';
import { keyOf } from './actions.ts';
import { readableCheckpoint } from './checkpoint.ts';
import { assertWritable } from './features.ts';
import { listLog, LOG_FOLDER, readCommit, type LogFile } from './log-files.ts';
import type { DeltaLog } from './log.ts';
import { HOUR, logRetention, tombstoneRetention } from './properties.ts';

/** A file that no commit names may be one that a writer is about to commit, so it is left alone this long. */
export const ORPHAN_GRACE = HOUR;

/** Only such files count as orphans: whatever else someone keeps in the table's folder is theirs. */
const DATA_FILE = /^part-[^/]*\.parquet$/;

const PARALLEL_DELETES = 16;

/** Deletes what no version of the last `retention` milliseconds needs, and the expired log. Returns what went. */
export async function vacuum(log: DeltaLog, retention: number): Promise<StoredObject[]> {
  const { store } = log;
  const now = Date.now();
  // The listing comes first, so that the snapshot knows of every listed file that has been committed.
  const stored: StoredObject[] = [];
  for await (const object of store.list('')) if (!object.key.startsWith(LOG_FOLDER)) stored.push(object);
  const snapshot = await log.update();
  if (!snapshot) return [];
  assertWritable(snapshot, log.uri);
  const tombstones = new Map(log.tombstones);
  const history = await listLog(store);

  const needed = new Set(snapshot.files.map(keyOf));
  if (retention > tombstoneRetention(snapshot.metadata)) {
    for (const key of await removedSince(store, history, now - retention)) needed.add(key);
  }
  const unneeded = stored.filter(({ key, modifiedAt }) => {
    if (needed.has(key)) return false;
    const removedAt = tombstones.get(key)?.deletionTimestamp;
    if (removedAt != null) return removedAt <= now - retention;
    return DATA_FILE.test(key) && modifiedAt < now - Math.max(retention, ORPHAN_GRACE);
  });
  unneeded.push(...(await abandonedDrafts(store, ['', LOG_FOLDER])));
  await pLimit(PARALLEL_DELETES).map(unneeded, ({ key }) => store.delete(key));

  // A live writer could otherwise reuse the number of a deleted commit, so the grace holds for the log too.
  const logKept = Math.max(retention, logRetention(snapshot.metadata), ORPHAN_GRACE);
  const expired = await expiredLog(store, history, now - logKept);
  // Oldest first: `DeltaLog` relies on it.
  for (const { key } of expired) await store.delete(key);
  return [...unneeded, ...expired];
}

/** Checkpoints forget old removals, but the commits still tell of them. */
async function removedSince(store: Store, history: readonly LogFile[], time: number): Promise<string[]> {
  const keys: string[] = [];
  for (const { kind, modifiedAt, version } of history) {
    if (kind !== 'commit' || modifiedAt < time) continue;
    for (const { remove } of (await readCommit(store, version))?.actions ?? []) if (remove) keys.push(keyOf(remove));
  }
  return keys;
}

/** Metadata clean-up: all before the newest sound checkpoint whose commit, like all earlier ones, is older than `time`. */
async function expiredLog(store: Store, history: readonly LogFile[], time: number): Promise<LogFile[]> {
  const firstKept = history.find((file) => file.kind === 'commit' && file.modifiedAt >= time)?.version ?? Infinity;
  const base = await readableCheckpoint(
    store,
    history.filter(({ version }) => version < firstKept),
  );
  return history.filter(({ version }) => version < (base?.version ?? 0));
}
