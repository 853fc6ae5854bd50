import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '@pagelake/bus';
import type { Settings } from '@pagelake/config';
import { isIdle, type StageName } from '@pagelake/events';
import type { Lake } from '@pagelake/lake';
import type { FoundFile, Source } from '@pagelake/sources';
import { announceInbox, type Patience } from '@pagelake/stage';
import { sha256, type Store } from '@pagelake/storage';
import { metrics, type Logger } from '@pagelake/telemetry';
import { Backlog } from './backlog.ts';
import { eachAtOnce } from './each.ts';
import { openSources } from './inputs.ts';
import { Pace } from './pace.ts';
import type { Pruner } from './prune.ts';
import { Room } from './room.ts';
import { Settling } from './settling.ts';
import type { Submitter } from './submitter.ts';
import { WatchedFiles } from './watched-files.ts';

/** A scan holds this many waiting files. Then it pauses until they have been submitted. */
const QUEUE_LENGTH = 10_000;

export interface WatchOptions {
  settings: Settings;
  /** What `source` was opened from. */
  inputs: readonly string[];
  source: Source;
  /** Gives another source of the same files. By default it opens `inputs`. */
  reopen?(): Promise<Source>;
  lake: Lake;
  state: Store;
  log: Logger;
  bus: Pick<Bus, 'lag'>;
  /** The lag of the stages to wait for. By default that is all of them. */
  lagToHeed?(): Promise<Partial<Record<StageName, number>>>;
  submitter: Pick<Submitter, 'offer'>;
  pruner?: Pruner;
  patience: Patience;
  signal: AbortSignal;
}

/** Submits files as they arrive or change, as fast as the stages have room, until the signal fires. */
export async function watch(options: WatchOptions): Promise<void> {
  const { settings, inputs, lake, bus, pruner, patience, signal } = options;
  const idleAt = isIdle(await patience.run(() => bus.lag(), signal)) ? Date.now() : undefined;
  const files = await patience.run(() => WatchedFiles.load(settings, lake, idleAt), signal);
  metrics.up.set({ stage: 'file-discovery' }, 1);
  const watcher = new Watcher(options, files);
  await using _notice = announceInbox(inputs, () => watcher.waiting, options);

  while (!signal.aborted) {
    const { submitted, settling } = await watcher.scan();
    if (pruner) for (const id of await patience.run(() => pruner.look(), signal)) files.pruned(id);
    const soon = submitted === 0 && settling > 0 ? settings.settle_seconds : Infinity;
    await sleep(1000 * Math.min(soon, settings.trigger_interval_seconds), undefined, { signal });
  }
}

class Watcher {
  readonly #options: WatchOptions;
  readonly #files: WatchedFiles;
  readonly #settling: Settling;
  readonly #pace: Pace;
  readonly #room: Room;
  /** It outlasts a listing that fails, since a source need not yield a file twice. */
  readonly #queue = new Map<string, FoundFile>();
  #backlog: Backlog | undefined;
  /** What the scan before left unsettled, which this one may not have reached yet. */
  #carried = 0;
  #submitted = 0;

  constructor(options: WatchOptions, files: WatchedFiles) {
    const { settings, bus, lagToHeed = () => bus.lag(), patience, signal } = options;
    this.#options = options;
    this.#files = files;
    this.#settling = new Settling(settings.settle_seconds);
    this.#pace = new Pace(settings);
    this.#room = new Room(() => patience.run(lagToHeed, signal), signal);
  }

  get waiting(): number {
    const seen = this.#queue.size + this.#settling.count;
    return Math.max(seen, this.#carried - this.#submitted, this.#backlog?.files ?? 0);
  }

  /** Lists the input once, and submits all that is ready. */
  async scan(): Promise<{ submitted: number; settling: number }> {
    const { settings, inputs, source, log, patience, signal } = this.#options;
    const { reopen = () => openSources(inputs, settings, { warn: () => undefined, watching: true }) } = this.#options;
    using backlog = new Backlog(reopen, (file) => this.#files.needsLook(sha256(file.path), file), log);
    [this.#backlog, this.#carried, this.#submitted] = [backlog, this.#settling.count, 0];
    this.#settling.nextScan();

    await patience.run(async () => {
      const startedAt = Date.now();
      for await (const file of source.scan()) {
        if (signal.aborted) return;
        const id = sha256(file.path);
        if (!this.#files.needsLook(id, file) || !this.#settling.isWhole(id, file, startedAt)) continue;
        if (this.#queue.set(id, file).size < QUEUE_LENGTH) continue;
        backlog.overflowed();
        await this.#submitQueue();
      }
    }, signal);
    this.#carried = 0;
    backlog.heldUp();
    await this.#submitQueue();
    this.#backlog = undefined;
    return { submitted: this.#submitted, settling: this.#settling.count };
  }

  async #submitQueue(): Promise<void> {
    const { patience, signal } = this.#options;
    while (this.#queue.size > 0 && !signal.aborted) {
      const count = await this.#room.take(Math.min(this.#queue.size, await this.#pace.allowance(signal)));
      this.#pace.spend(count);
      const ids = this.#queue.keys().take(count).toArray();
      await patience.run(() => this.#submit(ids), signal);
    }
  }

  async #submit(ids: string[]): Promise<void> {
    const { settings, submitter, signal } = this.#options;
    const known = await this.#files.recall(ids);
    const offer = async (id: string): Promise<void> => {
      const [file, before] = [this.#queue.get(id), known.get(id)];
      if (!file) return;
      const after = await submitter.offer(file, before, this.#files.isStranded(before) ? 'retry' : undefined);
      if (after) this.#files.offered(after);
      this.#queue.delete(id);
      this.#backlog?.taken();
      this.#submitted++;
    };
    await eachAtOnce(ids, settings.batch_size, offer, signal);
  }
}
