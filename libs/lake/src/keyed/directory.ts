import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Add } from '@pagelake/delta';
import { FINGERPRINT_BYTES } from './fingerprints.ts';

/** Fewer would take more memory for the buckets, and more would leave more files to test for each key. */
const KEYS_PER_BUCKET = 4;

/** Some milliseconds of work, after which heartbeats get a turn. */
const KEYS_PER_TURN = 200_000;

/** Narrows a fingerprint down to a few of a fixed set of files, however many there are. It takes 5 bytes a key. */
export class Directory {
  static readonly EMPTY = new Directory([], new Uint32Array(2), new Uint32Array(0));

  readonly #files: readonly Add[];
  readonly #places: Map<Add, number>;
  /** Where each bucket starts in `#entries`, and where the last one ends. */
  readonly #starts: Uint32Array;
  /** For each key, the place of its file. */
  readonly #entries: Uint32Array;

  private constructor(files: readonly Add[], starts: Uint32Array, entries: Uint32Array) {
    this.#files = files;
    this.#places = new Map(files.map((file, place) => [file, place]));
    this.#starts = starts;
    this.#entries = entries;
  }

  /** A counting sort of all the files' packed fingerprints. */
  static async of(files: readonly Add[], fingerprints: readonly Buffer[]): Promise<Directory> {
    const keys = fingerprints.reduce((sum, packed) => sum + packed.length, 0) / FINGERPRINT_BYTES;
    const buckets = Math.ceil((keys + 1) / KEYS_PER_BUCKET);
    const [starts, entries] = [new Uint32Array(buckets + 1), new Uint32Array(keys)];
    const eachKey = async (visit: (bucket: number, place: number) => void): Promise<void> => {
      let done = 0;
      for (const [place, packed] of fingerprints.entries()) {
        for (let at = 0; at < packed.length; at += FINGERPRINT_BYTES) {
          visit(bucketOf(packed.readUInt32BE(at), buckets), place);
          if (++done % KEYS_PER_TURN === 0) await nextTurn();
        }
      }
    };
    await eachKey((bucket) => starts[bucket]!++);
    for (let bucket = 1; bucket <= buckets; bucket++) starts[bucket]! += starts[bucket - 1]!;
    await eachKey((bucket, place) => (entries[--starts[bucket]!] = place));
    return new Directory(files, starts, entries);
  }

  /** Sorts a later version's files into those that it covers, which `near` looks among, and the rest. */
  over(files: readonly Add[]): { near(fingerprint: number): Add[]; uncovered: Add[] } {
    const isLive = new Uint8Array(this.#files.length);
    const uncovered: Add[] = [];
    for (const file of files) {
      const place = this.#places.get(file);
      if (place === undefined) uncovered.push(file);
      else isLive[place] = 1;
    }
    const near = (fingerprint: number): Add[] => {
      const bucket = bucketOf(fingerprint, this.#starts.length - 1);
      const places = new Set(this.#entries.subarray(this.#starts[bucket], this.#starts[bucket + 1]));
      return [...places].filter((place) => isLive[place]).map((place) => this.#files[place]!);
    };
    return { near, uncovered };
  }
}

function bucketOf(fingerprint: number, buckets: number): number {
  return Math.floor((fingerprint / 2 ** 32) * buckets);
}
