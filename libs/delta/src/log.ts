import { randomUUID } from 'node:crypto';
import { kindOf } from '@pagelake/errors';
import type { Store } from '@pagelake/storage';
import pLimit from 'p-limit';
import { serializeActions, type Action, type Remove, type Txn } from './actions.ts';
import { lastCheckpointVersion, readableCheckpoint, writeCheckpoint } from './checkpoint.ts';
import { damaged } from './errors.ts';
import { assertWritable } from './features.ts';
import { commitKey, listLog, LOG_FOLDER, readCommit, type LogFile } from './log-files.ts';
import { Replay, type Snapshot } from './snapshot.ts';

/** A checkpoint costs as much as the table has files, so a large table gets one less often. */
const CHECKPOINT_INTERVAL = { least: 20, most: 500, filesPerCommit: 100 };

/** The start of a commit holds its time and id, which tells it from any other. */
const HEAD_BYTES = 256;

const PARALLEL_READS = 16;

/** Further behind than this, starting from a checkpoint is quicker than reading commit after commit. */
const MAX_CATCH_UP = 50;

/** A table's transaction log, and the newest state that this process has seen of it. */
export class DeltaLog {
  readonly store: Store;
  readonly #inTurn = pLimit(1);
  #replay = new Replay();
  #head?: Buffer;
  #checkpointed = 0;

  constructor(store: Store) {
    this.store = store;
  }

  get uri(): string {
    return this.store.uri('');
  }

  /** The removed files that the log remembers. */
  get tombstones(): ReadonlyMap<string, Remove> {
    return this.#replay.tombstones;
  }

  /** The newest `txn` action of each application, as last seen. */
  get transactions(): ReadonlyMap<string, Txn> {
    return this.#replay.transactions;
  }

  /** The table as last seen, without asking the store. Null where there is no table. */
  get snapshot(): Snapshot | null {
    try {
      return this.#replay.version < 0 ? null : this.#replay.snapshot();
    } catch (error) {
      throw damaged(this.store.uri(LOG_FOLDER), error);
    }
  }

  /** The table as it is now. Only the commits since the last call are read. */
  update(): Promise<Snapshot | null> {
    return this.#inTurn(async () => {
      if (!(await this.#catchUp())) await this.#load();
      return this.snapshot;
    });
  }

  /** False when another writer took the version. After an error the commit may or may not have been made. */
  async commit(version: number, operation: string, actions: readonly Action[]): Promise<boolean> {
    const commitInfo = {
      timestamp: Date.now(),
      txnId: randomUUID(),
      operation,
      operationParameters: {},
      engineInfo: 'pagelake',
    };
    const bytes = serializeActions([{ commitInfo }, ...actions]);
    if (!(await this.#put(commitKey(version), bytes))) return false;
    await this.#inTurn(() => {
      if (this.#replay.version === version - 1) this.#apply(version, { bytes, actions });
    });
    return true;
  }

  get checkpointIsDue(): boolean {
    const { least, most, filesPerCommit } = CHECKPOINT_INTERVAL;
    const interval = Math.min(most, Math.max(least, this.#replay.size / filesPerCommit));
    return this.#replay.version - this.#checkpointed >= interval;
  }

  /** Checkpoints the version last seen, unless that was done already. */
  async checkpoint(): Promise<void> {
    const { snapshot } = this;
    if (!snapshot || snapshot.version <= this.#checkpointed) return;
    // A checkpoint would drop the actions of features that we lack.
    assertWritable(snapshot, this.uri);
    const { version } = snapshot;
    await writeCheckpoint(this.store, version, this.#replay.actions());
    this.#checkpointed = version;
  }

  /** A put can land and still fail, or lose to its own retry. What the store then holds decides. */
  async #put(key: string, bytes: Buffer): Promise<boolean> {
    try {
      if (await this.store.putIfAbsent(key, bytes)) return true;
    } catch (error) {
      if (!(await this.store.get(key).catch(() => null))) throw error;
    }
    return (await this.store.get(key))?.equals(bytes) ?? false;
  }

  /** False when the state cannot be built on: it is far behind, its log was cleaned up, or the table is new. */
  async #catchUp(): Promise<boolean> {
    for (let read = 0; this.#head && read < MAX_CATCH_UP; read++) {
      const { version } = this.#replay;
      const next = await readCommit(this.store, version + 1);
      // Clean-up deletes the oldest commits first. So if ours is still there, the next one was not deleted.
      const head = await this.store.get(commitKey(version), { start: 0, end: HEAD_BYTES });
      if (!head?.equals(this.#head)) break;
      if (!next) return true;
      this.#apply(version + 1, next);
    }
    return false;
  }

  async #load(): Promise<void> {
    const hint = await lastCheckpointVersion(this.store);
    try {
      const recent = await listLog(this.store, hint);
      if (recent.length > 0 || hint === 0) return await this.#play(recent);
    } catch (error) {
      if (kindOf(error) === 'outage') throw error;
    }
    // The hint was wrong, its checkpoint is damaged, or a listing missed a commit that was being made.
    await this.#play(await listLog(this.store));
  }

  async #play(log: readonly LogFile[]): Promise<void> {
    const replay = new Replay();
    const base = await readableCheckpoint(this.store, log);
    if (base) replay.apply(base.version, base.actions);
    const checkpointed = Math.max(replay.version, 0);
    const last = log.findLast((file) => file.kind !== 'other' || file.key.includes('.checkpoint.'))?.version ?? -1;
    let head: Buffer | undefined;
    // The checkpoint's own commit is read too, for its head.
    for (let first = checkpointed; first <= last; first += PARALLEL_READS) {
      const versions = Array.from({ length: Math.min(PARALLEL_READS, last - first + 1) }, (_, index) => first + index);
      const commits = await Promise.all(versions.map((version) => readCommit(this.store, version)));
      for (const [index, commit] of commits.entries()) {
        head = commit ? headOf(commit.bytes) : undefined;
        if (first + index === replay.version) continue;
        if (!commit)
          throw damaged(
            this.store.uri(commitKey(first + index)),
            'it is missing, and no readable checkpoint covers it',
          );
        replay.apply(first + index, commit.actions);
      }
    }
    [this.#replay, this.#head, this.#checkpointed] = [replay, head, checkpointed];
  }

  #apply(version: number, commit: { bytes: Buffer; actions: readonly Action[] }): void {
    this.#replay.apply(version, commit.actions);
    this.#head = headOf(commit.bytes);
  }
}

/** A copy, so that the whole commit is not kept alive. */
function headOf(commit: Buffer): Buffer {
  return Buffer.from(commit.subarray(0, HEAD_BYTES));
}
