import { resolve } from 'node:path';
import type { Lake, Row, TableDefinition } from '@pagelake/lake';

export const KINDS = ['paragraph', 'heading', 'list_item', 'table', 'caption', 'footnote'] as const;

export interface Filters {
  /** Each is a `file_id`, or a file's name or path or a folder's path, in which `*` stands for any characters. */
  files?: readonly string[];
  /** A chunk passes if it holds a section of one of these kinds. */
  kinds?: readonly string[];
  /** The first and the last page. */
  pages?: readonly [number, number];
}

/** A chunk, or a section of a file that has no chunks. */
export interface Hit {
  score: number;
  file_path: string;
  file_name: string;
  page_number: number;
  last_page_number: number;
  section_path: string[];
  kinds: string[];
  text: string;
  file_id: string;
  /** Null for a section. */
  chunk_id: string | null;
  first_paragraph: number;
  last_paragraph: number;
}

/** What ranking yields: a `place` is a chunk's or a section's number in its file. */
export interface Ranked {
  file_id: string;
  chunk: boolean;
  place: number;
  score: number;
}

export interface Sql {
  text: string;
  parameters: (string | number)[];
}

export async function rowsOf<T = Row>(lake: Lake, { text, parameters }: Sql): Promise<T[]> {
  return (await Array.fromAsync((await lake.query(text, parameters)).rows)) as T[];
}

const marks = (values: readonly unknown[]): string => values.map(() => '?').join(', ');

/** A condition on `pdf_source`: that a file is one of these. Letter case does not matter. */
export function namedFiles(files: readonly string[]): Sql {
  const like = "lower(file_path) LIKE ? ESCAPE '!'";
  const parameters = files.flatMap((file) => {
    const name = (file.startsWith('../') ? resolve(file) : file).toLowerCase().replaceAll(/^(\.\/)+|\/+$/g, '');
    const pattern = name.replaceAll(/[!%_]/g, '!$&').replaceAll(/\*+/g, '%');
    const tail = /^(\/|\w+:)/.test(name) ? pattern : `%/${pattern}`;
    return [file, tail, `${tail}/%`];
  });
  return { text: files.map(() => `file_id = ? OR ${like} OR ${like}`).join(' OR '), parameters };
}

/** The expression for a row's last page. The first release stored none. */
export function lastPageIn({ columns }: TableDefinition): string {
  return columns.some(({ name }) => name === 'last_page_number')
    ? 'coalesce(last_page_number, page_number)'
    : 'page_number';
}

/** The filters as a condition on `pdf_chunks` or `pdf_sections`. */
export function conditionOf(table: TableDefinition, { files, kinds, pages }: Filters): Sql {
  const parts: Sql[] = [];
  if (files?.length) {
    const { text, parameters } = namedFiles(files);
    parts.push({ text: `file_id IN (SELECT file_id FROM pdf_source WHERE ${text})`, parameters });
  }
  if (kinds?.length) {
    const test = table.name === 'pdf_chunks' ? 'array_contains(kinds, ?)' : 'kind = ?';
    parts.push({ text: `(${kinds.map(() => test).join(' OR ')})`, parameters: [...kinds] });
  }
  if (pages) parts.push({ text: `${lastPageIn(table)} >= ? AND page_number <= ?`, parameters: [...pages] });
  return {
    text: parts.map(({ text }) => text).join(' AND ') || 'true',
    parameters: parts.flatMap(({ parameters }) => parameters),
  };
}

/** Reads the text and the file of each ranked passage. One that was removed in the meantime is left out. */
export async function hitsOf(lake: Lake, ranked: readonly Ranked[], sections: TableDefinition): Promise<Hit[]> {
  if (ranked.length === 0) return [];
  const ids = [...new Set(ranked.map(({ file_id }) => file_id))];
  const inFiles = `file_id IN (${marks(ids)})`;
  const read = async (chunk: boolean, columns: string, table: string, number: string): Promise<[string, Row][]> => {
    const places = ranked.filter((passage) => passage.chunk === chunk).map(({ place }) => place);
    if (places.length === 0) return [];
    const text = `SELECT file_id, ${number} AS place, page_number, ${columns} FROM ${table}
      WHERE ${inFiles} AND contains(?, file_id) AND ${number} IN (${places.join()})`;
    // The list chooses the data files. DuckDB tests it only after reading all text, but `contains` before.
    const rows = await rowsOf<Row & Ranked>(lake, { text, parameters: [...ids, ids.join()] });
    return rows.map((row) => [keyOf({ ...row, chunk }), row]);
  };
  const newer = sections.columns.filter(({ name }) => name === 'section_path' || name === 'last_page_number');
  const sectionColumns = ['value AS text', 'kind', 'section_name', ...newer.map(({ name }) => name)].join(', ');
  const chunkColumns = 'text, kinds, section_path, last_page_number, chunk_id, first_paragraph, last_paragraph';
  const passages = new Map([
    ...(await read(true, chunkColumns, 'pdf_chunks', 'chunk_number')),
    ...(await read(false, sectionColumns, 'pdf_sections', 'paragraph_number')),
  ]);
  const text = `SELECT file_id, file_path, file_name FROM pdf_source WHERE ${inFiles}`;
  const files = new Map((await rowsOf(lake, { text, parameters: ids })).map((row) => [row.file_id, row]));

  return ranked.flatMap((passage) => {
    const [row, file] = [passages.get(keyOf(passage)), files.get(passage.file_id)];
    return row && file ? [hitOf(passage, row, file)] : [];
  });
}

export const keyOf = ({ file_id, chunk, place }: Ranked): string => `${file_id} ${chunk} ${place}`;

function hitOf({ score, file_id, place }: Ranked, row: Row, file: Row): Hit {
  return {
    score: Number(score.toPrecision(6)),
    file_path: String(file.file_path),
    file_name: String(file.file_name),
    page_number: Number(row.page_number),
    last_page_number: Number(row.last_page_number ?? row.page_number),
    section_path: (row.section_path ?? (row.section_name ? [row.section_name] : [])) as string[],
    kinds: (row.kinds ?? [row.kind]) as string[],
    text: String(row.text),
    file_id,
    chunk_id: (row.chunk_id ?? null) as string | null,
    first_paragraph: Number(row.first_paragraph ?? place),
    last_paragraph: Number(row.last_paragraph ?? place),
  };
}
