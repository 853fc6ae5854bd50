import { deletedRows, readDataFile, RowSet, type Add, type Column, type Row, type Snapshot } from '@pagelake/delta';
import type { Store } from '@pagelake/storage';
import pLimit from 'p-limit';
import { compareVersions, type Version } from '../lake.ts';
import { Directory } from './directory.ts';
import { FileKeys } from './file-keys.ts';
import { fingerprintOf, hasFingerprint, taggedFingerprints } from './fingerprints.ts';
import { Recent } from './recent.ts';
import { FULL_FILE, isOversized, weightOfRow } from './weight.ts';

/** Some megabytes of keys and versions. Work moves through a table in order, so the last few files are enough. */
const CACHED_KEYS = 100_000;
const CACHED_ROW_WEIGHT = FULL_FILE;
const PARALLEL_READS = 4;

/** Building the directory takes about as long as testing this many keys against every file. */
const TESTS_PER_REBUILD = 100;

export interface Holding {
  file: Add;
  /** The keys asked for that have rows in this file. */
  held: Map<string, { version: Version; rows: RowSet }>;
  /** The rows of the file, and how many of them are not deleted. */
  length: number;
  live: number;
}

/** Finds rows by key. Keys are hashes, so the files' minimum and maximum would rule out nothing. */
export class KeyIndex {
  readonly key: string;
  readonly #store: Store;
  // Data files never change, so nothing here goes stale.
  readonly #fingerprints = new WeakMap<Add, Buffer>();
  readonly #recent = new Recent<FileKeys>(CACHED_KEYS);
  /** Other engines' files, by path. They can be huge, so each is read once and kept while it is in the table. */
  readonly #untagged = new Map<string, Promise<FileKeys>>();
  readonly #rows = new Recent<Map<unknown, Row[]>>(CACHED_ROW_WEIGHT);
  #directory = Directory.EMPTY;
  /** Tests of a key against a file that the directory does not cover. */
  #tests = 0;

  constructor(store: Store, key: string) {
    this.#store = store;
    this.key = key;
  }

  /** The files that hold any of the keys. */
  async holdings(snapshot: Snapshot, keys: readonly string[]): Promise<Holding[]> {
    const candidates = await this.#candidates(snapshot, keys);
    const holdings = await pLimit(PARALLEL_READS).map(candidates, ([file, maybe]) => this.#find(snapshot, file, maybe));
    return holdings.filter(({ held }) => held.size > 0);
  }

  /** The files that may hold any of the keys. */
  async filesWith(snapshot: Snapshot, keys: readonly string[]): Promise<Add[]> {
    return [...(await this.#candidates(snapshot, keys)).keys()];
  }

  /** The rows of these keys, with the key column and the given ones. The rows are shared: copy before changing. */
  async *rows(snapshot: Snapshot, keys: readonly string[], wanted: readonly Column[]): AsyncGenerator<Row[]> {
    const columns = snapshot.columns.filter((column) => column.name === this.key || wanted.includes(column));
    for (const [file, maybe] of await this.#candidates(snapshot, keys)) {
      if (isOversized(file) || file.deletionVector) {
        yield* readDataFile(this.#store, file, columns, rowsHeld(await this.#find(snapshot, file, maybe)));
      } else {
        const byKey = await this.#rowsIn(file, columns);
        yield maybe.flatMap((key) => byKey.get(key) ?? []);
      }
    }
  }

  /** Each file with the keys that it may hold. */
  async #candidates(snapshot: Snapshot, keys: readonly string[]): Promise<Map<Add, string[]>> {
    const candidates = new Map<Add, string[]>();
    if (keys.length === 0) return candidates;
    const { near, uncovered } = await this.#directoryFor(snapshot, keys.length);
    for (const key of new Set(keys)) {
      const fingerprint = fingerprintOf(key);
      for (const file of near(fingerprint).concat(uncovered)) {
        if (!hasFingerprint(this.#fingerprints.get(file)!, fingerprint)) continue;
        if (!candidates.has(file)) candidates.set(file, []);
        candidates.get(file)?.push(key);
      }
    }
    return candidates;
  }

  /** The directory is built anew once testing the newer files one by one has cost as much as that does. */
  async #directoryFor(snapshot: Snapshot, keys: number): Promise<ReturnType<Directory['over']>> {
    const { files } = snapshot;
    const view = this.#directory.over(files);
    for (const file of view.uncovered) {
      if (this.#fingerprints.has(file)) continue;
      this.#fingerprints.set(file, taggedFingerprints(file) ?? (await this.#keysIn(snapshot, file)).fingerprints);
    }
    this.#forgetRemoved(files);
    this.#tests += keys * view.uncovered.length;
    if (this.#tests <= TESTS_PER_REBUILD * files.length) return view;
    this.#tests = 0;
    const fingerprints = files.map((file) => this.#fingerprints.get(file)!);
    this.#directory = await Directory.of(files, fingerprints);
    return this.#directory.over(files);
  }

  #forgetRemoved(files: readonly Add[]): void {
    if (this.#untagged.size === 0) return;
    const live = new Set(files.map(({ path }) => path));
    for (const path of this.#untagged.keys()) if (!live.has(path)) this.#untagged.delete(path);
  }

  async #find(snapshot: Snapshot, file: Add, keys: readonly string[]): Promise<Holding> {
    const [all, deleted] = await Promise.all([this.#keysIn(snapshot, file), deletedRows(this.#store, file)]);
    const held: Holding['held'] = new Map();
    for (const key of keys) {
      const runs = all.runsOf(key).filter(({ rows }) => new RowSet([rows]).without(deleted).size > 0);
      if (runs.length === 0) continue;
      const version = runs.map((run) => run.version).reduce(newer);
      held.set(key, { version, rows: new RowSet(runs.map(({ rows }) => rows)).without(deleted) });
    }
    return { file, held, length: all.rowCount, live: all.rowCount - deleted.size };
  }

  #keysIn({ columns }: Snapshot, file: Add): Promise<FileKeys> {
    const read = (): Promise<FileKeys> => FileKeys.read(this.#store, file, columns, this.key);
    if (taggedFingerprints(file)) {
      return this.#recent.get(file.path, () => read().then((value) => ({ value, weight: value.runCount })));
    }
    const reading = this.#untagged.get(file.path) ?? read();
    this.#untagged.set(file.path, reading);
    reading.catch(() => this.#untagged.delete(file.path));
    return reading;
  }

  #rowsIn(file: Add, columns: readonly Column[]): Promise<Map<unknown, Row[]>> {
    return this.#rows.get(JSON.stringify([file.path, ...columns.map(({ name }) => name)]), async () => {
      const rows = (await Array.fromAsync(readDataFile(this.#store, file, columns))).flat();
      const weight = rows.reduce((sum, row) => sum + weightOfRow(row), 0);
      return { value: Map.groupBy(rows, (row) => row[this.key]), weight };
    });
  }
}

/** Where the rows of the held keys lie, or of those among them that pass a test. */
export function rowsHeld({ held }: Holding, wanted: (key: string) => boolean = () => true): RowSet {
  return new RowSet([...held].flatMap(([key, { rows }]) => (wanted(key) ? rows.ranges : [])));
}

/** The version of each key, whose rows may lie in several files. */
export function versionsOf(holdings: readonly Holding[]): Map<string, Version> {
  const newest = new Map<string, Version>();
  for (const { held } of holdings) {
    for (const [key, { version }] of held) newest.set(key, newer(newest.get(key) ?? version, version));
  }
  return newest;
}

function newer(a: Version, b: Version): Version {
  return compareVersions(a, b) < 0 ? b : a;
}
