import { abandonedDrafts, type Store, type StoredObject } from '@pagelake/storage';
import pLimit from 'p-limit';
import type { Remove } from './actions.ts';
import { readableCheckpoint } from './checkpoint.ts';
import { storeKeysOf } from './data-file.ts';
import { assertWritable } from './features.ts';
import { listLog, LOG_FOLDER, readCommit, type LogFile } from './log-files.ts';
import type { DeltaLog } from './log.ts';
import { HOUR, logRetention, protectedBefore, tombstoneRetention } from './properties.ts';
import { scrubLog } from './scrub.ts';

/** A file that no commit names may be one that a writer is about to commit, so it is left alone this long. */
export const ORPHAN_GRACE = HOUR;

/** Only such files count as orphans: whatever else someone keeps in the table's folder is theirs. */
const TABLE_FILE = /^(part-[^/]*\.parquet|_change_data\/.*\.parquet|([^/]+\/)?deletion_vector_[^/]*\.bin)$/;

const PARALLEL_REQUESTS = 16;

/**
 * Deletes what no version of the last `retention` milliseconds needs, and the expired log. Returns what went.
 * With no retention at all, the log is also cleared of the text that removed rows left in it.
 */
export async function vacuum(log: DeltaLog, retention: number): Promise<StoredObject[]> {
  const { store } = log;
  const now = Date.now();
  // The listing comes first, so that the snapshot knows of every listed file that has been committed.
  const stored: StoredObject[] = [];
  for await (const object of store.list('')) if (!object.key.startsWith(LOG_FOLDER)) stored.push(object);
  const snapshot = await log.update();
  if (!snapshot) return [];
  assertWritable(snapshot, log.uri);
  const tombstones = [...log.tombstones.values()];
  const history = await listLog(store);

  const needed = new Set(snapshot.files.flatMap(storeKeysOf));
  const lastUses = new Map<string, number>();
  const orphaned = now - Math.max(retention, ORPHAN_GRACE);
  // Checkpoints forget old removals and all change data, but the commits still tell of them.
  const needsCommits = retention > tombstoneRetention(snapshot.metadata) || retention < ORPHAN_GRACE;
  for (const file of [...tombstones, ...(needsCommits ? await releasedSince(store, history, orphaned) : [])]) {
    if (file.deletionTimestamp == null) continue;
    for (const key of storeKeysOf(file)) lastUses.set(key, Math.max(lastUses.get(key) ?? 0, file.deletionTimestamp));
  }
  const unneeded = stored.filter(({ key, modifiedAt }) => {
    if (needed.has(key)) return false;
    const lastUse = lastUses.get(key);
    return lastUse === undefined ? TABLE_FILE.test(key) && modifiedAt < orphaned : lastUse <= now - retention;
  });
  unneeded.push(...(await abandonedDrafts(store, ['', LOG_FOLDER])));
  await pLimit(PARALLEL_REQUESTS).map(unneeded, ({ key }) => store.delete(key));

  // A live writer could otherwise reuse the number of a deleted commit, so the grace holds for the log too.
  const logKept = Math.max(retention, logRetention(snapshot.metadata), ORPHAN_GRACE);
  const expired = await expiredLog(store, history, now - logKept, protectedBefore(snapshot.metadata));
  // Oldest first: `DeltaLog` relies on it.
  for (const { key } of expired) await store.delete(key);
  if (retention === 0) await scrubLog(log);
  return [...unneeded, ...expired];
}

/** The files that the commits since then removed. A change data file counts as removed by the commit that adds it. */
async function releasedSince(store: Store, history: readonly LogFile[], time: number): Promise<Remove[]> {
  const commits = history.filter(({ kind, modifiedAt }) => kind === 'commit' && modifiedAt >= time);
  const released = await pLimit(PARALLEL_REQUESTS).map(commits, async ({ version, modifiedAt }) => {
    const actions = (await readCommit(store, version))?.actions ?? [];
    const madeAt = Number(actions.find((action) => action.commitInfo)?.commitInfo?.timestamp) || modifiedAt;
    const files = actions.flatMap(({ remove, cdc }): Remove | [] => remove ?? cdc ?? []);
    return files.map((file) => ({ ...file, deletionTimestamp: file.deletionTimestamp ?? madeAt }));
  });
  return released.flat();
}

/** Metadata clean-up: all before the newest sound checkpoint whose commit, like all earlier ones, is older than `time`. */
async function expiredLog(
  store: Store,
  history: readonly LogFile[],
  time: number,
  leastBase: number,
): Promise<LogFile[]> {
  const firstKept = history.find((file) => file.kind === 'commit' && file.modifiedAt >= time)?.version ?? Infinity;
  const base = await readableCheckpoint(
    store,
    history.filter(({ version }) => version < firstKept),
  );
  return base && base.version >= leastBase ? history.filter(({ version }) => version < base.version) : [];
}
