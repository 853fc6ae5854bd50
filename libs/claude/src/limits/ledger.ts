import type { Store } from '@pagelake/storage';
import pLimit from 'p-limit';

/** What one process or one batch has taken of the limits, in US dollars. */
export interface Entry {
  spent: number;
  /** What it may still spend. If its owner dies this stays taken, since the calls in flight may have been billed. */
  held: number;
  /** Its owner counts as alive until this time. */
  until: number;
  /** Set by a process that makes calls, and so takes a share of the rate limits. */
  calling?: boolean;
}

const READS_AT_ONCE = 16;

/**
 * The entries under one name of `claude_shared_limits`, or without a store those of this process alone. Each entry has
 * one writer, so no lock is needed: whoever writes a claim and then reads the others sees every claim made before.
 */
export class Ledger {
  readonly #store: Store | undefined;
  readonly #folder: string;
  readonly #entries = new Map<string, Entry>();
  /** The times of the files whose owners had ended when they were read. These pile up, so each is read only once. */
  readonly #atRest = new Map<string, number>();

  constructor(shared?: { store: Store; name: string }) {
    this.#store = shared?.store;
    this.#folder = `v1/claude/limits/${shared?.name}/`;
  }

  get isShared(): boolean {
    return this.#store !== undefined;
  }

  async post(id: string, entry: Entry): Promise<void> {
    await this.#store?.put(this.#folder + id, Buffer.from(JSON.stringify(entry)));
    this.#entries.set(id, entry);
  }

  /** The entries as they are now, but for this one. */
  async besides(id: string): Promise<Entry[]> {
    const store = this.#store;
    if (store) {
      await pLimit(READS_AT_ONCE).map(await Array.fromAsync(store.list(this.#folder)), async ({ key, modifiedAt }) => {
        const other = key.slice(this.#folder.length);
        const bytes = other !== id && this.#atRest.get(other) !== modifiedAt && (await store.get(key));
        if (!bytes) return;
        const entry = JSON.parse(bytes.toString()) as Entry;
        this.#entries.set(other, entry);
        if (!isAlive(entry)) this.#atRest.set(other, modifiedAt);
      });
    }
    return [...this.#entries].filter(([other]) => other !== id).map(([, entry]) => entry);
  }
}

export const isAlive = ({ until }: Entry): boolean => until > Date.now();

export const takenBy = (entries: Entry[]): number => entries.reduce((sum, { spent, held }) => sum + spent + held, 0);
