import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { isAlive, takenBy, type Entry, type Ledger } from './ledger.ts';

/** How often a working process posts its entry and reads the others. */
const BEAT_MS = 5000;
/** A process that has missed this many beats counts as dead. One that has made no call for as long withdraws. */
const LAPSE_BEATS = 6;
/** A process claims this part of what is left beyond its need, so that most calls cost no write to the store. */
const SPARE = 0.02;

/** This process's part of limits that it may share with others: its entry in the ledger, kept current. */
export class Share {
  spent = 0;
  /** The most that the calls in flight can cost. */
  reserved = 0;
  readonly #id = `process-${randomUUID()}`;
  readonly #ledger: Ledger;
  readonly #beatMs: number;
  readonly #inTurn = pLimit(1);
  /** What it may have spent in all, by its posted entry. */
  #ceiling = 0;
  #others: Entry[] = [];
  #callers = 0;
  #lastCall = 0;
  #membership: { joined: Promise<void>; timer: NodeJS.Timeout } | undefined;

  constructor(ledger: Ledger, beatMs = BEAT_MS) {
    this.#ledger = ledger;
    this.#beatMs = beatMs;
  }

  /** The processes that divide the rate limits. */
  get members(): number {
    return 1 + this.#others.filter((entry) => entry.calling && isAlive(entry)).length;
  }

  /** As last read. */
  get others(): Entry[] {
    return this.#others;
  }

  /** Runs a call as a member. With `paced`, a newcomer first gives the others time to lower their pace. */
  async during<T>(paced: boolean, work: () => Promise<T>): Promise<T> {
    if (!this.#ledger.isShared) return work();
    this.#callers++;
    try {
      this.#membership ??= { timer: setInterval(() => this.#beat(), this.#beatMs).unref(), joined: this.#join(paced) };
      await this.#membership.joined;
      return await work();
    } finally {
      this.#callers--;
      this.#lastCall = Date.now();
    }
  }

  /** Reserves `amount` if that keeps everyone together within `limit`. */
  reserve(amount: number, limit: number): Promise<boolean> {
    return this.#inTurn(async () => {
      const need = this.spent + this.reserved + amount;
      const isCovered = this.#ledger.isShared && need <= this.#ceiling;
      if (!isCovered && !(await this.#raiseCeiling(need, limit))) return false;
      this.reserved += amount;
      return true;
    });
  }

  /** Posts what was spent, and gives back the rest. A later call joins again. */
  async leave(): Promise<void> {
    if (!this.#membership) return;
    clearInterval(this.#membership.timer);
    this.#membership = undefined;
    await this.#inTurn(() => this.#post(0));
  }

  async #raiseCeiling(need: number, limit: number): Promise<boolean> {
    const left = async (): Promise<number> => limit + Number.EPSILON - takenBy(await this.readOthers());
    const spare = (await left()) - need;
    if (spare >= 0) {
      await this.#post(need + (this.#ledger.isShared ? spare * SPARE : 0));
      if ((await left()) >= this.#ceiling) return true;
    }
    // Another process may have use for what this one had to spare.
    await this.#post(0);
    return false;
  }

  async #join(paced: boolean): Promise<void> {
    try {
      await this.#inTurn(() => this.#post(0).then(() => this.readOthers()));
    } catch (error) {
      clearInterval(this.#membership?.timer);
      this.#membership = undefined;
      throw error;
    }
    if (paced && this.members > 1) await sleep(this.#beatMs);
  }

  #beat(): void {
    const isIdle = this.#callers === 0;
    const done =
      isIdle && Date.now() - this.#lastCall > LAPSE_BEATS * this.#beatMs
        ? this.leave()
        : this.#inTurn(() => this.#post(isIdle ? 0 : this.#ceiling).then(() => this.readOthers()));
    // The entry that stands still covers all that may be spent, and the next claim reports a store that is away.
    done.catch(() => undefined);
  }

  /** The ceiling never falls below what is spent and reserved. */
  async #post(ceiling: number): Promise<void> {
    const raised = Math.max(ceiling, this.spent + this.reserved);
    this.#ceiling = Math.min(this.#ceiling, raised);
    const until = Date.now() + LAPSE_BEATS * this.#beatMs;
    await this.#ledger.post(this.#id, {
      spent: this.spent,
      held: raised - this.spent,
      until,
      calling: !!this.#membership,
    });
    this.#ceiling = raised;
  }

  async readOthers(): Promise<Entry[]> {
    return (this.#others = await this.#ledger.besides(this.#id));
  }
}
