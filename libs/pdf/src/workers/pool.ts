import type { ReaderSettings } from '../settings.ts';
import type { Results, Task } from './messages.ts';
import { closed, Thread, type Job } from './thread.ts';

/** How far down the queue a worker looks for a file that it already holds. */
const LOOK_AHEAD = 8;
/** A job that has been passed over this often goes next, whoever holds its file. */
const MAX_PASSED_OVER = 4;
/** A worker keeps the memory of its largest page, which OCR may need long after the last page was rendered. */
const IDLE_MS = 60_000;

interface Waiting extends PromiseWithResolvers<Results[keyof Results]> {
  job: Job;
  fresh: boolean;
  passedOver: number;
}

/** Starts workers as they are needed, and gives each the jobs on the files that it has open. */
export class Pool {
  readonly #settings: ReaderSettings;
  readonly #size: number;
  readonly #busy = new Map<Thread, Promise<unknown>>();
  readonly #stopping = new Set<Promise<void>>();
  readonly #queue: Waiting[] = [];
  #idle: Thread[] = [];
  #quiet: NodeJS.Timeout | undefined;
  #lent = 0;
  #closed = false;

  constructor(settings: ReaderSettings) {
    this.#settings = settings;
    this.#size = settings.pdf_workers;
  }

  warm(): void {
    if (!this.#closed && this.#busy.size + this.#idle.length === 0) this.#idle.push(new Thread(this.#settings));
  }

  /** Runs `work` in the memory of `count` workers. Busy ones finish their jobs first. */
  async lend<T>(count: number, work: () => Promise<T>): Promise<T> {
    this.#lent += count;
    try {
      while (this.#busy.size > this.#places) await Promise.race(this.#busy.values());
      this.#shrinkTo(this.#size - this.#lent);
      await Promise.all(this.#stopping);
      return await work();
    } finally {
      this.#lent -= count;
      this.#dispatch();
    }
  }

  /** One place is never lent for good, as the borrower may itself need a worker. */
  get #places(): number {
    return Math.max(1, this.#size - this.#lent);
  }

  #shrinkTo(workers: number): void {
    for (const thread of this.#idle.splice(Math.max(0, workers - this.#busy.size))) {
      const stopped = thread.stop().finally(() => this.#stopping.delete(stopped));
      this.#stopping.add(stopped);
    }
  }

  /** With `fresh`, the job gets a worker that has done nothing else. */
  run<T extends Task>(job: Job & { task: T }, fresh: boolean): Promise<Results[T['kind']]> {
    if (this.#closed) return Promise.reject(closed());
    const waiting: Waiting = { ...Promise.withResolvers(), job, fresh, passedOver: 0 };
    this.#queue.push(waiting);
    this.#dispatch();
    return waiting.promise as Promise<Results[T['kind']]>;
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#quiet);
    for (const waiting of this.#queue.splice(0)) waiting.reject(closed());
    await Promise.all([...this.#idle.splice(0), ...this.#busy.keys()].map((thread) => thread.stop()));
    await Promise.all(this.#stopping);
  }

  #dispatch(): void {
    this.#idle = this.#idle.filter((thread) => thread.alive);
    while (this.#queue.length > 0 && this.#busy.size < this.#places) {
      const waiting = this.#takeJob();
      const thread = this.#takeThread(waiting);
      const done = thread
        .run(waiting.job)
        .finally(() => {
          this.#busy.delete(thread);
          this.#idle.push(thread);
          this.#dispatch();
        })
        .then(waiting.resolve, waiting.reject);
      this.#busy.set(thread, done);
    }
    this.#shrinkTo(this.#places);
    clearTimeout(this.#quiet);
    if (!this.#closed) this.#quiet = setTimeout(() => this.#shrinkTo(0), IDLE_MS).unref();
  }

  #takeJob(): Waiting {
    const first = this.#queue[0]!;
    const isHeld = ({ job }: Waiting): boolean => this.#idle.some((thread) => thread.holds(job));
    const index = first.passedOver++ < MAX_PASSED_OVER ? this.#queue.slice(0, LOOK_AHEAD).findIndex(isHeld) : 0;
    return this.#queue.splice(Math.max(0, index), 1)[0]!;
  }

  #takeThread({ job, fresh }: Waiting): Thread {
    if (fresh) {
      if (this.#busy.size + this.#idle.length >= this.#places) void this.#idle.shift()?.stop();
      return new Thread(this.#settings);
    }
    const holder = this.#idle.findIndex((thread) => thread.holds(job));
    return this.#idle.splice(Math.max(0, holder), 1)[0] ?? new Thread(this.#settings);
  }
}
