// What the server and the browser code say to each other. Fields are named after their columns; times are ISO strings.

export const FILE_STATUSES = ['completed', 'partial', 'failed', 'processing', 'pending'] as const;
export const PAGE_METHODS = ['text_layer', 'tesseract', 'paddle', 'claude', 'none'] as const;
export const PERIODS = ['hour', 'day', 'month'] as const;
export const SORT_KEYS = ['updated_at', 'file_name', 'file_size'] as const;

export type FileStatus = (typeof FILE_STATUSES)[number];
export type PageMethod = (typeof PAGE_METHODS)[number];
export type Period = (typeof PERIODS)[number];
export type SortKey = (typeof SORT_KEYS)[number];

export const PAGE_SIZE = 25;

export interface Paged<T> {
  total: number;
  items: T[];
}

export interface StageFlow {
  name: string;
  /** For discovery, which reads no topic, the files in the inbox. Null when no watcher is running. */
  lag: number | null;
  /** Events a second. Null until there have been two looks at the bus. */
  rate: number | null;
  /** The rate at each recent look, oldest first. */
  trend: number[];
  /** `stopped` has no worker. `stalled` has workers and events waiting, but has finished none for a while. */
  state: 'working' | 'idle' | 'stopped' | 'stalled';
}

export interface Pipeline {
  transport: 'kafka' | 'local';
  stages: StageFlow[];
  dead_letters: number;
}

export interface Overview {
  files: Partial<Record<FileStatus, number>>;
  pages: Partial<Record<PageMethod, number>>;
  flawed_pages: number;
  sections: number;
  input_tokens: number;
  output_tokens: number;
  cost_usd: number;
  /** Model pages whose price is unknown, which the cost leaves out. */
  unpriced_pages: number;
  last_activity: string | null;
}

/** By the minute for the last hour, else by the hour. */
export interface Activity {
  files: { time: string; status: FileStatus; count: number }[];
  pages: { time: string; method: PageMethod; count: number; cost_usd: number }[];
}

export interface FileRow {
  file_id: string;
  file_name: string;
  file_path: string;
  file_size: number;
  processing_status: FileStatus;
  last_error: string | null;
  updated_at: string;
  total_pages: number | null;
}

export interface PageRow {
  page_number: number;
  extraction_method: PageMethod;
  extraction_status: 'success' | 'partial' | 'failed';
  extraction_confidence: number | null;
  error_message: string | null;
  routing_reason: string | null;
  claude_model: string | null;
  cost_usd: number | null;
}

export interface SectionRow {
  paragraph_number: number;
  page_number: number;
  empirical_page_number: string | null;
  kind: string;
  value: string;
  bbox: [left: number, top: number, right: number, bottom: number] | null;
}

export interface DocumentDetail extends FileRow {
  /** Names the page images. Null for a text file, and for a file that could not be read. */
  image_id: string | null;
  processing_attempts: number;
  title: string | null;
  pages: PageRow[];
  headings: { paragraph_number: number; page_number: number; heading_level: number | null; value: string }[];
}

export interface PageDetail {
  page_number: number;
  extracted_text: string | null;
  sections: SectionRow[];
}

export interface SearchHit {
  file_id: string;
  attachment_name: string;
  page_number: number;
  paragraph_number: number;
  section_name: string | null;
  excerpt: string;
}

export interface Mishap {
  file_id: string | null;
  name: string;
  note: string;
  message: string;
  time: string;
}

export interface Cause {
  id: string;
  /** The latest of the messages, which may differ in paths and numbers. */
  message: string;
  count: number;
  latest: Mishap[];
}

export interface Errors {
  files: Paged<Cause>;
  /** Null when the bus cannot be reached. */
  dead_letters: Paged<Cause> | null;
}

export interface RunRow {
  run_id: string;
  run_timestamp: string;
  processing_mode: string;
  files_processed: number;
  files_succeeded: number;
  files_failed: number;
  total_pages_processed: number;
  processing_duration_seconds: number;
  cost_usd: number | null;
  configuration: string;
}

export interface AuditRow {
  audit_id: string;
  event_timestamp: string;
  actor: string;
  action: string;
  details: string;
  file_count: number;
  /** Set when the action was about one file. */
  file_id: string | null;
}

export type ActionRequest =
  | { action: 'retry' | 'reprocess'; file_id: string }
  | { action: 'retry' | 'reprocess'; cause: string }
  | { action: 'forget'; file_id: string }
  | { action: 'retry_dead_letters'; cause?: string };

export interface SessionState {
  /** The browser holds a cookie that it can sign out of. */
  has_session: boolean;
}

/** The answer to an action, and the body of every refusal. */
export interface Notice {
  message: string;
}
