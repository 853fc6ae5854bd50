import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '@pagelake/config';

/** Lets at most `max_files_per_trigger` files through in each `trigger_interval_seconds`. */
export class Pace {
  readonly #most: number;
  readonly #intervalMs: number;
  #left = 0;
  #endsAt = 0;

  constructor({ max_files_per_trigger = Infinity, trigger_interval_seconds }: Settings) {
    this.#most = max_files_per_trigger;
    this.#intervalMs = trigger_interval_seconds * 1000;
  }

  /** Waits until a file may go, and returns how many may. */
  async allowance(signal: AbortSignal): Promise<number> {
    while (this.#left === 0 && performance.now() < this.#endsAt) {
      await sleep(this.#endsAt - performance.now(), undefined, { signal });
    }
    return performance.now() < this.#endsAt ? this.#left : this.#most;
  }

  spend(files: number): void {
    if (performance.now() >= this.#endsAt)
      [this.#left, this.#endsAt] = [this.#most, performance.now() + this.#intervalMs];
    this.#left -= files;
  }
}
