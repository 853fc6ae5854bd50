import type { DocumentParsed, FileStatusChange, Job, Profile, RunFinished, TableRows } from '@pagelake/events';
import { unpack } from '@pagelake/events';
import type { Column, Row, Version } from '@pagelake/lake';
import { blobKey, type Blobs } from '@pagelake/storage';

/** An event that says where a file stands. */
export type FileNews = DocumentParsed | FileStatusChange;

export const versionOf = (news: FileNews): Version => [news.job.generation, news.updated_at];

/** One table's rows of a result. The `omitted` columns are not stored. */
export type Part = TableRows & { omitted?: readonly string[] };

export const partsOf = (news: FileNews): Part[] | undefined => ('body' in news ? news.body?.tables : undefined);

export async function sourceRow(news: FileNews, blobs: Blobs, withContent: boolean): Promise<Row> {
  const { job, status, error, error_code } = news;
  const key = job.sha256 && blobKey('files', job.sha256);
  return {
    file_path: job.path,
    file_name: job.name,
    file_size: job.size,
    file_content: key && withContent && status !== 'processing' ? await blobs.store.get(key) : null,
    content_uri: key && blobs.store.uri(key),
    content_sha256: job.sha256,
    modification_time: job.modified_at,
    processing_status: status,
    processing_attempts: job.attempt,
    last_error: error,
    last_error_code: error_code,
    relative_path: job.relative_path,
    source_etag: job.etag,
    parent_file_id: job.parent_file_id,
    source_document: job.couchdb && { ...job.couchdb },
  };
}

export function profileRow(job: Job, profile: Profile): Row {
  return { ...profile, path: job.path, size_bytes: job.size, trimmed: profile.trimmed_path !== null };
}

export function runRow({ started_at, duration_seconds, ...run }: RunFinished): Row {
  return { ...run, run_timestamp: started_at, processing_duration_seconds: duration_seconds };
}

export const declaredIn = ({ columns }: Part): Column[] => JSON.parse(columns) as Column[];

/** Unpacks one chunk at a time, so that a long file's rows are never all in memory. */
export function* rowsOf(part: Part): Generator<Row> {
  const binary = declaredIn(part).filter(({ type }) => type === 'binary');
  for (const chunk of part.rows) {
    for (const row of unpack<Row>([chunk])) {
      for (const { name } of binary) if (typeof row[name] === 'string') row[name] = Buffer.from(row[name], 'base64');
      for (const name of part.omitted ?? []) delete row[name];
      yield row;
    }
  }
}
