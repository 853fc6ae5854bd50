import {
  assertReadable,
  DeltaLog,
  KEY_PROPERTY,
  metadataChanges,
  onLatest,
  ownRetention,
  type Add,
  readDataFile,
  transact,
  vacuum,
  type Row,
  type Snapshot,
  type StagedFiles,
} from '@pagelake/delta';
import { PagelakeError } from '@pagelake/errors';
import type { Store } from '@pagelake/storage';
import pLimit from 'p-limit';
import type { Progress, Replacement, TableDefinition, TableUpkeep, Version } from '../lake.ts';
import type { TableContents } from '../sql/engine.ts';
import { BUILT_IN_TABLES } from '../tables.ts';
import { anyUntidy, fullTier, planMerge, type Policy } from './compaction.ts';
import { withFloors } from './floors.ts';
import { KeyIndex, versionsOf } from './key-index.ts';
import { ReplacePlanner } from './replace.ts';
import type { Target } from './target.ts';

const FORMAT_PROPERTY = 'pagelake.formatVersion';
const FORMAT_VERSION = 1;

/** `maintain` leaves a table to its writers after losing this many merges to them. */
const MAX_LOST_MERGES = 5;

const isBuiltIn = (table: string): boolean => BUILT_IN_TABLES.some(({ name }) => name === table);

/** A Delta table whose rows are replaced key by key. */
export class KeyedTable {
  readonly name: string;
  readonly log: DeltaLog;
  /** Writes of one process take turns, as they would only make each other retry. */
  readonly #inTurn = pLimit(1);
  readonly #onUpkeepError: (error: unknown) => void;
  #index?: KeyIndex;
  #ensured = false;

  constructor(name: string, store: Store, onUpkeepError: (error: unknown) => void) {
    this.name = name;
    this.log = new DeltaLog(store);
    this.#onUpkeepError = onUpkeepError;
  }

  /** Undefined where there is no table, or one that pagelake did not make under this name. */
  async definition(): Promise<TableDefinition | undefined> {
    const snapshot = await this.log.update();
    const key = snapshot && this.#keyOf(snapshot);
    if (!key) return undefined;
    // Under another name it is a user's copy, or a built-in table that the settings put in this folder.
    const isOwn = this.#ensured || isBuiltIn(this.name) || (snapshot.metadata.name ?? this.name) === this.name;
    return isOwn ? { name: this.name, key, columns: snapshot.columns } : undefined;
  }

  async ensure({ name, key, columns }: TableDefinition, changeFeed = false): Promise<void> {
    const properties = { [KEY_PROPERTY]: key, [FORMAT_PROPERTY]: String(FORMAT_VERSION) };
    await this.#inTurn(async () => {
      const operation = (this.log.snapshot ?? (await this.log.update())) ? 'ADD COLUMNS' : 'CREATE TABLE';
      await transact(this.log, operation, async (snapshot) => {
        const stored = (snapshot && this.#keyOf(snapshot)) ?? key;
        if (stored === key) return metadataChanges(this.log, snapshot, { name, columns, properties, changeFeed });
        const message = `${this.log.uri} is keyed by ${stored}, not ${key}. Give ${name} a location of its own.`;
        throw new PagelakeError('halt', 'key_changed', message);
      });
    });
    this.#ensured = true;
  }

  async replace(replacements: readonly Replacement[], progress: readonly Progress[]): Promise<void> {
    let pending = replacements.map((replacement) => ({ ...replacement, key: replacement.key.toWellFormed() }));
    const offsets = new Map(progress.map(({ appId, offset }) => [appId, offset]));
    let hasCommitted = false;
    await this.#inTurn(async () => {
      while (pending.length > 0) {
        const planner = new ReplacePlanner(pending);
        const committed = await transact(this.log, 'MERGE', async (snapshot, staged) => {
          if (!snapshot && replacements.every(({ rows }) => rows[Symbol.iterator]().next().done)) return [];
          const actions = await planner.plan(this.#target(snapshot, staged));
          // The offsets are true only once the whole batch is in.
          if (actions.length === 0 || planner.later.length > 0) return actions;
          return [
            ...[...offsets].map(([appId, version]) => ({ txn: { appId, version, lastUpdated: Date.now() } })),
            ...actions,
          ];
        });
        hasCommitted ||= committed.length > 0;
        pending = committed.length > 0 ? planner.later : [];
      }
    });
    // The rows are safe, so the caller need not wait for this, nor fail with it.
    if (hasCommitted) this.#inTurn(() => this.#keepUp()).catch(this.#onUpkeepError);
  }

  versions(keys: readonly string[]): Promise<Map<string, Version>> {
    return onLatest(this.log, async (snapshot) => {
      if (!snapshot) return new Map();
      assertReadable(snapshot, this.log.uri);
      return withFloors(this.log, keys, versionsOf(await this.#indexOf(snapshot).holdings(snapshot, keys)));
    });
  }

  async *read(names?: readonly string[], keys?: readonly string[]): AsyncGenerator<Row> {
    const snapshot = await this.log.update();
    if (!snapshot) return;
    assertReadable(snapshot, this.log.uri);
    const columns = snapshot.columns.filter(({ name }) => names?.includes(name) ?? true);
    const wanted = names ?? columns.map(({ name }) => name);
    const parts = keys
      ? [this.#indexOf(snapshot).rows(snapshot, keys, columns)]
      : snapshot.files.values().map((file) => readDataFile(this.log.store, file, columns));
    for (const part of parts) {
      for await (const rows of part) {
        for (const row of rows) {
          const copy: Row = {};
          for (const name of wanted) copy[name] = row[name] ?? null;
          yield copy;
        }
      }
    }
  }

  /** Undefined for a table that pagelake did not make. */
  lookupIn(snapshot: Snapshot): TableContents['lookup'] {
    const key = snapshot.metadata.configuration?.[KEY_PROPERTY];
    if (!key) return undefined;
    return { key, filesWith: (keys) => this.#indexOf(snapshot).filesWith(snapshot, keys) };
  }

  async maintain(retention: number, { keepLonger = false } = {}): Promise<TableUpkeep> {
    let filesCompacted = 0;
    // Files that appear meanwhile are left out, or a busy writer could keep this going for ever.
    const waiting = new Set((await this.log.update())?.files.map(({ path }) => path));
    const policy: Policy = (files, snapshot) =>
      anyUntidy(
        files.filter(({ path }) => waiting.has(path)),
        snapshot,
      );
    for (let lost = 0; lost < MAX_LOST_MERGES && this.#pick(policy).length > 0;) {
      const merged = await this.#inTurn(() => this.#compact(policy));
      filesCompacted += merged;
      if (merged === 0) lost++;
    }
    await this.#inTurn(() => this.log.checkpoint());
    const own = keepLonger && this.log.snapshot ? ownRetention(this.log.snapshot.metadata) : undefined;
    const removed = await vacuum(this.log, Math.max(retention, own ?? 0));
    const bytesRemoved = removed.reduce((sum, { size }) => sum + size, 0);
    return { table: this.name, filesCompacted, filesRemoved: removed.length, bytesRemoved };
  }

  /** Resolves when the writes so far, and the upkeep after them, have ended. */
  async settle(): Promise<void> {
    do await this.#inTurn(() => undefined);
    while (this.#inTurn.pendingCount > 0);
  }

  async #keepUp(): Promise<void> {
    while ((await this.#compact(fullTier)) > 0);
    if (this.log.checkpointIsDue) await this.log.checkpoint();
  }

  #pick(policy: Policy): Add[] {
    const { snapshot } = this.log;
    return snapshot ? policy(snapshot.files, snapshot) : [];
  }

  /** Returns how many files were merged. */
  async #compact(policy: Policy): Promise<number> {
    const inputs = this.#pick(policy);
    if (inputs.length === 0) return 0;
    const committed = await transact(this.log, 'OPTIMIZE', (snapshot, staged) =>
      planMerge(this.#target(snapshot, staged), inputs),
    );
    return committed.length > 0 ? inputs.length : 0;
  }

  #target(snapshot: Snapshot | null, staged: StagedFiles): Target {
    if (snapshot) return { log: this.log, store: this.log.store, index: this.#indexOf(snapshot), snapshot, staged };
    const message = `There is no table at ${this.log.uri}. If it was deleted, start pagelake again to create it.`;
    throw new PagelakeError('halt', 'table_missing', message);
  }

  #indexOf(snapshot: Snapshot): KeyIndex {
    const key = this.#keyOf(snapshot);
    if (!key) throw new PagelakeError('halt', 'foreign_table', `${this.log.uri} is not a table that pagelake made.`);
    if (this.#index?.key !== key) this.#index = new KeyIndex(this.log.store, key);
    return this.#index;
  }

  #keyOf({ metadata }: Snapshot): string | undefined {
    if (Number(metadata.configuration?.[FORMAT_PROPERTY]) > FORMAT_VERSION) {
      const message = `${this.log.uri} was written by a newer pagelake. Upgrade this one to use the table.`;
      throw new PagelakeError('halt', 'unsupported_table', message);
    }
    return metadata.configuration?.[KEY_PROPERTY] ?? BUILT_IN_TABLES.find(({ name }) => name === this.name)?.key;
  }
}
