import { kindOf } from '@pagelake/errors';
import type { Store } from '@pagelake/storage';
import pLimit from 'p-limit';
import type { Action } from './actions.ts';
import { checkpointRows, rewriteCheckpoint } from './checkpoint.ts';
import { canWrite } from './features.ts';
import { completeCheckpoints, listLog, overwrite, type Checkpoint } from './log-files.ts';
import type { DeltaLog } from './log.ts';
import { withoutText } from './stats.ts';

const PARALLEL_READS = 16;

type Clean = (stats: string) => string;

/**
 * Takes the text out of the statistics that release 0.1.0 and other engines left in the log. Statistics are optional,
 * so every version keeps its meaning. Entries are rewritten rather than deleted: a stalled writer could reuse the
 * number of a deleted one, and a streaming reader would lose its place.
 */
export async function scrubLog(log: DeltaLog): Promise<void> {
  const { store, snapshot } = log;
  if (!snapshot) return;
  const clean: Clean = (stats) => withoutText(stats, snapshot);
  const history = await listLog(store);
  await pLimit(PARALLEL_READS).map(history, async ({ key, kind }) => {
    if (kind === 'commit' || key.endsWith('.compacted.json')) await scrubCommit(store, key, clean);
    // A version checksum is optional too, and may repeat the statistics of every file.
    else if (key.endsWith('.crc') && (await store.get(key))?.includes('minValues')) await store.delete(key);
  });
  for (const checkpoint of completeCheckpoints(history)) await scrubCheckpoint(store, checkpoint, clean);
}

async function scrubCommit(store: Store, key: string, clean: Clean): Promise<void> {
  const before = (await store.get(key))?.toString() ?? '';
  const lines = before.split('\n').map((line) => {
    if (!line.includes('minValues') && !line.includes('maxValues')) return line;
    const action = JSON.parse(line) as Action;
    const file = action.add ?? action.remove;
    if (!file?.stats || file.stats === clean(file.stats)) return line;
    file.stats = clean(file.stats);
    return JSON.stringify(action);
  });
  if (lines.join('\n') !== before) await overwrite(store, key, Buffer.from(lines.join('\n')));
}

async function scrubCheckpoint(store: Store, checkpoint: Checkpoint, clean: Clean): Promise<void> {
  const parts = await checkpointRows(store, checkpoint).catch((error: unknown) => {
    // Readers pass over a damaged checkpoint, and so does this.
    if (kindOf(error) === 'outage') throw error;
    return [];
  });
  const actions = parts.flat() as Action[];
  // Rewriting would drop the actions of a feature that the table had then, and that pagelake lacks.
  if (actions.some(({ protocol }) => protocol && !canWrite(protocol))) return;
  let holdsText = false;
  for (const file of actions.map(({ add, remove }) => add ?? remove)) {
    if (!file) continue;
    const stats = file.stats && clean(file.stats);
    holdsText ||= stats !== file.stats || ('stats_parsed' in file && file.stats_parsed != null);
    file.stats = stats;
  }
  if (holdsText) await rewriteCheckpoint(store, checkpoint, parts);
}
