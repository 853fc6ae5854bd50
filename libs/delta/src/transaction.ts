import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import type { Action, Add, Cdc } from './actions.ts';
import { CHANGE_FILE, storeKeysOf, writeDataFile, type FileOptions } from './data-file.ts';
import { deletedRows, vectorKey, writeDeletionVector } from './deletion-vector.ts';
import { FILE_MISSING } from './errors.ts';
import { assertWritable } from './features.ts';
import type { DeltaLog } from './log.ts';
import type { RowSet } from './row-set.ts';
import type { Column, Row } from './schema.ts';
import type { Snapshot } from './snapshot.ts';
import { widened } from './stats.ts';
import { ORPHAN_GRACE } from './vacuum.ts';

/** Each lost try means that another writer got ahead, so running out of them takes a very crowded table. */
const MAX_TRIES = 100;
const MAX_PAUSE_MS = 250;

const CHANGE_TYPE: Column = { name: '_change_type', type: 'string', nullable: false };

/** Says what to commit, given the table as it is. It runs again after each conflict. No actions, no commit. */
export type Plan = (snapshot: Snapshot | null, files: StagedFiles) => Promise<Action[]>;

/** The data files that a transaction has written. Those that it does not commit are deleted. */
export class StagedFiles {
  readonly #log: DeltaLog;
  readonly #written = new Set<string>();
  readonly #reusable = new Map<string, Cdc[]>();

  constructor(log: DeltaLog) {
    this.#log = log;
  }

  /** Of the text columns, only `key` gets bounds in the statistics. */
  write(columns: readonly Column[], rows: readonly Row[], key?: string): Promise<Add> {
    return this.#write(columns, rows, { key });
  }

  /** Each row says in `_change_type` what happened to it. */
  async writeChanges(columns: readonly Column[], rows: readonly Row[]): Promise<Cdc> {
    const { path, size } = await this.#write([...columns, CHANGE_TYPE], rows, { prefix: CHANGE_FILE });
    return { path, partitionValues: {}, size, dataChange: false };
  }

  /** The file, which has `length` rows in all, with a new deletion vector that holds these rows too. */
  async deleteRows(file: Add, length: number, rows: RowSet): Promise<Add> {
    const { store } = this.#log;
    const deletionVector = await writeDeletionVector(store, rows.union(await deletedRows(store, file)));
    this.#written.add(vectorKey(deletionVector)!);
    return { ...file, dataChange: true, stats: widened(file.stats, length), deletionVector };
  }

  /** Lets a later try reuse files. The label must name everything that their rows depend on. */
  async once<File extends Cdc>(label: string, write: () => Promise<File[]>): Promise<File[]> {
    const files = (this.#reusable.get(label) as File[] | undefined) ?? (await write());
    this.#reusable.set(label, files);
    return files;
  }

  keep(actions: readonly Action[]): void {
    for (const { add, cdc } of actions) for (const key of storeKeysOf(add ?? cdc)) this.#written.delete(key);
  }

  /** What cannot be deleted now is left to vacuum. */
  async discard(): Promise<void> {
    await Promise.allSettled([...this.#written].map((path) => this.#log.store.delete(path)));
  }

  async #write(columns: readonly Column[], rows: readonly Row[], options: FileOptions): Promise<Add> {
    const file = await writeDataFile(this.#log.store, columns, rows, options);
    this.#written.add(file.path);
    return file;
  }
}

/** Optimistic concurrency: plans against the newest version and commits the next one. Returns what it committed. */
export async function transact(log: DeltaLog, operation: string, plan: Plan): Promise<Action[]> {
  const files = new StagedFiles(log);
  const started = Date.now();
  try {
    for (let tries = 1; tries <= MAX_TRIES; tries++) {
      const { snapshot, actions } = await onLatest(log, async (snapshot) => {
        if (snapshot) assertWritable(snapshot, log.uri);
        return { snapshot, actions: await plan(snapshot, files) };
      });
      if (actions.length === 0) return actions;
      // After a long stall, such as a suspended machine, a vacuum may have taken the staged files for orphans.
      if (Date.now() - started > ORPHAN_GRACE / 2) break;
      const committed = await log.commit((snapshot?.version ?? -1) + 1, operation, actions).catch((error: unknown) => {
        files.keep(actions); // The commit may land yet.
        throw error;
      });
      if (committed) {
        files.keep(actions);
        return actions;
      }
      await sleep(Math.random() * Math.min(MAX_PAUSE_MS, 2 ** tries));
    }
    const message = `Could not commit to ${log.uri} in time. If this keeps happening, run fewer writers on the table.`;
    throw new PagelakeError('outage', 'table_busy', message);
  } finally {
    await files.discard();
  }
}

/** Runs `work` on the newest version, and starts over if that version is replaced and vacuumed meanwhile. */
export async function onLatest<T>(log: DeltaLog, work: (snapshot: Snapshot | null) => Promise<T>): Promise<T> {
  for (let snapshot = await log.update(); ;) {
    try {
      return await work(snapshot);
    } catch (error) {
      if (codeOf(error) !== FILE_MISSING) throw error;
      const newer = await log.update();
      // The table still needs the file. That is no fault of the rows being written, so they wait.
      if (newer?.version === snapshot?.version) throw new PagelakeError('halt', FILE_MISSING, messageOf(error));
      snapshot = newer;
    }
  }
}
