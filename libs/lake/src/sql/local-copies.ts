import { randomUUID } from 'node:crypto';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { keyOf, type Add } from '@pagelake/delta';
import type { Store } from '@pagelake/storage';
import pLimit from 'p-limit';
import { PartialCopy } from './partial-copy.ts';

const PARALLEL_DOWNLOADS = 8;

/** One query's hold on copies. They stay on disk until it is disposed of. */
export interface Lease extends AsyncDisposable {
  pathsOf(store: Store, files: readonly Add[], isWanted: (column: string) => boolean): Promise<string[]>;
}

/**
 * Puts parts of remote files where DuckDB can read them without an extension: on this machine. Beyond what running
 * queries hold, it keeps those used last, up to a number of bytes.
 */
export class LocalCopies {
  readonly #folder: string;
  readonly #capacity: number;
  /** By URI, the least recently used first. */
  readonly #copies = new Map<string, { copy: PartialCopy; users: number }>();

  constructor(folder: string, capacity: number) {
    this.#folder = folder;
    this.#capacity = capacity;
  }

  lease(): Lease {
    const held: { users: number }[] = [];
    return {
      pathsOf: async (store, files, isWanted) => {
        await mkdir(this.#folder, { recursive: true, mode: 0o700 });
        const entries = files.map((file) => this.#take(store, file));
        for (const entry of entries) held.push(entry);
        const limit = pLimit(PARALLEL_DOWNLOADS);
        const fetches = entries.map(({ copy }) => limit(() => copy.fetch(isWanted)));
        // No download may go on once the lease has ended, or it would write a copy that was evicted.
        await Promise.allSettled(fetches);
        await Promise.all(fetches);
        return entries.map(({ copy }) => copy.path);
      },
      [Symbol.asyncDispose]: async () => {
        for (const entry of held) entry.users--;
        await this.#evict();
      },
    };
  }

  #take(store: Store, file: Add): { copy: PartialCopy; users: number } {
    const uri = store.uri(keyOf(file));
    const entry = this.#copies.get(uri) ?? {
      copy: new PartialCopy(join(this.#folder, `${randomUUID()}.parquet`), store, file),
      users: 0,
    };
    this.#copies.delete(uri);
    this.#copies.set(uri, entry);
    entry.users++;
    return entry;
  }

  async #evict(): Promise<void> {
    let excess = this.#copies.values().reduce((sum, { copy }) => sum + copy.bytes, -this.#capacity);
    const evicted: string[] = [];
    for (const [uri, { copy, users }] of this.#copies) {
      if (excess <= 0) break;
      if (users > 0) continue;
      excess -= copy.bytes;
      this.#copies.delete(uri);
      evicted.push(copy.path);
    }
    for (const path of evicted) await rm(path, { force: true });
  }
}
