import type { Bus } from '@pagelake/bus';
import { isIdle } from '@pagelake/events';
import { eventsOf } from '@pagelake/forget';
import { PDF_SOURCE } from '@pagelake/lake';
import { DigestMap, holdingsIn, type BlobKind, type StoredObject } from '@pagelake/storage';
import { unusedCrops } from '../figures.ts';
import { onKafka, type Workspace } from '../workspace.ts';

const HOUR_MS = 3_600_000;
const COLUMNS = ['file_id', 'content_sha256', 'processing_status', 'ingestion_timestamp'];

/** What the lake's files need, however old it is. */
interface Needs {
  /** By the hash that names the blob. */
  blobs: DigestMap;
  /** The ids of the files that read `processing`. */
  underWay: DigestMap;
  /** When the oldest of those that holds nothing was submitted. */
  oldestUnheld: number;
}

const hashIn = (key: string): string => key.slice(key.lastIndexOf('/') + 1);

/** Removes old blobs that neither a row of pdf_source nor an unfinished event can need. */
export async function removeBlobs(workspace: Workspace, bus: Bus): Promise<{ count: number; bytes: number }> {
  const { settings, lake, blobs, log } = workspace;
  const now = Date.now();
  const idle = isIdle(await bus.lag());
  const retained = now - settings.vacuum_retention_hours * HOUR_MS;
  const inTopics = settings.topic_retention_days > 0 ? now - settings.topic_retention_days * 24 * HOUR_MS : 0;
  // While stages have work, any event that is still in a topic may be read: a replay could be going on.
  const before = Math.min(retained, idle ? now : inTopics);

  const removed = { count: 0, bytes: 0 };
  const needs = await needsOf(workspace, before);
  if (!needs) {
    // The table may lie elsewhere, and every stored copy would then look unused.
    log.warn('pdf_source has no rows, so no blob is removed. If the runs had a --config, give it here too.');
    return removed;
  }
  const cutoffs: Record<BlobKind, number> = { files: before, images: before, payloads: Math.min(before, inTopics) };
  // Release 0.1.0 recorded no holdings, and the local log keeps its unfinished events for ever.
  if (!onKafka(settings) && needs.oldestUnheld < before) {
    for await (const { job, image_key } of eventsOf(bus, 'pages.rendered')) {
      if (needs.underWay.has(job.file_id)) needs.blobs.set(hashIn(image_key));
    }
    if (!idle) cutoffs.payloads = Math.min(cutoffs.payloads, needs.oldestUnheld);
  }

  const remove = async ({ key, size }: StoredObject): Promise<void> => {
    await blobs.store.delete(key);
    removed.count++;
    removed.bytes += size;
  };
  for (const [kind, cutoff] of Object.entries(cutoffs) as [BlobKind, number][]) {
    for await (const blob of blobs.list(kind)) {
      if (blob.modifiedAt < cutoff && !needs.blobs.has(hashIn(blob.key))) await remove(blob);
    }
    for (const draft of await blobs.abandonedDrafts(kind)) await remove(draft);
  }
  for await (const crop of unusedCrops(lake, blobs.store, before)) {
    if (!needs.underWay.has(crop.key.split('/').at(-2) ?? '')) await remove(crop);
  }
  for await (const { key, keys, fileId } of holdingsIn(blobs.store)) {
    // A holding is written just before its blob.
    if (needs.underWay.has(fileId) || ((await blobs.store.stat(key))?.modifiedAt ?? now) >= before) continue;
    if (!(await Promise.all(keys.map((held) => blobs.store.stat(held)))).some(Boolean)) await blobs.store.delete(key);
  }
  return removed;
}

/** Undefined when pdf_source has no rows. */
async function needsOf({ lake, blobs }: Workspace, before: number): Promise<Needs | undefined> {
  let needs: Needs | undefined;
  for await (const row of lake.read(PDF_SOURCE.name, { columns: COLUMNS })) {
    needs ??= { blobs: new DigestMap(), underWay: new DigestMap(), oldestUnheld: Infinity };
    const [fileId, submittedAt] = [String(row.file_id), Number(row.ingestion_timestamp)];
    if (row.content_sha256) needs.blobs.set(String(row.content_sha256));
    if (row.processing_status !== 'processing') continue;
    needs.underWay.set(fileId);
    // All that a later pass has stored is too young to go.
    if (submittedAt >= before) continue;
    const held = (await Array.fromAsync(holdingsIn(blobs.store, fileId))).flatMap(({ keys }) => keys);
    for (const key of held) needs.blobs.set(hashIn(key));
    if (held.length === 0) needs.oldestUnheld = Math.min(needs.oldestUnheld, submittedAt);
  }
  return needs;
}
