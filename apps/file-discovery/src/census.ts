import { hash } from 'node:crypto';
import type { FoundFile } from '@pagelake/sources';
import { DigestMap } from '@pagelake/storage';
import type { KnownFile } from './memory.ts';

/** No file has this stamp, so an entry that has it matches none. */
const NO_STAMP = -1;

/** 52 bits of what `looksUnchanged` compares. */
export function stampOf(etag: string | null | undefined, size: number, modifiedAt: number): number {
  return Number.parseInt(hash('sha256', etag ?? `${size}:${modifiedAt}`).slice(0, 13), 16);
}

/**
 * Tells the files that certainly need nothing from all others, in about 40 bytes a file. Whatever it cannot vouch for
 * is decided from the file's row in pdf_source.
 */
export class Census {
  /** The stamp, and when the row was last updated. */
  readonly #files = new DigestMap(2);

  knows(fileId: string): boolean {
    return this.#files.has(fileId);
  }

  /** The file needs nothing for as long as it looks as it does now. */
  settle({ file_id, etag, size, modified_at, updatedAt }: KnownFile): void {
    this.#files.set(file_id, stampOf(etag, size, modified_at), updatedAt);
  }

  /** The file needs a look, however it appears. */
  unsettle(fileId: string): void {
    this.#files.set(fileId, NO_STAMP, 0);
  }

  isSettled(fileId: string, { etag, size, modifiedAt, changedAt = 0 }: FoundFile): boolean {
    const [stamp, updatedAt = 0] = this.#files.get(fileId) ?? [];
    if (stamp === undefined || (etag === undefined && changedAt > updatedAt)) return false;
    return stamp === stampOf(etag, size, modifiedAt);
  }
}
