import { setTimeout as sleep } from 'node:timers/promises';
import { PagelakeError } from '@pagelake/errors';
import pLimit from 'p-limit';
import { CallFailure } from '../failure.ts';
import { costOf, type Price } from '../prices.ts';
import type { Tokens } from '../request.ts';
import { isAlive, takenBy, type Entry, type Ledger } from './ledger.ts';
import type { Share } from './share.ts';

/** The wait before another look, while others hold what is left. */
const LOOK_AGAIN_MS = 500;
/** A batch ends within a day, and its pages' worker then reads it. */
const BATCH_LIFE_MS = 25 * 3600_000;

/**
 * Holds spending to `max_cost`. Calls and batches run side by side only while the worst that they could cost fits. After
 * that they go one at a time while an average call fits, so each process passes the limit by less than one call.
 */
export class Budget {
  readonly #limit: number;
  readonly #price: Price;
  readonly #ledger: Ledger;
  readonly #share: Share;
  readonly #inTurn = pLimit(1);
  #inFlight = 0;
  #callEnded = Promise.withResolvers<void>();
  #calls = 0;
  #dearest = 0;

  constructor(limit: number, price: Price, ledger: Ledger, share: Share) {
    this.#limit = limit;
    this.#price = price;
    this.#ledger = ledger;
    this.#share = share;
  }

  async spend<T extends Tokens>(
    expected: Tokens,
    maxTokens: number,
    signal: AbortSignal,
    call: () => Promise<T>,
  ): Promise<T> {
    const reserved = await this.#inTurn(() => this.#admit(expected, maxTokens, signal));
    try {
      const reply = await call();
      this.#count(reply);
      return reply;
    } catch (error) {
      // A stream that broke is billed for its thinking too, which it did not show.
      const used = error instanceof CallFailure && error.used;
      if (used) this.#count({ ...used, outputTokens: Math.max(used.outputTokens, expected.outputTokens) });
      throw error;
    } finally {
      this.#inFlight--;
      this.#share.reserved = Math.max(0, this.#share.reserved - reserved);
      this.#callEnded.resolve();
      this.#callEnded = Promise.withResolvers();
    }
  }

  /** What a new batch may cost at most, and whether more may come free. */
  async room(): Promise<{ left: number; mayGrow: boolean }> {
    const entries = await this.#everyone();
    return { left: this.#limit + Number.EPSILON - takenBy(entries), mayGrow: entries.some(isHolding) };
  }

  /** Sets money aside for a batch. False means that it does not fit, and `settle` must give it back. */
  async hold(batch: string, most: number): Promise<boolean> {
    await this.#ledger.post(`batch-${batch}`, { spent: 0, held: most, until: Date.now() + BATCH_LIFE_MS });
    return (await this.room()).left >= 0;
  }

  /** Counts a batch that an earlier run submitted. A shared ledger has it already. */
  async adopt(batch: string, most: number): Promise<void> {
    if (!this.#ledger.isShared) await this.hold(batch, most);
  }

  /** Saying it twice counts it once. Without `cost`, another process has read the batch and counted it. */
  async settle(batch: string, cost?: number): Promise<void> {
    if (cost === undefined && this.#ledger.isShared) return;
    await this.#ledger.post(`batch-${batch}`, { spent: cost ?? 0, held: 0, until: 0 });
  }

  async reached(): Promise<PagelakeError> {
    const spent = `$${takenBy(await this.#everyone()).toFixed(4)} of $${this.#limit} is spent, and another call could exceed the limit`;
    const next = this.#ledger.isShared
      ? 'To continue, raise --max-cost or give claude_shared_limits a new name'
      : 'Run again to continue, with the same or a higher --max-cost';
    const message = `The cost limit (max_cost) is reached: ${spent}. ${next}: no page is paid for twice.`;
    return new PagelakeError('halt', 'max_cost', message);
  }

  async #admit(expected: Tokens, maxTokens: number, signal: AbortSignal): Promise<number> {
    const cost = (outputTokens: number): number => costOf({ ...expected, outputTokens }, this.#price);
    for (;;) {
      signal.throwIfAborted();
      const ended = this.#callEnded.promise;
      const alone = this.#inFlight === 0;
      const worst = Math.max(cost(maxTokens), this.#dearest);
      // The first call goes alone, to show what a call really costs.
      if ((alone || this.#calls > 0) && (await this.#reserve(worst))) return worst;
      if (!alone) await ended;
      else if (this.#share.others.some(isHolding)) await pause(signal);
      else {
        const likely = this.#calls ? this.#share.spent / this.#calls : cost(0);
        if (await this.#reserve(likely)) return likely;
        if (!this.#share.others.some(isHolding)) throw await this.reached();
      }
    }
  }

  async #reserve(amount: number): Promise<boolean> {
    const fits = await this.#share.reserve(amount, this.#limit);
    if (fits) this.#inFlight++;
    return fits;
  }

  #count(tokens: Tokens): void {
    const cost = costOf(tokens, this.#price);
    this.#share.spent += cost;
    this.#calls++;
    this.#dearest = Math.max(this.#dearest, cost);
  }

  async #everyone(): Promise<Entry[]> {
    return [
      ...(await this.#share.readOthers()),
      { spent: this.#share.spent, held: this.#share.reserved, until: Infinity },
    ];
  }
}

/** Less than this is what rounding left behind. */
const isHolding = (entry: Entry): boolean => entry.held > 1e-9 && isAlive(entry);

function pause(signal: AbortSignal): Promise<void> {
  return sleep(LOOK_AGAIN_MS * (0.5 + Math.random()), undefined, { signal }).catch(() => signal.throwIfAborted());
}
