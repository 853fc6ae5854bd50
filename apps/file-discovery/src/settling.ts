import type { FoundFile } from '@pagelake/sources';
import { DigestMap } from '@pagelake/storage';
import { stampOf } from './census.ts';

/** A file that nobody has touched for this long needs no second look. */
const LONG_STILL_MS = 60_000;

/** Tells whole files from those that may still be growing, by comparing one scan with the one before. */
export class Settling {
  readonly #settleMs: number;
  /** A file's stamp, and since when it has been seen to stand still. */
  #earlier = new DigestMap(2);
  #current = new DigestMap(2);

  constructor(settleSeconds: number) {
    this.#settleMs = settleSeconds * 1000;
  }

  /** The files of this scan that are not whole yet. */
  get count(): number {
    return this.#current.size;
  }

  nextScan(): void {
    [this.#earlier, this.#current] = [this.#current, new DigestMap(2)];
  }

  /** `listedAt` is a time before the file's size was read, which may be long ago when the scan has had to wait. */
  isWhole(fileId: string, file: FoundFile, listedAt: number): boolean {
    if (file.etag !== undefined) return true;
    if (listedAt - (file.changedAt ?? file.modifiedAt) >= Math.max(LONG_STILL_MS, this.#settleMs)) return true;
    const stamp = stampOf(undefined, file.size, file.modifiedAt);
    const [before, since = 0] = this.#earlier.get(fileId) ?? [];
    if (before === stamp && listedAt - since >= this.#settleMs) return true;
    this.#current.set(fileId, stamp, before === stamp ? since : Date.now());
    return false;
  }
}
