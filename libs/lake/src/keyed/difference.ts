import { hash } from 'node:crypto';
import type { Column, Row } from '@pagelake/delta';

/** Tells which rows of one key are both in the table and in its replacement. Only digests are held. */
export class Difference {
  readonly #columns: readonly Column[];
  /** How many times each row is in the table, and in the replacement. */
  readonly #counts = new Map<string, { stored: number; fresh: number }>();

  constructor(columns: readonly Column[], fresh: Iterable<Row>) {
    this.#columns = columns;
    for (const row of fresh) this.#countOf(row).fresh++;
  }

  addStored(row: Row): void {
    this.#countOf(row).stored++;
  }

  get isEmpty(): boolean {
    return this.#counts.values().every(({ stored, fresh }) => stored === fresh);
  }

  /** A filter for one pass over either side's rows, which lets through those that the other side lacks. */
  changed(): (row: Row) => boolean {
    const seen = new Map<object, number>();
    return (row) => {
      const count = this.#countOf(row);
      const times = (seen.get(count) ?? 0) + 1;
      seen.set(count, times);
      return times > Math.min(count.stored, count.fresh);
    };
  }

  #countOf(row: Row): { stored: number; fresh: number } {
    const values = this.#columns.map(({ name }) => comparable(row[name]));
    const digest = hash('sha256', JSON.stringify(values), 'base64');
    const count = this.#counts.get(digest) ?? { stored: 0, fresh: 0 };
    this.#counts.set(digest, count);
    return count;
  }
}

/** A value as JSON can tell it from any other, and as it would come back from a data file. */
function comparable(value: unknown): unknown {
  if (typeof value === 'string') return value.toWellFormed();
  if (typeof value === 'number') return Number.isFinite(value) ? value : { number: String(value) };
  if (typeof value === 'bigint') return { bigint: String(value) };
  if (value instanceof Uint8Array) return { bytes: hash('sha256', value, 'base64') };
  if (Array.isArray(value)) return value.map(comparable);
  return typeof value === 'object' && value !== null ? { entries: comparable(Object.entries(value)) } : value;
}
