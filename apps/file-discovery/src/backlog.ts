import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@pagelake/errors';
import type { FoundFile, Source } from '@pagelake/sources';
import type { Logger } from '@pagelake/telemetry';

/** A scan that has gone on for this long may have missed many arrivals. */
const RECOUNT_MS = 60_000;
/** Counting takes at most a fiftieth of a watcher's time. */
const REST_FACTOR = 49;

/**
 * Counts the waiting files that one scan does not see: those beyond the place where it waits for the stages, and those
 * that arrive meanwhile. It lists with a source of its own, as a scan may use up a source's changes.
 */
export class Backlog implements Disposable {
  readonly #ended = new AbortController();
  readonly #needed = Promise.withResolvers<void>();
  #counted = 0;
  #taken = 0;

  constructor(reopen: () => Promise<Source>, isWaiting: (file: FoundFile) => boolean, log: Logger) {
    const { signal } = this.#ended;
    const count = async (): Promise<void> => {
      const takenBefore = this.#taken;
      let files = 0;
      for await (const file of (await reopen()).scan()) {
        if (signal.aborted) return;
        if (isWaiting(file)) files++;
      }
      this.#counted = takenBefore + files;
    };
    const keepCounting = async (): Promise<void> => {
      await this.#needed.promise;
      while (!signal.aborted) {
        const startedAt = Date.now();
        await count().catch((error: unknown) => log.debug(`The inbox was not counted: ${messageOf(error)}`));
        await sleep(Math.max(RECOUNT_MS, (Date.now() - startedAt) * REST_FACTOR), undefined, { signal });
      }
    };
    keepCounting().catch(() => undefined);
  }

  /** The latest count, less the files taken since it began. */
  get files(): number {
    return Math.max(0, this.#counted - this.#taken);
  }

  /** The scan cannot hold all the files that it finds. */
  overflowed(): void {
    this.#needed.resolve();
  }

  /** Starts the count if the scan is still submitting after a while. */
  heldUp(): void {
    sleep(RECOUNT_MS, undefined, { signal: this.#ended.signal }).then(this.#needed.resolve, () => undefined);
  }

  taken(): void {
    this.#taken++;
  }

  [Symbol.dispose](): void {
    this.#ended.abort();
  }
}
