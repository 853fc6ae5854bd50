import { readDataFile, type Add, type Column, type RowRange } from '@pagelake/delta';
import type { Store } from '@pagelake/storage';
import type { Version } from '../lake.ts';
import { VERSION_COLUMNS } from '../tables.ts';
import { fingerprintOf, firstAtLeast, secondHashOf } from './fingerprints.ts';

/** Neighbouring rows with the same key and version. */
export interface Run {
  rows: RowRange;
  version: Version;
}

/**
 * Where each key's rows lie in one data file, deleted rows included. A run takes 32 bytes, as a key is held as two
 * 32-bit hashes, so that a file with millions of keys can stay in memory.
 */
export class FileKeys {
  /** Of each run, ascending, as `packFingerprints` packs them. */
  readonly fingerprints: Buffer;
  /** For each fingerprint, the number of its run. The other arrays are in the order of the runs. */
  readonly #runs: Uint32Array;
  readonly #secondHashes: Uint32Array;
  /** It has one more entry, the number of rows. */
  readonly #starts: Uint32Array;
  readonly #versions: Float64Array;

  private constructor(fingerprints: number[], secondHashes: number[], starts: number[], versions: number[]) {
    const ordered = BigUint64Array.from(fingerprints, (each, run) => (BigInt(each) << 32n) | BigInt(run)).sort();
    this.#runs = Uint32Array.from(ordered.values(), (entry) => Number(BigInt.asUintN(32, entry)));
    this.fingerprints = Buffer.alloc(4 * ordered.length);
    this.#runs.forEach((run, index) => this.fingerprints.writeUInt32BE(fingerprints[run]!, 4 * index));
    this.#secondHashes = Uint32Array.from(secondHashes);
    this.#starts = Uint32Array.from(starts);
    this.#versions = Float64Array.from(versions);
  }

  static async read(store: Store, file: Add, all: readonly Column[], key: string): Promise<FileKeys> {
    const columns = all.filter(({ name }) => name === key || VERSION_COLUMNS.some((column) => column.name === name));
    const [fingerprints, secondHashes, starts, versions] = [[], [], [], []] as [number[], number[], number[], number[]];
    let [position, last] = [0, undefined as string | undefined];
    for await (const rows of readDataFile(store, { ...file, deletionVector: undefined }, columns)) {
      for (const row of rows) {
        const id = String(row[key]);
        const [generation, updatedAt] = [Number(row.ingestion_timestamp ?? 0), Number(row.updated_at ?? 0)];
        if (id !== last || generation !== versions.at(-2) || updatedAt !== versions.at(-1)) {
          fingerprints.push(fingerprintOf(id));
          secondHashes.push(secondHashOf(id));
          starts.push(position);
          versions.push(generation, updatedAt);
        }
        last = id;
        position++;
      }
    }
    starts.push(position);
    return new FileKeys(fingerprints, secondHashes, starts, versions);
  }

  get runCount(): number {
    return this.#runs.length;
  }

  get rowCount(): number {
    return this.#starts.at(-1) ?? 0;
  }

  runsOf(key: string): Run[] {
    const [fingerprint, secondHash] = [fingerprintOf(key), secondHashOf(key)];
    const found = this.#runs.subarray(
      firstAtLeast(this.fingerprints, fingerprint),
      firstAtLeast(this.fingerprints, fingerprint + 1),
    );
    return [...found]
      .filter((run) => this.#secondHashes[run] === secondHash)
      .map((run) => ({
        rows: [this.#starts[run]!, this.#starts[run + 1]!],
        version: [this.#versions[2 * run]!, this.#versions[2 * run + 1]!],
      }));
  }
}
