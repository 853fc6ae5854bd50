import { array, boolean, int, long, nullable, oneOf, record, string, time, withDefault, type Infer } from './avro.ts';

export type FileStatus = 'pending' | 'processing' | 'completed' | 'partial' | 'failed';
export type OcrMode = 'auto' | 'hard' | 'always' | 'never';
type Formats = 'pdf' | 'image' | 'office' | 'html' | 'email' | 'text' | 'all';

/** One pass of one file through the pipeline. Every event about a file carries it. */
export const job = record('Job', {
  file_id: string,
  /** When the pass was submitted. It rises with each pass of a file, and a lower one never replaces a higher. */
  generation: time,
  run_id: string,
  attempt: int,
  path: string,
  name: string,
  relative_path: string,
  size: long,
  modified_at: time,
  etag: nullable(string),
  /** Null when the content could not be read. */
  sha256: nullable(string),
  couchdb: nullable(record('CouchOrigin', { doc_id: string, attachment_name: string, db_name: string, url: string })),
  /** What the submitter asked for. Where a field is null, each service's own setting applies. */
  options: record('JobOptions', {
    ocr: nullable(oneOf<OcrMode>()),
    max_pages: nullable(int),
    trim_to_pages: nullable(int),
    profile_only: boolean,
    bypass_cache: boolean,
    /** Keep the pages that the previous pass read well. */
    keep_good_pages: boolean,
    /** The content is not known to have changed, so the file's rows stay if this pass fails. */
    keep_rows: withDefault(boolean, false),
    /** The values of `--formats`, which choose among the attachments of an ordinary PDF. */
    formats: withDefault(array(oneOf<Formats>()), []),
  }),
  /** Of an attachment: the file that holds it. */
  parent_file_id: nullable(string),
  /** Of an attachment: how many attachments each file above it has, outermost first. */
  nesting: withDefault(array(int), []),
  /** The attachments that the profiler sent on their way in this pass. */
  attachment_ids: withDefault(array(string), []),
});

export type Job = Infer<typeof job>;
