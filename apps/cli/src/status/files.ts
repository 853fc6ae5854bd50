import type { FileStatus } from '@pagelake/events';
import { PDF_SOURCE, type Row } from '@pagelake/lake';
import { filesInInbox } from '@pagelake/stage';
import { freshnessOf, type Freshness } from '../freshness.ts';
import type { Workspace } from '../workspace.ts';

const RECENT_ERRORS = 10;
const COLUMNS = ['file_id', 'file_path', 'processing_status', 'last_error', 'updated_at'];

export interface FilesReport {
  files: Record<FileStatus, number>;
  /** Files that a watcher has found and not yet submitted. Null when no watcher is running. */
  inbox: number | null;
  errors: { at: string; file_id: unknown; file_path: string; status: string; error: string }[];
  freshness: Freshness;
}

const latest = (rows: Row[]): Row[] =>
  rows.toSorted((a, b) => Number(b.updated_at) - Number(a.updated_at)).slice(0, RECENT_ERRORS);

/** The part of `status` that comes from the lake. */
export async function reportOnFiles(workspace: Workspace): Promise<FilesReport> {
  const files: Record<FileStatus, number> = { pending: 0, processing: 0, completed: 0, partial: 0, failed: 0 };
  let flawed: Row[] = [];
  for await (const row of workspace.lake.read(PDF_SOURCE.name, { columns: COLUMNS })) {
    files[row.processing_status as FileStatus]++;
    if (row.last_error && flawed.push(row) > 2 * RECENT_ERRORS) flawed = latest(flawed);
  }
  const errors = latest(flawed).map((row) => ({
    at: new Date(Number(row.updated_at)).toISOString(),
    file_id: row.file_id,
    file_path: String(row.file_path),
    status: String(row.processing_status),
    error: String(row.last_error),
  }));

  return { files, inbox: await filesInInbox(workspace.state), errors, freshness: await freshnessOf(workspace) };
}
