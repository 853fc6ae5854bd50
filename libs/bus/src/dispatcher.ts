import { setMaxListeners } from 'node:events';
import { kindOf } from '@pagelake/errors';
import { Lease } from './lease.ts';
import { OffsetTracker } from './offset-tracker.ts';
import { nameOf, type Consumer, type Partition, type Position, type StoredRecord } from './transport.ts';

/** Fetching pauses above either of these. */
const QUEUED_BYTES = 8 << 20;
const QUEUED_RECORDS = 5000;
/** Decoded events take several times their encoded size. */
const IN_FLIGHT_BYTES = 64 << 20;
const COMMIT_DELAY_MS = 50;
const COMMIT_RETRY_MS = 500;

export interface DispatchOptions {
  lease?: Lease;
  /** Finished offsets are gathered this long for one commit. */
  commitDelayMs?: number;
}

interface Lane extends Partition {
  queue: StoredRecord[];
  tracker: OffsetTracker;
  committed: number;
}

/**
 * Runs a consumer's handler over fetched records, many at once and taking partitions in turn, and commits what has
 * finished. It lives for as long as its partitions are owned: once `drain` has resolved it commits nothing more.
 */
export class Dispatcher {
  readonly #consumer: Consumer;
  readonly #commit: (positions: Position[]) => Promise<void>;
  readonly #lease: Lease;
  readonly #commitDelayMs: number;
  readonly #lanes = new Map<string, Lane>();
  /** Lanes that have records queued, in the order of their turns. */
  readonly #turns = new Set<Lane>();
  readonly #draining = new AbortController();
  readonly #queued = { records: 0, bytes: 0 };
  readonly #inFlight = { records: 0, bytes: 0 };
  readonly #idle = Promise.withResolvers<void>();
  #room: PromiseWithResolvers<void> | undefined;
  #commitTimer: NodeJS.Timeout | undefined;
  #committing = Promise.resolve();
  #closed = false;
  #crash: { error: unknown } | undefined;

  /** An `outage` error from `commit` is tried again; any other is a crash. */
  constructor(consumer: Consumer, commit: (positions: Position[]) => Promise<void>, options: DispatchOptions = {}) {
    this.#lease = options.lease ?? new Lease();
    this.#commitDelayMs = options.commitDelayMs ?? COMMIT_DELAY_MS;
    this.#consumer = consumer;
    this.#commit = commit;
    setMaxListeners(0, this.draining);
  }

  /** Fires on `halt` and on a crash. */
  get draining(): AbortSignal {
    return this.#draining.signal;
  }

  /** Records must come in offset order within each partition. */
  add(records: readonly StoredRecord[]): void {
    if (this.draining.aborted) return;
    for (const record of records) {
      const lane = this.#laneOf(record);
      lane.queue.push(record);
      this.#turns.add(lane);
      count(this.#queued, record, 1);
    }
    this.#dispatch();
  }

  /** Resolves when more records are welcome, or draining has begun. */
  async room(): Promise<void> {
    if (this.#isFull && !this.draining.aborted) await (this.#room ??= Promise.withResolvers()).promise;
  }

  /** Starts nothing more, and tells the handlers. */
  halt(): void {
    this.#draining.abort();
    this.#lease.wake();
    this.#room?.resolve();
    if (this.#inFlight.records === 0) this.#idle.resolve();
  }

  crash(error: unknown): void {
    this.#crash ??= { error };
    this.halt();
  }

  /** Halts, waits for the records in flight and commits. Throws what crashed the consumer, if anything did. */
  async drain(timeoutMs: number): Promise<void> {
    this.halt();
    const deadline = setTimeout(this.#idle.resolve, timeoutMs);
    await this.#idle.promise;
    clearTimeout(deadline);
    clearTimeout(this.#commitTimer);
    this.#closed = true;
    this.#lease.end();
    await this.#flush();
    if (this.#crash) throw this.#crash.error;
  }

  get #isFull(): boolean {
    return this.#queued.bytes >= QUEUED_BYTES || this.#queued.records >= QUEUED_RECORDS;
  }

  #laneOf(record: StoredRecord): Lane {
    const { topic, partition, offset } = record;
    const lane = this.#lanes.get(nameOf(record));
    if (lane) return lane;
    const opened = { topic, partition, queue: [], tracker: new OffsetTracker(), committed: offset };
    this.#lanes.set(nameOf(record), opened);
    return opened;
  }

  #dispatch(): void {
    // A lane that is added again during the loop comes round again after the others.
    for (const lane of this.#turns) {
      const { records, bytes } = this.#inFlight;
      if (this.draining.aborted || records >= this.#consumer.maxInFlight || bytes >= IN_FLIGHT_BYTES) break;
      const record = lane.queue.shift();
      this.#turns.delete(lane);
      if (lane.queue.length > 0) this.#turns.add(lane);
      if (record) void this.#run(lane, record);
    }
    if (this.#isFull) return;
    this.#room?.resolve();
    this.#room = undefined;
  }

  async #run(lane: Lane, record: StoredRecord): Promise<void> {
    count(this.#queued, record, -1);
    count(this.#inFlight, record, 1);
    lane.tracker.start(record.offset);
    try {
      if (
        (await this.#consumer.handle(record, this.draining, () => this.#lease.hold(this.draining))) &&
        !this.#closed
      ) {
        lane.tracker.finish(record.offset);
        this.#commitIn(this.#commitDelayMs);
      }
    } catch (error) {
      this.crash(error);
    }
    count(this.#inFlight, record, -1);
    if (!this.draining.aborted) this.#dispatch();
    else if (this.#inFlight.records === 0) this.#idle.resolve();
  }

  #commitIn(delayMs: number): void {
    if (this.#closed) return;
    this.#commitTimer ??= setTimeout(() => void this.#flush(), delayMs);
  }

  /** Commits go out one after another, so that an older one never lands last. */
  #flush(): Promise<void> {
    this.#committing = this.#committing.then(async () => {
      this.#commitTimer = undefined;
      const moved = [...this.#lanes.values()]
        .map((lane) => ({ lane, offset: lane.tracker.checkpoint ?? lane.committed }))
        .filter(({ lane, offset }) => offset > lane.committed);
      if (moved.length === 0) return;
      try {
        await this.#commit(moved.map(({ lane: { topic, partition }, offset }) => ({ topic, partition, offset })));
        for (const { lane, offset } of moved) lane.committed = offset;
      } catch (error) {
        if (kindOf(error) === 'outage') this.#commitIn(Math.max(COMMIT_RETRY_MS, this.#commitDelayMs));
        else this.crash(error);
      }
    });
    return this.#committing;
  }
}

function count(tally: { records: number; bytes: number }, record: StoredRecord, sign: 1 | -1): void {
  tally.records += sign;
  tally.bytes += sign * record.value.length;
}
