import { locationsOf, type Settings } from '@pagelake/config';
import { sweep } from '@pagelake/forget';
import { abandonedDrafts, openStore } from '@pagelake/storage';
import { audit } from '../audit.ts';
import { EXIT } from '../exit-status.ts';
import { removeBlobs } from '../maintain/blobs.ts';
import { requireTables } from '../open-lake.ts';
import { tableLines } from '../output/table.ts';
import { say } from '../output/terminal.ts';
import { counted, megabytes } from '../output/words.ts';
import { connect, openWorkspace } from '../workspace.ts';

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
