import { createHash } from 'node:crypto';
import { utimes } from 'node:fs/promises';
import { PagelakeError } from '@pagelake/errors';
import { abandonedDrafts } from './drafts.ts';
import type { Store, StoredObject } from './store.ts';

/** `files` are inputs, `images` pages for OCR, `payloads` the bodies of large events. */
export type BlobKind = 'files' | 'images' | 'payloads';

export function sha256(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('hex');
}

export function blobKey(kind: BlobKind, hash: string): string {
  return `v1/${kind}/${hash.slice(0, 2)}/${hash}`;
}

/** Content by its hash. Events carry a blob's key, which means the same wherever the store is mounted. */
export class Blobs {
  readonly store: Store;

  constructor(store: Store) {
    this.store = store;
  }

  /** Returns the key. Storing known content again renews its age, so that a clean-up keeps it. */
  async put(kind: BlobKind, bytes: Uint8Array, hash = sha256(bytes)): Promise<string> {
    const key = blobKey(kind, hash);
    if (!(await this.#renew(key, bytes.length))) await this.store.put(key, bytes);
    return key;
  }

  async get(key: string): Promise<Buffer> {
    const bytes = await this.store.get(key);
    if (bytes) return bytes;
    throw this.#missing(key);
  }

  /** A path where the blob is on this machine, so that a worker can read just the parts it needs; else its bytes. */
  async pathOrBytes(key: string): Promise<string | Buffer> {
    if (!this.store.localPath) return this.get(key);
    if (await this.store.stat(key)) return this.store.localPath(key);
    throw this.#missing(key);
  }

  list(kind: BlobKind): AsyncIterable<StoredObject> {
    return this.store.list(`v1/${kind}/`);
  }

  async abandonedDrafts(kind: BlobKind): Promise<StoredObject[]> {
    const shards = this.store.localPath ? await this.store.folders(`v1/${kind}/`) : [];
    return abandonedDrafts(
      this.store,
      shards.map((shard) => `v1/${kind}/${shard}/`),
    );
  }

  /** False for a copy that was cut short too, so that storing the content again mends it. */
  async #renew(key: string, size: number): Promise<boolean> {
    if (!this.store.localPath || (await this.store.stat(key))?.size !== size) return false;
    const now = new Date();
    return utimes(this.store.localPath(key), now, now).then(
      () => true,
      () => false,
    );
  }

  #missing(key: string): PagelakeError {
    const next = 'Run the file again with --mode reprocess_specific, and check that all services share one store.';
    return new PagelakeError('input', 'blob_missing', `${this.store.uri(key)} is not in the blob store. ${next}`);
  }
}
