import { randomBytes } from 'node:crypto';
import { settingsFrom } from '@pagelake/config';
import { openDeltaLake } from '../src/delta-lake.ts';
import { perFileTable, type Lake, type Replacement, type Row } from '../src/index.ts';

/** A table with a column of every type. */
export const SPECIMENS = perFileTable('specimens', [
  { name: 'n', type: 'integer', nullable: false },
  { name: 'text', type: 'string', nullable: true },
  { name: 'size', type: 'long', nullable: true },
  { name: 'score', type: 'double', nullable: true },
  { name: 'flag', type: 'boolean', nullable: true },
  { name: 'bytes', type: 'binary', nullable: true },
  { name: 'words', type: 'array<string>', nullable: true },
  { name: 'box', type: 'array<double>', nullable: true },
  { name: 'source', type: 'map<string,string>', nullable: true },
]);

const NULLS = { text: null, size: null, score: null, flag: null, bytes: null, words: null, box: null, source: null };

/** Rows that tell their generation. They take turns at being full, empty and null. */
export function specimen(key: string, generation: number, count = 3): Replacement {
  const time = Date.UTC(2026, 0, 1) + generation;
  const full = {
    text: `${key} \0 '😀' 日本語 ${'long '.repeat((generation % 3) * 200)}`,
    size: 2 ** 40 + generation,
    score: generation / 8,
    flag: generation % 2 === 0,
    bytes: Buffer.from([0, 255, generation % 256]),
    words: ['a', null, key],
    box: [0, 0.25, 0.5, 1],
    source: { doc_id: key, url: null },
  };
  const empty = { text: '', size: 0, score: 0, flag: false, bytes: Buffer.alloc(0), words: [], box: [], source: {} };
  const rows = Array.from({ length: count }, (_, n) => ({
    file_id: key,
    n,
    ...[full, empty, NULLS][n % 3],
    ingestion_timestamp: time,
    updated_at: time,
  }));
  return { key, version: [time, time], rows };
}

/** Rows as `query` gives them, in order of key and number. */
export function asJson(rows: Iterable<Row>): Row[] {
  const iso = (time: unknown): string => new Date(time as number).toISOString();
  return sorted(rows).map((row) => ({
    ...row,
    bytes: row.bytes && Buffer.from(row.bytes as Uint8Array).toString('base64'),
    ingestion_timestamp: iso(row.ingestion_timestamp),
    updated_at: iso(row.updated_at),
  }));
}

export function expectedOf(replacements: Iterable<Replacement>): Row[] {
  return asJson([...replacements].flatMap(({ rows }) => [...rows]));
}

export function sorted(rows: Iterable<Row>): Row[] {
  return [...rows].sort((a, b) => String(a.file_id).localeCompare(String(b.file_id)) || Number(a.n) - Number(b.n));
}

/** A failed compaction or checkpoint is a failure here. */
export function openLake(out: string, settings: Row = {}): Promise<Lake> {
  return openDeltaLake(settingsFrom({ out, ...settings }), (message) => {
    throw new Error(message);
  });
}

export async function select(lake: Lake, sql: string, parameters?: (string | number)[]): Promise<Row[]> {
  return Array.fromAsync((await lake.query(sql, parameters)).rows);
}

/** Writes to a lake, and remembers what it must then hold. */
export class Ledger {
  readonly #lake: Lake;
  readonly #current = new Map<string, Replacement>();
  #generation = 0;

  constructor(lake: Lake) {
    this.#lake = lake;
  }

  /** Each commit adds a key, and replaces or removes an earlier one. */
  async churn(commits: number): Promise<void> {
    for (const last = this.#generation + commits; this.#generation < last;) {
      const now = ++this.#generation;
      await this.#write([specimen(`key-${now}`, now, 20), specimen(`key-${now >> 1}`, now, now % 5)]);
    }
  }

  /** A file of two row groups. Unlike in small files, all of its columns are compressed. */
  addLargeFile(): Promise<void> {
    return this.#write([specimen('large', 0, 8200)]);
  }

  /** So many bytes that another engine's compaction makes a file of them which is too large to rewrite for one key. */
  addHugeKey(): Promise<void> {
    const { rows, ...rest } = specimen('huge', 0, 90);
    return this.#write([{ ...rest, rows: [...rows].map((row) => ({ ...row, bytes: randomBytes(100_000) })) }]);
  }

  /** Notes that another engine has deleted these rows. */
  forget(isDeleted: (row: Row) => boolean): void {
    for (const [key, { rows, ...rest }] of this.#current) {
      this.#current.set(key, { ...rest, rows: [...rows].filter((row) => !isDeleted(row)) });
    }
  }

  async #write(replacements: Replacement[]): Promise<void> {
    await this.#lake.replace(SPECIMENS.name, replacements, [{ appId: 'ledger', offset: this.#generation }]);
    for (const replacement of replacements) this.#current.set(replacement.key, replacement);
  }

  get rows(): Row[] {
    return expectedOf(this.#current.values());
  }
}
