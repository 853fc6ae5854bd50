import type { Bus } from '@pagelake/bus';
import { locationsOf, type Settings } from '@pagelake/config';
import { isIdle } from '@pagelake/events';
import { recall } from '@pagelake/file-discovery';
import { sweep } from '@pagelake/forget';
import { abandonedDrafts, blobKey, holdingsIn, openStore, type BlobKind, type StoredObject } from '@pagelake/storage';
import { audit } from '../audit.ts';
import { EXIT } from '../exit-status.ts';
import { unusedCrops } from '../figures.ts';
import { requireTables } from '../open-lake.ts';
import { tableLines } from '../output/table.ts';
import { say } from '../output/terminal.ts';
import { counted, megabytes } from '../output/words.ts';
import { connect, openWorkspace, type Workspace } from '../workspace.ts';

const HOUR_MS = 3_600_000;

/** Only the flag overrules a table's own longer retention: a settings file was not written with that table in mind. */
export async function maintain(settings: Settings, flags: { retentionHours?: string } = {}): Promise<number> {
  await using workspace = await openWorkspace(settings);
  const { lake } = workspace;
  await requireTables(lake, settings);
  await using bus = await connect(workspace);

  // First, so that the rows which it removes can be vacuumed in this same run.
  await sweep(workspace, bus);
  const tables = await lake.maintain(settings.vacuum_retention_hours, {
    keepLonger: flags.retentionHours === undefined,
  });
  const blobs = await removeBlobs(workspace, bus);
  await removeCacheDrafts(settings);
  const events = await bus.prune();
  const details = { retention_hours: settings.vacuum_retention_hours, tables, blobs, events };
  await audit(lake, { action: 'cleanup', details, fileIds: [] });

  const rows = tables.map(({ table, filesCompacted, filesRemoved, bytesRemoved }) => ({
    table,
    compacted: filesCompacted,
    removed: filesRemoved,
    freed: megabytes(bytesRemoved),
  }));
  say(...tableLines(['table', 'compacted', 'removed', 'freed'], rows), '');
  say(`Removed ${counted(blobs.count, 'blob')} (${megabytes(blobs.bytes)}) and ${counted(events, 'old event')}.`);
  return EXIT.done;
}

/** A half-written entry can hold a page's text, and nothing says whose, so `forget` cannot find it. */
async function removeCacheDrafts(settings: Settings): Promise<void> {
  const cache = await openStore(locationsOf(settings).cache, settings);
  const shards = cache.localPath ? (await cache.folders('v1/')).map((shard) => `v1/${shard}/`) : [];
  for (const { key } of await abandonedDrafts(cache, shards)) await cache.delete(key);
}

/** Removes old blobs that neither a row of pdf_source nor an unfinished event can need. */
async function removeBlobs(
  { settings, lake, blobs, log }: Workspace,
  bus: Bus,
): Promise<{ count: number; bytes: number }> {
  const now = Date.now();
  const lag = await bus.lag();
  const known = [...(await recall(lake)).values()];
  if (known.length === 0) {
    // The table may lie elsewhere, and every stored copy would then look unused.
    log.warn('pdf_source has no rows, so no blob is removed. If the runs had a --config, give it here too.');
    return { count: 0, bytes: 0 };
  }
  const inUse = new Set(known.flatMap(({ sha256 }) => (sha256 ? blobKey('files', sha256) : [])));

  const retained = now - settings.vacuum_retention_hours * HOUR_MS;
  const inTopics = settings.topic_retention_days > 0 ? now - settings.topic_retention_days * 24 * HOUR_MS : 0;
  const underWay = known.reduce(
    (oldest, file) => (file.status === 'processing' ? Math.min(oldest, file.generation) : oldest),
    now,
  );
  // While stages have work, any event that is still in a topic may be read: a replay could be going on.
  const before = Math.min(retained, underWay, isIdle(lag) ? now : inTopics);
  const cutoffs: Record<BlobKind, number> = { files: before, images: before, payloads: Math.min(before, inTopics) };

  const removed = { count: 0, bytes: 0 };
  const remove = async ({ key, size }: StoredObject): Promise<void> => {
    await blobs.store.delete(key);
    removed.count++;
    removed.bytes += size;
  };
  for (const [kind, cutoff] of Object.entries(cutoffs) as [BlobKind, number][]) {
    for await (const blob of blobs.list(kind)) if (blob.modifiedAt < cutoff && !inUse.has(blob.key)) await remove(blob);
    for (const draft of await blobs.abandonedDrafts(kind)) await remove(draft);
  }
  for await (const crop of unusedCrops(lake, blobs.store, before)) await remove(crop);
  for await (const { key, keys } of holdingsIn(blobs.store)) {
    // A holding is written just before its blob.
    if (((await blobs.store.stat(key))?.modifiedAt ?? now) >= before) continue;
    if (!(await Promise.all(keys.map((held) => blobs.store.stat(held)))).some(Boolean)) await blobs.store.delete(key);
  }
  return removed;
}
