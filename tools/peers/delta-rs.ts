import { join } from 'node:path';
import { pythonWith, run } from './cache.ts';

type Row = Record<string, unknown>;

export interface DeltaRsTable {
  version: number;
  /** Types are spelled as in `ColumnType`, such as `long` or `array<string>`. */
  columns: { name: string; type: string; nullable: boolean }[];
  /** In the form that `pagelake query --format json` prints: times as ISO strings, binary as base64. */
  rows: Row[];
  transactions: Record<string, number | null>;
}

/** Installs delta-rs, an independent implementation of Delta Lake, and returns the Python that has it. */
export function fetchDeltaRs(): Promise<string> {
  return pythonWith('delta-rs', ['deltalake==1.7.0', 'pyarrow==26.0.1']);
}

export function readWithDeltaRs(tablePath: string, appIds: string[] = []): Promise<DeltaRsTable> {
  return call(tablePath, 'read', appIds);
}

/** The rows of each query over the table, which is called `t`. These skip files by their statistics. */
export function selectWithDeltaRs(tablePath: string, queries: string[]): Promise<Row[][]> {
  return call(tablePath, 'select', queries);
}

/** The whole change data feed. Each row has `_change_type`, `_commit_version` and `_commit_timestamp`. */
export function changesWithDeltaRs(tablePath: string): Promise<Row[]> {
  return call(tablePath, 'changes');
}

/** Compacts, checkpoints and vacuums. Returns how many files were merged. */
export function maintainWithDeltaRs(tablePath: string): Promise<number> {
  return call(tablePath, 'maintain');
}

async function call<T>(tablePath: string, command: string, ...parameters: unknown[]): Promise<T> {
  const args = [join(import.meta.dirname, 'delta-rs.py'), tablePath, command, JSON.stringify(parameters)];
  const { stdout } = await run(await fetchDeltaRs(), args, { maxBuffer: 1 << 29 });
  return JSON.parse(stdout) as T;
}
