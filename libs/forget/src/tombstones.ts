import { PagelakeError } from '@pagelake/errors';
import type { Job } from '@pagelake/events';
import type { Store } from '@pagelake/storage';

const FOLDER = 'v1/tombstones/';
const UNSWEPT = 'v1/unswept/';
/** The pages of a file come close together, and share one look at the store for this long. */
const REMEMBERED_MS = 1000;

/** Says that a file was removed on purpose. It holds no text, and the name only of a file that was pruned. */
export interface Tombstone extends Pick<Job, 'file_id' | 'sha256' | 'size' | 'modified_at' | 'etag'> {
  /** A `forgotten` file stays out until its content changes. A `pruned` one returns as soon as it is found again. */
  reason: 'forgotten' | 'pruned';
  /** This pass of the file and all earlier ones are void. */
  generation: number;
  /** Of a pruned file, so that it can still be forgotten by its folder. */
  path?: string;
  /** Of a pruned attachment, so that it is still forgotten with its parent. */
  parent_file_id?: string | null;
}

/** A forgotten file whose erasure is to be repeated, for a crash or a stage at work may have left something. */
export interface Unswept {
  file_id: string;
  /** They name its trimmed copy. */
  relative_paths: string[];
}

/** A pass of a file. An attachment's pass is void with its parent's. */
export type Pass = Pick<Job, 'file_id' | 'generation'> & { parent_file_id?: string | null };

/** One small object for each removed file. Every stage can read them, also one that cannot reach the tables. */
export class Tombstones {
  readonly #store: Store;
  readonly #recent = new Map<string, Promise<Tombstone | undefined>>();
  #recentSince = 0;

  constructor(store: Store) {
    this.#store = store;
  }

  async put(tombstone: Tombstone): Promise<void> {
    await this.#store.put(keyOf(tombstone.file_id), Buffer.from(JSON.stringify(tombstone)));
    this.#recent.clear();
  }

  find(fileId: string): Promise<Tombstone | undefined> {
    return this.#read<Tombstone>(keyOf(fileId));
  }

  all(): AsyncIterable<Tombstone> {
    return this.#each(FOLDER);
  }

  markUnswept(file: Unswept): Promise<void> {
    return this.#store.put(`${UNSWEPT}${file.file_id}.json`, Buffer.from(JSON.stringify(file)));
  }

  /** Also for a file that comes back, whose new pass must not be swept away. */
  markSwept(fileId: string): Promise<void> {
    return this.#store.delete(`${UNSWEPT}${fileId}.json`);
  }

  unswept(): AsyncIterable<Unswept> {
    return this.#each(UNSWEPT);
  }

  /** The tombstone that voids this pass. Unless `fresh` is set, one that another process has just written may be missed. */
  async over(pass: Pass, { fresh = false } = {}): Promise<Tombstone | undefined> {
    for (const id of [pass.file_id, pass.parent_file_id]) {
      const tombstone = id ? await (fresh ? this.find(id) : this.#recall(id)) : undefined;
      if (tombstone && pass.generation <= tombstone.generation) return tombstone;
    }
    return undefined;
  }

  #recall(fileId: string): Promise<Tombstone | undefined> {
    if (performance.now() - this.#recentSince > REMEMBERED_MS) {
      this.#recent.clear();
      this.#recentSince = performance.now();
    }
    let found = this.#recent.get(fileId);
    if (!found) {
      this.#recent.set(fileId, (found = this.find(fileId)));
      found.catch(() => this.#recent.delete(fileId));
    }
    return found;
  }

  async *#each<T>(folder: string): AsyncIterable<T> {
    for await (const { key } of this.#store.list(folder)) {
      const found = await this.#read<T>(key);
      if (found) yield found;
    }
  }

  async #read<T>(key: string): Promise<T | undefined> {
    const bytes = await this.#store.get(key);
    try {
      return bytes ? (JSON.parse(String(bytes)) as T) : undefined;
    } catch (cause) {
      const next = 'Restore it from a backup, or delete it and forget the file again.';
      throw new PagelakeError('halt', 'tombstone_damaged', `${this.#store.uri(key)} is damaged. ${next}`, { cause });
    }
  }
}

const keyOf = (fileId: string): string => `${FOLDER}${fileId.slice(0, 2)}/${fileId}.json`;
