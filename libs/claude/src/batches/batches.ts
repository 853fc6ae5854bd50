import { setTimeout as sleep } from 'node:timers/promises';
import { kindOf, messageOf } from '@pagelake/errors';
import { BatchApi } from './api.ts';
import { collect } from './collect.ts';
import { OpenBatches, type Open } from './open-batches.ts';
import type { BatchItem, Keep, Parts } from './parts.ts';
import { submit, type Queued } from './submit.ts';

/** A batch is sent when no request has come for this long, or when the first has waited `MOST_LULLS` times as long. */
const LULL_MS = 3000;
const MOST_LULLS = 20;
/** Every batch has ended by then. One that nobody waits for, as after a change of settings, is read by any worker. */
const ABANDONED_AFTER_MS = 25 * 3600_000;

/**
 * Gathers requests into batches, and watches them. Each batch has a record in the state store, so whichever process next
 * asks for one of its keys waits for that batch and sends nothing.
 */
export class Batches<T> {
  readonly #parts: Parts<T>;
  readonly #keep: Keep<T>;
  readonly #pollMs: number;
  readonly #queue = new Set<Queued<T>>();
  readonly #closing = new AbortController();
  #lastQueuedAt = 0;
  #listing: { at: number; done: Promise<void> } | undefined;
  #submitting: Promise<void> | undefined;
  #isWatching = false;

  constructor(given: Omit<Parts<T>, 'api' | 'open' | 'closing'>, keep: Keep<T>) {
    const open = new OpenBatches<T>(given.state, given.budget);
    this.#parts = { ...given, open, api: new BatchApi(given.provider), closing: this.#closing.signal };
    this.#keep = keep;
    this.#pollMs = given.settings.claude_batch_poll_seconds * 1000;
  }

  /** Whether an open batch has this key, so that a single call would pay for it a second time. */
  async has(key: string): Promise<boolean> {
    if (!this.#listing || performance.now() - this.#listing.at > this.#pollMs) {
      this.#listing = { at: performance.now(), done: this.#parts.open.refresh() };
      this.#listing.done.catch(() => (this.#listing = undefined));
    }
    await this.#listing.done;
    return this.#parts.open.holding(key).length > 0;
  }

  /** Resolves when the reply should be looked for again. `signal` ends the wait, and leaves the batch open. */
  async wait(item: BatchItem<T>, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const leave = (): void => queued.done(signal.reason);
    const queued: Queued<T> = {
      ...item,
      done: (error) => {
        signal.removeEventListener('abort', leave);
        this.#queue.delete(queued);
        for (const { waiters } of this.#parts.open.holding(item.key)) waiters.delete(queued);
        if (error === undefined) resolve();
        else reject(error);
      },
    };
    signal.addEventListener('abort', leave);
    this.#queue.add(queued);
    this.#lastQueuedAt = performance.now();
    this.#submitting ??= this.#submitAll();
    if (!this.#isWatching) void this.#watch();
    return promise;
  }

  /** Waits for an upload that is under way, so that its batch's id is stored. */
  async close(): Promise<void> {
    this.#closing.abort();
    await this.#submitting;
  }

  async #submitAll(): Promise<void> {
    const lullMs = Math.min(LULL_MS, this.#pollMs);
    do {
      let lulls = 0;
      do await this.#pause(lullMs);
      while (++lulls < MOST_LULLS && performance.now() - this.#lastQueuedAt < lullMs && this.#isOpen);
      try {
        // What comes meanwhile is left to gather, so that a steady trickle does not make a batch of each page.
        const due = [...this.#queue];
        while (this.#isOpen && due.some((item) => this.#queue.has(item))) {
          if (!(await submit(this.#queue, this.#parts))) await this.#pause(lullMs * (1 + Math.random()));
        }
      } catch (error) {
        for (const item of this.#queue) item.done(error);
      }
    } while (this.#queue.size > 0 && this.#isOpen);
    this.#submitting = undefined;
  }

  async #watch(): Promise<void> {
    this.#isWatching = true;
    const { open, log } = this.#parts;
    const isDue = ({ waiters, record, isUploading }: Open<T>): boolean =>
      !isUploading && (waiters.size > 0 || Date.now() - record.submittedAt > ABANDONED_AFTER_MS);
    let lastTrouble = '';
    const report = (error: unknown): void => {
      if (messageOf(error) !== lastTrouble) log.warn(`A batch cannot be checked for now: ${messageOf(error)}`);
      lastTrouble = messageOf(error);
    };
    // The first look comes soon, for the batches that an earlier run left.
    for (let waitMs = Math.min(2 * LULL_MS, this.#pollMs); ; waitMs = this.#pollMs) {
      await this.#pause(waitMs);
      if (!this.#isOpen || (this.#queue.size === 0 && open.all.every(({ waiters }) => waiters.size === 0))) break;
      await open.refresh().catch(report);
      for (const batch of open.all.filter(isDue)) {
        await collect(batch, this.#keep, this.#parts).catch((error: unknown) => {
          if (kindOf(error) !== 'halt' || batch.waiters.size === 0) return report(error);
          for (const waiter of batch.waiters) waiter.done(error);
        });
      }
    }
    this.#isWatching = false;
  }

  get #isOpen(): boolean {
    return !this.#closing.signal.aborted;
  }

  #pause(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.#closing.signal }).catch(() => undefined);
  }
}
