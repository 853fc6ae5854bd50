import type { Column, Row } from '@pagelake/delta/schema';

export { COLUMN_TYPES, type Column, type ColumnType, type Row } from '@pagelake/delta/schema';

export interface TableDefinition {
  name: string;
  /** The string column that rows are replaced by. */
  key: string;
  columns: readonly Column[];
}

/** The age of a file's rows: its `ingestion_timestamp`, then its `updated_at`. Every per-file table has both. */
export type Version = readonly [generation: number, updatedAt: number];

export interface Replacement {
  key: string;
  /**
   * Where given, this replacement is dropped if the key has a newer version. An equal version is replaced. The version
   * of a replacement by no rows is remembered for 30 days, so that a late writer cannot bring older rows back.
   */
  version?: Version;
  /** All rows of the key. None removes it. A column that a row lacks is null. They may be read more than once. */
  rows: Iterable<Row>;
  /** With no rows: does nothing where the key has none either. It keeps sparse tables from remembering every key. */
  onlyIfPresent?: boolean;
  /** With no rows: leaves the key's rows alone, and only shuts out older versions from now on. */
  keepsRows?: boolean;
}

/** How far a writer had read a partition when it committed. */
export interface Progress {
  appId: string;
  offset: number;
}

export interface QueryResult {
  columns: string[];
  /** Values are ready for JSON: numbers as numbers, times as ISO strings, binary as base64. */
  rows: AsyncIterable<Row>;
}

export interface TableUpkeep {
  table: string;
  filesCompacted: number;
  filesRemoved: number;
  bytesRemoved: number;
}

/** The tables, as Delta on a store or in a Databricks warehouse. Errors follow the kinds that a `Store` throws. */
export interface Lake {
  /** Creates the table, or adds the columns that it lacks. Cheap when there is nothing to do. */
  ensure(table: TableDefinition): Promise<void>;
  /** The tables that exist, processors' own included. */
  tables(): Promise<TableDefinition[]>;
  /** Atomic for each key, and safe beside other writers. New keys are committed first, apart from the others. */
  replace(table: string, replacements: readonly Replacement[], progress?: readonly Progress[]): Promise<void>;
  /** The stored version of each of these keys that has rows, or whose removal is remembered. */
  versions(table: string, keys: readonly string[]): Promise<Map<string, Version>>;
  /** Streams rows in no set order, a row group at a time, without starting a SQL engine. A table that does not exist has none. */
  read(table: string, filter?: { columns?: readonly string[]; keys?: readonly string[] }): AsyncIterable<Row>;
  /** Read-only SQL over the tables as they are now, with `?` for each parameter. Bad SQL is a `usage` error. */
  query(sql: string, parameters?: readonly (string | number)[]): Promise<QueryResult>;
  /** Writes a query's result to a Parquet file on this machine. */
  queryToParquet(sql: string, path: string): Promise<void>;
  /**
   * Compacts every table, and removes files that no version younger than the retention needs. With `keepLonger`, a
   * table's own `delta.deletedFileRetentionDuration` holds where it is longer.
   */
  maintain(retentionHours: number, options?: { keepLonger?: boolean }): Promise<TableUpkeep[]>;
  close(): Promise<void>;
}

export function compareVersions(a: Version, b: Version): number {
  return a[0] - b[0] || a[1] - b[1];
}
