import { randomUUID } from 'node:crypto';
import type { Store } from '@pagelake/storage';
import type { ColumnSource } from 'hyparquet-writer';
import { keyOf, type Add, type Remove } from './actions.ts';
import { deletedRows, vectorKey } from './deletion-vector.ts';
import { decodeParquet, elementsOf, encodeParquet } from './parquet.ts';
import { RowSet } from './row-set.ts';
import type { Column, Row } from './schema.ts';
import { statsOf } from './stats.ts';
import { fromParquet, toParquet, valuesOf } from './values.ts';

/** A row group is encoded or decoded in one go, which must not hold up heartbeats. */
const ROWS_PER_GROUP = 8192;
/** Its text is copied to be encoded. */
const CHARACTERS_PER_GROUP = 4 << 20;

/** How the path of a change data file starts. */
export const CHANGE_FILE = '_change_data/cdc-';

/** The objects that an action needs in the store: its file, and that of its deletion vector. */
export function storeKeysOf(file: Add | Remove | undefined): string[] {
  if (!file) return [];
  const vector = file.deletionVector && vectorKey(file.deletionVector);
  return vector ? [keyOf(file), vector] : [keyOf(file)];
}

export interface FileOptions {
  /** The one text column that gets bounds in the statistics. */
  key?: string;
  /** The start of the file's path. */
  prefix?: string;
}

/** Stores the rows as one file. The table gains them when the returned action is committed. */
export async function writeDataFile(
  store: Store,
  columns: readonly Column[],
  rows: readonly Row[],
  { key, prefix = 'part-' }: FileOptions = {},
): Promise<Add> {
  const values = columns.map((column) => valuesOf(rows, column, store.uri('')));
  function* rowGroups(): Generator<ColumnSource[]> {
    for (let start = 0, end; start < rows.length; start = end) {
      end = groupEnd(values, start, rows.length);
      const group = values.map((all) => all.slice(start, end));
      yield columns.map((column, index) => toParquet(group[index] ?? [], column));
    }
  }
  const bytes = await encodeParquet(
    columns.map(({ name, type, nullable }) => elementsOf(name, type, nullable)),
    rowGroups(),
  );
  const path = `${prefix}${randomUUID()}.zstd.parquet`;
  await store.put(path, bytes);
  const stats = statsOf(columns, values, key);
  return { path, partitionValues: {}, size: bytes.length, modificationTime: Date.now(), dataChange: true, stats };
}

function groupEnd(values: unknown[][], start: number, rows: number): number {
  let [end, characters] = [start, 0];
  for (; end < Math.min(rows, start + ROWS_PER_GROUP) && characters < CHARACTERS_PER_GROUP; end++) {
    for (const column of values) {
      const value = column[end];
      if (typeof value === 'string') characters += value.length;
    }
  }
  return end;
}

/** Yields the rows that are not deleted, some at a time. A column that was added after the file was written is null. */
export async function* readDataFile(
  store: Store,
  file: Add,
  columns: readonly Column[],
  only = RowSet.ALL,
): AsyncGenerator<Row[]> {
  const names = columns.map(({ name }) => name);
  const selection = only.without(await deletedRows(store, file));
  for await (const rows of decodeParquet(store, { key: keyOf(file), size: file.size }, names, selection)) {
    yield fromParquet(rows, columns);
  }
}
