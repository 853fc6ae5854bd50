import {
  array,
  boolean,
  bytes,
  double,
  int,
  long,
  nullable,
  oneOf,
  record,
  string,
  time,
  withDefault,
  type Infer,
} from './avro.ts';
import { job, type FileStatus } from './job.ts';
import { recipe } from './recipe.ts';

export const fileDiscovered = record('FileDiscovered', { job });

/** A range of pages to read. A large file yields many, so that it spreads over all renderers. */
export const fileProfiled = record('FileProfiled', {
  job,
  /** The file, or its trimmed copy. */
  blob_key: string,
  pages: array(int),
  page_count: int,
  total_pages: int,
});

const profile = record('Profile', {
  total_pages: nullable(int),
  trimmed_path: nullable(string),
  pages_after_trim: nullable(int),
  error: nullable(string),
  encrypted: boolean,
  producer: nullable(string),
});

/** A change of status that brings no pages or sections. */
export const fileStatus = record('FileStatus', {
  job,
  status: oneOf<FileStatus>(),
  error: nullable(string),
  /** Orders the results of one generation: see rank.ts. */
  updated_at: time,
  profile: nullable(profile),
  error_code: nullable(string),
});

const tally = record('Tally', {
  text_layer: int,
  tesseract: int,
  claude: int,
  none: int,
  /** OCR pages that cost nothing, being cached or kept. Tokens and cost leave them out. */
  reused: int,
  input_tokens: long,
  output_tokens: long,
  /** Null when a model's price is unknown. */
  cost_usd: nullable(double),
  paddle: withDefault(int, 0),
  /** Pages that a local engine read with a low confidence. */
  low_confidence: withDefault(int, 0),
});

const tableRows = record('TableRows', {
  table: string,
  /** JSON: the columns that processors declared. For a processor's own table, all of its columns. */
  columns: string,
  /** Zstandard chunks, each a JSON array of objects. Processors add columns, so no fixed record could hold them. */
  rows: array(bytes),
});

/** All rows of one file. They replace its earlier rows in every table. A file that could not be parsed has no body. */
export const documentParsed = record('DocumentParsed', {
  job,
  status: oneOf<FileStatus>(),
  error: nullable(string),
  updated_at: time,
  tally,
  body: nullable(record('DocumentBody', { tables: array(tableRows) })),
  body_key: nullable(string),
  error_code: nullable(string),
  recipe,
  /** The number of pages that were read, where a limit left others unread. */
  page_limit: nullable(int),
});

/** A file has reached a resting status, and its rows can be read. */
export const fileStored = record('FileStored', {
  job,
  status: oneOf<FileStatus>(),
  error: nullable(string),
  tally: nullable(tally),
});

export type FileDiscovered = Infer<typeof fileDiscovered>;
export type FileProfiled = Infer<typeof fileProfiled>;
export type FileStatusChange = Infer<typeof fileStatus>;
export type Profile = Infer<typeof profile>;
export type Tally = Infer<typeof tally>;
export type TableRows = Infer<typeof tableRows>;
export type DocumentParsed = Infer<typeof documentParsed>;
export type FileStored = Infer<typeof fileStored>;
