import type { DatabaseSync, SQLInputValue, StatementSync } from 'node:sqlite';
import { PagelakeError } from '@pagelake/errors';
import type { Topic } from '@pagelake/events';
import type { NewRecord, Position, Range, StoredRecord } from '../transport.ts';
import { explain, openDatabase } from './sqlite.ts';

const FORMAT_VERSION = 1;
const BUSY_TIMEOUT_MS = 10_000;
const PAGE = { records: 500, bytes: 2 << 20 };

const TABLES = `
  CREATE TABLE schemas (id INTEGER PRIMARY KEY, schema TEXT NOT NULL UNIQUE);
  CREATE TABLE topics (topic TEXT PRIMARY KEY, start INTEGER NOT NULL, end INTEGER NOT NULL) WITHOUT ROWID;
  CREATE TABLE events (topic TEXT NOT NULL, offset INTEGER NOT NULL, time INTEGER NOT NULL, key TEXT, value BLOB NOT NULL);
  CREATE UNIQUE INDEX events_in_order ON events (topic, offset);
  CREATE TABLE checkpoints (consumer TEXT, topic TEXT, offset INTEGER NOT NULL, PRIMARY KEY (consumer, topic)) WITHOUT ROWID;
  PRAGMA user_version = ${FORMAT_VERSION};`;

/** The key of an event that was erased. */
const ERASED = 'erased';

export const isErased = ({ key, value }: StoredRecord): boolean => key === ERASED && value.length === 0;

type EventRow = { offset: number; time: number; key: string | null; value: Uint8Array };

/** The SQLite file behind the local log. Every topic has one partition, whose offsets have no gaps. */
export class LogFile {
  readonly #path: string;
  readonly #database: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();

  constructor(path: string) {
    this.#path = path;
    this.#database = this.#explained(() => openDatabase(path, BUSY_TIMEOUT_MS));
    try {
      this.#explained(() => this.#prepare());
    } catch (error) {
      this.#database.close();
      throw error;
    }
  }

  append(records: readonly NewRecord[]): void {
    const time = Date.now();
    this.#transaction(() => {
      for (const [topic, added] of Map.groupBy(records, (record) => record.topic)) {
        let { end } = this.range(topic);
        for (const { key, value } of added) {
          this.#run('INSERT INTO events VALUES (?, ?, ?, ?, ?)', topic, end++, time, key, value);
        }
        this.#run('INSERT INTO topics VALUES (?, 0, ?) ON CONFLICT DO UPDATE SET end = excluded.end', topic, end);
      }
    });
  }

  /** The next records from an offset, as many as are comfortable to hold. */
  page(topic: Topic, from: number, end = Number.MAX_SAFE_INTEGER): StoredRecord[] {
    const sql = 'SELECT offset, time, key, value FROM events WHERE topic = ? AND offset >= ? AND offset < ? ORDER BY 1';
    return this.#explained(() => {
      const records: StoredRecord[] = [];
      let bytes = 0;
      for (const row of this.#statement(sql).iterate(topic, from, end)) {
        const { offset, time, key, value } = row as EventRow;
        const buffer = Buffer.from(value.buffer, value.byteOffset, value.length);
        records.push({ topic, partition: 0, offset, timestamp: time, key, value: buffer });
        bytes += value.length;
        if (records.length >= PAGE.records || bytes >= PAGE.bytes) break;
      }
      return records;
    });
  }

  range(topic: Topic): Range {
    const row = this.#row<{ start: number; end: number }>('SELECT start, end FROM topics WHERE topic = ?', topic);
    return { topic, partition: 0, start: 0, end: 0, ...row };
  }

  offsetAt(topic: Topic, time: number): number | undefined {
    return this.#value('SELECT offset FROM events WHERE topic = ? AND time >= ? ORDER BY 1 LIMIT 1', topic, time);
  }

  committed(group: string, topic: Topic): number | undefined {
    return this.#value('SELECT offset FROM checkpoints WHERE consumer = ? AND topic = ?', group, topic);
  }

  commit(group: string, positions: readonly Position[]): void {
    this.#transaction(() => {
      for (const { topic, offset } of positions) {
        this.#run('INSERT OR REPLACE INTO checkpoints VALUES (?, ?, ?)', group, topic, offset);
      }
    });
  }

  /** Returns how many events went, and gives their space back to the disk. */
  dropBefore(topic: Topic, offset: number): number {
    const dropped = offset - this.range(topic).start;
    if (dropped <= 0) return 0;
    this.#transaction(() => {
      this.#run('DELETE FROM events WHERE topic = ? AND offset < ?', topic, offset);
      this.#run('UPDATE topics SET start = max(start, ?) WHERE topic = ?', offset, topic);
      this.#database.exec('PRAGMA incremental_vacuum');
    });
    return dropped;
  }

  /** Leaves each event empty in its place, and nothing of it in the file's free pages or in the write-ahead log. */
  erase(positions: readonly Position[]): void {
    this.#transaction(() => {
      for (const { topic, offset } of positions) {
        this.#run(`UPDATE events SET key = '${ERASED}', value = x'' WHERE topic = ? AND offset = ?`, topic, offset);
      }
    });
    // Also when there was nothing left to empty: an earlier try may have ended here.
    this.#explained(() => this.#database.exec('VACUUM'));
    if (this.#value<number>('PRAGMA wal_checkpoint(TRUNCATE)') === 0) return;
    throw new PagelakeError('outage', 'log_busy', `Another process keeps ${this.#path} busy. Repeat the command.`);
  }

  schemaId(schema: string): number {
    const known = this.#value<number>('SELECT id FROM schemas WHERE schema = ?', schema);
    if (known !== undefined) return known;
    this.#run('INSERT OR IGNORE INTO schemas (schema) VALUES (?)', schema);
    return this.schemaId(schema);
  }

  schema(id: number): string | undefined {
    return this.#value('SELECT schema FROM schemas WHERE id = ?', id);
  }

  close(): void {
    this.#database.close();
  }

  #prepare(): void {
    const version = (): number => this.#value<number>('PRAGMA user_version') ?? 0;
    if (version() > FORMAT_VERSION) {
      const message = `${this.#path} was written by a newer pagelake (format ${version()}). Upgrade pagelake.`;
      throw new PagelakeError('halt', 'log_too_new', message);
    }
    if (version() === 0) {
      this.#database.exec('PRAGMA synchronous = OFF; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL');
      this.#transaction(() => {
        if (version() === 0) this.#database.exec(TABLES);
      });
    }
    // A commit then survives the death of the process without waiting for the disk. A power cut can take back the
    // last commits, but only whole and in order, so a checkpoint never outlives the events that its work produced.
    this.#database.exec(`PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = ${8 << 20}`);
  }

  #transaction(work: () => void): void {
    this.#run('BEGIN IMMEDIATE');
    try {
      this.#explained(work);
      this.#run('COMMIT');
    } finally {
      if (this.#database.isTransaction) this.#run('ROLLBACK');
    }
  }

  #run(sql: string, ...values: SQLInputValue[]): void {
    this.#explained(() => this.#statement(sql).run(...values));
  }

  #row<T extends object>(sql: string, ...values: SQLInputValue[]): T | undefined {
    return this.#explained(() => this.#statement(sql).get(...values) as T | undefined);
  }

  #value<T>(sql: string, ...values: SQLInputValue[]): T | undefined {
    return Object.values(this.#row<Record<string, T>>(sql, ...values) ?? {})[0];
  }

  #statement(sql: string): StatementSync {
    const statement = this.#statements.get(sql) ?? this.#database.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  #explained<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw explain(this.#path, error);
    }
  }
}
