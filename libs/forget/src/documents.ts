import type { Job } from '@pagelake/events';
import { PDF_SOURCE, type Lake, type Row } from '@pagelake/lake';
import type { Tombstone } from './tombstones.ts';

/** What removal needs to know of a file. */
export interface Document extends Pick<
  Job,
  'file_id' | 'generation' | 'path' | 'relative_path' | 'sha256' | 'size' | 'modified_at' | 'etag'
> {
  /** Set for an attachment. */
  parent_file_id: string | null;
}

/** Voids also a pass whose submitter looked for the tombstone just before it was written, or whose clock is ahead. */
const AHEAD_MS = 5000;

const COLUMNS = [
  'file_id',
  'parent_file_id',
  'ingestion_timestamp',
  'file_path',
  'relative_path',
  'content_sha256',
  'file_size',
  'modification_time',
  'source_etag',
];

/** The files in pdf_source, one at a time. */
export async function* documentsIn(lake: Lake, keys?: readonly string[]): AsyncIterable<Document> {
  for await (const row of lake.read(PDF_SOURCE.name, { columns: COLUMNS, keys })) yield fromRow(row);
}

/** These documents with their attachments, at any depth. `rowless` are the attachments that pdf_source may lack. */
export async function withAttachments(
  lake: Lake,
  documents: readonly Document[],
  rowless: readonly Document[] = [],
): Promise<Document[]> {
  const family = new Map(documents.map((document) => [document.file_id, document]));
  const adopt = (document: Document): void => {
    const isLatest = document.generation >= (family.get(document.file_id)?.generation ?? 0);
    if (isLatest && family.has(document.parent_file_id ?? '')) family.set(document.file_id, document);
  };
  for (let before = 0; before < family.size;) {
    before = family.size;
    rowless.forEach(adopt);
    for await (const document of documentsIn(lake)) adopt(document);
  }
  return [...family.values()];
}

export function tombstoneOf(document: Document, reason: Tombstone['reason']): Tombstone {
  const { file_id, sha256, size, modified_at, etag } = document;
  const generation = Math.max(Date.now() + (reason === 'forgotten' ? AHEAD_MS : 0), document.generation + 1);
  return {
    file_id,
    reason,
    generation,
    sha256,
    size,
    modified_at,
    etag,
    ...(reason === 'pruned' && { path: document.path, parent_file_id: document.parent_file_id }),
  };
}

function fromRow(row: Row): Document {
  return {
    file_id: row.file_id as string,
    parent_file_id: (row.parent_file_id ?? null) as string | null,
    generation: row.ingestion_timestamp as number,
    path: row.file_path as string,
    relative_path: (row.relative_path ?? '') as string,
    sha256: (row.content_sha256 ?? null) as string | null,
    size: row.file_size as number,
    modified_at: row.modification_time as number,
    etag: (row.source_etag ?? null) as string | null,
  };
}
