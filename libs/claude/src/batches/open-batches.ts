import type { Store } from '@pagelake/storage';
import pLimit from 'p-limit';
import type { Budget } from '../limits/budget.ts';
import { pathOf, readRecord, recordIds, writeRecord, type BatchRecord } from './records.ts';

/** Someone who waits for the reply to a key. */
export interface Waiter {
  key: string;
  /** Without an error, the reply is stored or it is worth looking again. */
  done(error?: unknown): void;
}

export interface Open<T> {
  record: BatchRecord<T>;
  waiters: Set<Waiter>;
  /** By this process, which will soon know the batch's id. */
  isUploading?: boolean;
}

/** The records of all workers as this process last saw them, and who waits for each here. */
export class OpenBatches<T> {
  readonly #state: Store;
  readonly #budget: Budget | undefined;
  readonly #byId = new Map<string, Open<T>>();
  readonly #byKey = new Map<string, Set<Open<T>>>();
  /** A listing must not cross a write or a deletion of this process. */
  readonly #inTurn = pLimit(1);
  readonly #counted = new Set<string>();

  constructor(state: Store, budget: Budget | undefined) {
    this.#state = state;
    this.#budget = budget;
  }

  get all(): Open<T>[] {
    return [...this.#byId.values()];
  }

  holding(key: string): Open<T>[] {
    return [...(this.#byKey.get(key) ?? [])];
  }

  refresh(): Promise<void> {
    return this.#inTurn(async () => {
      const ids = new Set(await recordIds(this.#state));
      for (const id of ids) {
        const known = this.#byId.get(id);
        const record = known?.record.batchId ? null : await readRecord<T>(this.#state, id);
        if (known && record) known.record.batchId ??= record.batchId;
        else if (record) this.#remember(record);
      }
      for (const open of this.all.filter(({ record }) => !ids.has(record.id))) await this.#drop(open);
    });
  }

  /** From then on the batch counts against this process's budget. */
  async join(open: Open<T>, waiter: Waiter): Promise<void> {
    open.waiters.add(waiter);
    if (this.#counted.has(open.record.id)) return;
    this.#counted.add(open.record.id);
    await this.#budget?.adopt(open.record.id, open.record.mostCost);
  }

  save(record: BatchRecord<T>): Promise<Open<T>> {
    return this.#inTurn(async () => {
      await writeRecord(this.#state, record);
      return this.#byId.get(record.id) ?? this.#remember(record);
    });
  }

  /** Ends a batch that has cost this much, and tells its waiters. */
  close(open: Open<T>, cost: number, errorOf?: (key: string) => unknown): Promise<void> {
    return this.#inTurn(async () => {
      await this.#budget?.settle(open.record.id, cost);
      this.#counted.delete(open.record.id);
      await this.#state.delete(pathOf(open.record.id));
      await this.#drop(open, errorOf);
    });
  }

  #remember(record: BatchRecord<T>): Open<T> {
    const open = { record, waiters: new Set<Waiter>() };
    this.#byId.set(record.id, open);
    for (const { key } of record.requests) this.#byKey.set(key, (this.#byKey.get(key) ?? new Set()).add(open));
    return open;
  }

  async #drop(open: Open<T>, errorOf?: (key: string) => unknown): Promise<void> {
    const { id, requests } = open.record;
    this.#byId.delete(id);
    for (const { key } of requests) {
      this.#byKey.get(key)?.delete(open);
      if (this.#byKey.get(key)?.size === 0) this.#byKey.delete(key);
    }
    for (const waiter of open.waiters) waiter.done(errorOf?.(waiter.key));
    if (this.#counted.delete(id)) await this.#budget?.settle(id);
  }
}
