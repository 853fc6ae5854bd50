import { PDF_SOURCE } from '@pagelake/lake';
import type { Metadata } from '../content-api.ts';
import { Refusal } from '../http/reply.ts';
import { marksFor, type Tables } from './tables.ts';

/** Each is a parameter of one statement, and a warehouse takes 256. */
const MOST_RELATIVES = 250;
const RELATIVES = ['parent_file_id', 'attachment_ids'];

interface Source extends Pick<Metadata, 'modification_time'> {
  parent_file_id?: string | null;
  attachment_ids?: string[] | null;
}

export async function metadataOf(tables: Tables, id: string): Promise<Metadata> {
  const columns = ['modification_time', ...((await tables.has(PDF_SOURCE, RELATIVES)) ? RELATIVES : [])];
  const rowOf = <T>(table: string, names: string): Promise<T | undefined> =>
    tables.first<T>(`SELECT ${names} FROM ${table} WHERE file_id = ?`, [id]);
  const [source, document, profile] = await Promise.all([
    rowOf<Source>('pdf_source', columns.join()),
    rowOf<Pick<Metadata, 'authors' | 'abstract' | 'keywords'>>('pdf_documents', 'authors, abstract, keywords'),
    rowOf<Pick<Metadata, 'producer' | 'encrypted'>>('pdf_profile', 'producer, encrypted'),
  ]);
  if (!source) throw new Refusal(404, 'This lake has no file with that id.');
  const { modification_time, parent_file_id, attachment_ids } = source;
  const ids = [parent_file_id, ...(attachment_ids ?? [])].filter((other) => other != null).slice(0, MOST_RELATIVES);
  const sql = `SELECT file_id, file_name FROM pdf_source WHERE file_id IN (${marksFor(ids)}) ORDER BY file_name`;
  const relatives = ids.length > 0 ? await tables.rows<Metadata['attachments'][number]>(sql, ids) : [];
  return {
    ...(document ?? { authors: [], abstract: null, keywords: [] }),
    ...(profile ?? { producer: null, encrypted: false }),
    modification_time,
    parent: relatives.find(({ file_id }) => file_id === parent_file_id) ?? null,
    attachments: relatives.filter(({ file_id }) => file_id !== parent_file_id),
  };
}
