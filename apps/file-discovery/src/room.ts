import { setTimeout as sleep } from 'node:timers/promises';
import { STAGE_NAMES, type StageName } from '@pagelake/events';

/**
 * The lag at which a stage is full. It is many seconds of work for a large fleet, so that no replica runs dry and an
 * autoscaler sees a backlog. OCR gets the pages of a whole batch at Claude, which all wait at once.
 */
export const FULL_AT: Record<StageName, number> = {
  profiler: 5000,
  'page-renderer': 5000,
  'claude-ocr': 100_000,
  'section-parser': 50_000,
  'delta-sink': 10_000,
};

/** Files that go in between two looks at the lag. */
export const FILES_PER_LOOK = 250;
const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 4000;

/** Holds discovery back while a stage is full, so that a backlog waits in the input and not in topics and memory. */
export class Room {
  readonly #lag: () => Promise<Partial<Record<StageName, number>>>;
  readonly #signal: AbortSignal;
  #places = FILES_PER_LOOK;

  /** `lag` leaves out the stages that are not to be waited for. */
  constructor(lag: () => Promise<Partial<Record<StageName, number>>>, signal: AbortSignal) {
    this.#lag = lag;
    this.#signal = signal;
  }

  /** Waits for room, and returns for how many of these files there is some: at least one, or none after the signal. */
  async take(wanted: number): Promise<number> {
    for (let wait = FIRST_WAIT_MS; this.#places === 0 && !this.#signal.aborted;) {
      const lag = await this.#lag();
      if (STAGE_NAMES.every((stage) => (lag[stage] ?? 0) < FULL_AT[stage])) this.#places = FILES_PER_LOOK;
      else await sleep(wait, undefined, { signal: this.#signal }).catch(() => undefined);
      wait = Math.min(2 * wait, LONGEST_WAIT_MS);
    }
    const taken = this.#signal.aborted ? 0 : Math.min(wanted, this.#places);
    this.#places -= taken;
    return taken;
  }

  async *admitting<T>(items: AsyncIterable<T>): AsyncIterable<T> {
    for await (const item of items) {
      if ((await this.take(1)) === 0) return;
      yield item;
    }
  }
}
