import { isTextFile } from '@pagelake/events';
import { isStructuredName } from '@pagelake/formats/recognise';
import type { DocumentDetail, FileRow, FileStatus, Paged, PageRow, SortKey } from '../api.ts';
import { Refusal } from '../http/reply.ts';
import { marksFor, type Tables } from './tables.ts';

const FILE_COLUMNS = 'file_id, file_name, file_path, file_size, processing_status, last_error, updated_at';
const ORDERS: Record<SortKey, string> = {
  updated_at: 'updated_at',
  file_name: 'lower(file_name)',
  file_size: 'file_size',
};

type SourceRow = Omit<FileRow, 'total_pages'>;

export interface FileFilter {
  /** Part of a path, or a whole file id. */
  name?: string;
  status?: FileStatus;
  sort: SortKey;
  order: 'asc' | 'desc';
  page: number;
}

export async function listFiles(tables: Tables, filter: FileFilter): Promise<Paged<FileRow>> {
  const { name, status, sort, order, page } = filter;
  const conditions = [
    ...(name ? ['(contains(lower(file_path), lower(?)) OR file_id = ?)'] : []),
    ...(status ? ['processing_status = ?'] : []),
  ];
  const { total, items } = await tables.paged<SourceRow>(
    {
      columns: FILE_COLUMNS,
      from: `pdf_source WHERE ${conditions.join(' AND ') || 'true'}`,
      order: `${ORDERS[sort]} ${order}, file_id`,
      parameters: [...(name ? [name, name] : []), ...(status ? [status] : [])],
    },
    page,
  );
  const ids = items.map(({ file_id }) => file_id);
  const pages = await pageCounts(tables, ids);
  return { total, items: items.map((file) => ({ ...file, total_pages: pages.get(file.file_id) ?? null })) };
}

async function pageCounts(tables: Tables, ids: string[]): Promise<Map<string, number | null>> {
  if (ids.length === 0) return new Map();
  const profiles = await tables.rows<Pick<FileRow, 'file_id' | 'total_pages'>>(
    `SELECT file_id, total_pages FROM pdf_profile WHERE file_id IN (${marksFor(ids)})`,
    ids,
  );
  return new Map(profiles.map(({ file_id, total_pages }) => [file_id, total_pages]));
}

export async function documentDetail(tables: Tables, id: string): Promise<DocumentDetail> {
  const [source, counts, document, pages, headings] = await Promise.all([
    tables.first<SourceRow & { content_sha256: string | null; processing_attempts: number }>(
      `SELECT ${FILE_COLUMNS}, content_sha256, processing_attempts FROM pdf_source WHERE file_id = ?`,
      [id],
    ),
    pageCounts(tables, [id]),
    tables.first<{ title: string | null }>('SELECT title FROM pdf_documents WHERE file_id = ?', [id]),
    tables.rows<PageRow>(
      `SELECT page_number, extraction_method, extraction_status, extraction_confidence, error_message, routing_reason,
              claude_model, cost_usd
       FROM pdf_ocr_results WHERE file_id = ? ORDER BY page_number`,
      [id],
    ),
    tables.rows<DocumentDetail['headings'][number]>(
      `SELECT paragraph_number, page_number, heading_level, substr(value, 1, 100) AS value
       FROM pdf_sections WHERE file_id = ? AND kind = 'heading' ORDER BY paragraph_number`,
      [id],
    ),
  ]);
  if (!source) throw new Refusal(404, 'This lake has no file with that id.');
  const { content_sha256, ...file } = source;
  return {
    ...file,
    image_id: isTextFile(file.file_name) || isStructuredName(file.file_name) ? null : content_sha256,
    total_pages: counts.get(id) ?? null,
    title: document?.title ?? null,
    pages,
    headings,
  };
}
