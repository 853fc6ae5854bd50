import { basename } from 'node:path';
import type { FileStatus, Job } from '@pagelake/events';
import { PDF_SOURCE, type Lake, type Row } from '@pagelake/lake';
import { codeOfUncoded } from './uncoded-errors.ts';

/** What pdf_source says of a file. The table is discovery's memory, so every replica and run shares it. */
export interface KnownFile extends Omit<Job, 'run_id' | 'options' | 'nesting'> {
  status: FileStatus;
  error: string | null;
  errorCode: string | null;
  updatedAt: number;
  /** The attempts up to the last one that completed. */
  earlierAttempts: number;
  /** Known only in the mode `outdated`: see outdated.ts. */
  outdated?: boolean;
}

const COLUMNS = PDF_SOURCE.columns
  .map(({ name }) => name)
  .filter((name) => !['file_content', 'content_uri', 'settings'].includes(name));

/** The known files among these. */
export async function recall(lake: Lake, fileIds: readonly string[]): Promise<Map<string, KnownFile>> {
  const known = new Map<string, KnownFile>();
  if (fileIds.length === 0) return known;
  for await (const file of knownFiles(lake, fileIds)) known.set(file.file_id, file);
  return known;
}

/** All known files, or those with these ids, one at a time. */
export async function* knownFiles(lake: Lake, fileIds?: readonly string[]): AsyncIterable<KnownFile> {
  for await (const row of lake.read(PDF_SOURCE.name, { columns: COLUMNS, keys: fileIds })) yield fromRow(row);
}

function fromRow(row: Row): KnownFile {
  const error = (row.last_error ?? null) as string | null;
  return {
    file_id: row.file_id as string,
    generation: row.ingestion_timestamp as number,
    attempt: row.processing_attempts as number,
    path: row.file_path as string,
    name: row.file_name as string,
    relative_path: (row.relative_path ?? basename(row.file_path as string)) as string,
    size: row.file_size as number,
    modified_at: row.modification_time as number,
    etag: (row.source_etag ?? null) as string | null,
    sha256: (row.content_sha256 ?? null) as string | null,
    couchdb: (row.source_document ?? null) as Job['couchdb'],
    parent_file_id: (row.parent_file_id ?? null) as string | null,
    attachment_ids: (row.attachment_ids ?? []) as string[],
    status: row.processing_status as FileStatus,
    error,
    errorCode: (row.last_error_code ?? codeOfUncoded(error)) as string | null,
    updatedAt: row.updated_at as number,
    earlierAttempts: (row.earlier_attempts ?? 0) as number,
  };
}
