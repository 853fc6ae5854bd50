import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '@pagelake/bus';
import type { Settings } from '@pagelake/config';
import { isIdle } from '@pagelake/events';
import type { Lake } from '@pagelake/lake';
import type { FoundFile, Source } from '@pagelake/sources';
import type { Patience } from '@pagelake/stage';
import { sha256 } from '@pagelake/storage';
import { metrics } from '@pagelake/telemetry';
import { decide, looksUnchanged } from './decide.ts';
import { eachAtOnce } from './each.ts';
import type { KnownFile } from './memory.ts';
import { recallFor } from './outdated.ts';
import type { Pruner } from './prune.ts';
import type { Submitter } from './submitter.ts';

/** A file that nobody has touched for this long needs no second look. */
const LONG_STILL_MS = 60_000;

export interface WatchOptions {
  settings: Settings;
  source: Source;
  lake: Lake;
  bus: Pick<Bus, 'lag'>;
  submitter: Submitter;
  pruner?: Pruner;
  patience: Patience;
  signal: AbortSignal;
}

interface Sighting {
  file: FoundFile;
  /** Since when its size and time have been seen to stand still. */
  since: number;
}

/** Submits files as they arrive or change, until the signal fires. Modes and retries apply to the first scan. */
export async function watch(options: WatchOptions): Promise<void> {
  const { settings, source, lake, bus, submitter, pruner, patience, signal } = options;
  const known = await patience.run(() => recallFor(settings, lake), signal);
  // A file that reads `processing` while no stage has work has lost its events.
  const idle = isIdle(await patience.run(() => bus.lag(), signal));
  const passOf = ({ file_id, generation }: KnownFile): string => `${file_id}:${generation}`;
  const stranded = new Set([...known.values()].filter(({ status }) => idle && status === 'processing').map(passOf));
  const isStranded = (file?: KnownFile): boolean => file?.status === 'processing' && stranded.has(passOf(file));
  metrics.up.set({ stage: 'file-discovery' }, 1);
  const queue = new Map<string, Sighting>();
  const settleMs = settings.settle_seconds * 1000;
  const triggerMs = settings.trigger_interval_seconds * 1000;

  const scan = async (first: boolean): Promise<void> => {
    for await (const file of source.scan()) {
      const id = sha256(file.path);
      const before = known.get(id);
      if (before && looksUnchanged(file, before) && !(first && (isStranded(before) || isDue(before, settings))))
        continue;
      const seen = queue.get(id);
      const still = seen?.file.size === file.size && seen.file.modifiedAt === file.modifiedAt;
      queue.set(id, { file, since: still ? seen.since : Date.now() });
    }
  };

  const submit = async (ready: [string, Sighting][]): Promise<void> => {
    // Another discovery process may have been there first.
    const ids = ready.map(([id]) => id);
    for (const [id, file] of await recallFor(settings, lake, ids)) {
      if (file.generation >= (known.get(id)?.generation ?? 0)) known.set(id, file);
    }
    const offer = async ([id, { file }]: [string, Sighting]): Promise<void> => {
      if (!queue.has(id)) return;
      const after = await submitter.offer(file, known.get(id), isStranded(known.get(id)) ? 'retry' : undefined);
      if (after) known.set(id, after);
      queue.delete(id);
    };
    await eachAtOnce(ready, settings.batch_size, offer, signal);
  };

  for (let first = true; !signal.aborted; first = false) {
    const startedAt = Date.now();
    await patience.run(() => scan(first), signal);
    const isWhole = ({ file, since }: Sighting): boolean =>
      file.etag !== undefined ||
      startedAt - since >= settleMs ||
      startedAt - (file.changedAt ?? file.modifiedAt) >= Math.max(LONG_STILL_MS, settleMs);
    const ready = [...queue].filter(([, sighting]) => isWhole(sighting)).slice(0, settings.max_files_per_trigger);
    await patience.run(() => submit(ready), signal);
    if (pruner) for (const id of await patience.run(() => pruner.look(), signal)) known.delete(id);
    const onlySettling = ready.length === 0 && queue.size > 0;
    await sleep(onlySettling ? Math.min(settleMs, triggerMs) : triggerMs, undefined, { signal });
  }
}

function isDue(known: KnownFile, settings: Settings): boolean {
  const decision = decide(known, settings);
  // A service that restarts often must not use up a file's tries in moments.
  return (
    decision === 'fresh' ||
    (decision === 'retry' && Date.now() - known.updatedAt >= settings.retry_delay_seconds * 1000)
  );
}
