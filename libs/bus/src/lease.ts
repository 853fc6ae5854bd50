/**
 * Knows whether a consumer can be sure that its partitions are still its own. A process that was frozen past its
 * session has lost them, and does not hear of it until its next heartbeat.
 */
export class Lease {
  readonly #lengthMs: number;
  #confirmed = now();
  #ended = false;
  #changed = Promise.withResolvers<void>();

  constructor(lengthMs = Infinity) {
    this.#lengthMs = lengthMs;
  }

  get hasEnded(): boolean {
    return this.#ended;
  }

  /** One clock can be set back, and the other stands still while the machine sleeps. */
  get silenceMs(): number {
    return Math.max(Date.now() - this.#confirmed.wall, performance.now() - this.#confirmed.steady);
  }

  /** `asked` is when the question was sent, as the answer may have lain unread for long. */
  renew(asked: Moment): void {
    this.#confirmed = asked;
    this.wake();
  }

  end(): void {
    this.#ended = true;
    this.wake();
  }

  /** Makes those who wait look again. */
  wake(): void {
    this.#changed.resolve();
    this.#changed = Promise.withResolvers();
  }

  /** In doubt it waits for the next heartbeat. It throws once the lease has ended, and in doubt during a drain. */
  async hold(draining: AbortSignal): Promise<void> {
    while (this.#ended || this.silenceMs >= this.#lengthMs) {
      draining.throwIfAborted();
      await this.#changed.promise;
    }
  }
}

export interface Moment {
  wall: number;
  steady: number;
}

export const now = (): Moment => ({ wall: Date.now(), steady: performance.now() });
