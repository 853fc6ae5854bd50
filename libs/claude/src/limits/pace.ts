import { Gate } from './gate.ts';
import type { Tokens } from '../request.ts';

/** They are read before each call, so they may change. */
export interface PaceLimits {
  requestsPerMinute?: number;
  tokensPerMinute?: number;
}

const MINUTE_MS = 60_000;
/** What a 429 leaves of the calls in flight. */
const SLOWDOWN = 0.7;

/** Decides when a call may start: within the user's limits, and within what the service has shown that it takes. */
export class Pace {
  readonly #limits: PaceLimits;
  readonly #gate = new Gate();
  #inFlight = 0;
  /** Calls allowed in flight. A 429 lowers it, and it grows back by about one for each round of successes. */
  #window = Infinity;
  #pausedUntil = 0;
  #nextStart = 0;
  /** The calls of the last minute, oldest first. */
  #recent: { at: number; tokens: number }[] = [];
  /** Actual over expected tokens in the latest reply, so that a poor estimate does not overrun the limit for long. */
  #correction = 1;

  constructor(limits: PaceLimits) {
    this.#limits = limits;
  }

  async run<T extends Tokens>(expected: Tokens, signal: AbortSignal, call: () => Promise<T>): Promise<T> {
    const use = { at: 0, tokens: 0 };
    await this.#gate.pass(() => this.#admit(use, sum(expected)), signal);
    try {
      const reply = await call();
      use.tokens = sum(reply);
      this.#correction = Math.max(1, use.tokens / sum(expected));
      this.#window += 1 / this.#window;
      return reply;
    } catch (error) {
      use.tokens = 0;
      throw error;
    } finally {
      this.#inFlight--;
      this.#gate.review();
    }
  }

  /** After a 429: no call starts for `waitMs`, and fewer run at once from then on. Call it from within `run`. */
  slowDown(waitMs: number): void {
    const now = performance.now();
    // The calls that were in flight together all meet the same limit, which is one piece of news.
    if (now >= this.#pausedUntil) this.#window = Math.max(1, Math.min(this.#window, this.#inFlight) * SLOWDOWN);
    this.#pausedUntil = Math.max(this.#pausedUntil, now + waitMs);
  }

  #admit(use: { at: number; tokens: number }, expectedTokens: number): number {
    if (this.#inFlight >= Math.floor(this.#window)) return Infinity;
    const now = performance.now();
    use.tokens = expectedTokens * this.#correction;
    const wait = Math.max(this.#pausedUntil, this.#nextStart, this.#roomAt(use.tokens, now)) - now;
    if (wait > 0) return wait;
    const { requestsPerMinute, tokensPerMinute } = this.#limits;
    // Evenly spaced, because the API enforces a limit a minute over shorter spans too.
    if (requestsPerMinute) this.#nextStart = now + MINUTE_MS / requestsPerMinute;
    if (tokensPerMinute) this.#recent.push(Object.assign(use, { at: now }));
    this.#inFlight++;
    return 0;
  }

  /** When the last minute will have room for these tokens. A call larger than the limit gets a minute to itself. */
  #roomAt(tokens: number, now: number): number {
    this.#recent = this.#recent.filter(({ at }) => at + MINUTE_MS > now);
    let room = (this.#limits.tokensPerMinute ?? Infinity) - tokens;
    const blocking = this.#recent.findLast((use) => use.tokens > 0 && (room -= use.tokens) < 0);
    return blocking ? blocking.at + MINUTE_MS : now;
  }
}

function sum({ inputTokens, outputTokens }: Tokens): number {
  return inputTokens + outputTokens;
}
