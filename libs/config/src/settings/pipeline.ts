import { amount, choice, codePage, count, list, location, seconds, text, toggle } from '../kinds.ts';

export const pipelineSettings = {
  out: location().default('./lake'),
  source_volume_path: location().optional(),
  include: list().default([]),
  checkpoint_location: location().optional(),
  blob_location: location().optional(),
  source_table_path: location().optional(),
  target_table_path: location().optional(),
  state_table_path: location().optional(),
  dest_metadata_table: location().optional(),

  profile_only: toggle().default(false),
  profile_mode: choice('profile', 'profile_and_trim').default('profile'),
  trim_to_pages: count().default(10),
  trim_location: location().optional(),
  max_files_per_trigger: count().default(100),
  trigger_interval_seconds: seconds(0.01).default(10),
  settle_seconds: seconds().default(2),

  processing_mode: choice('incremental', 'reprocess_all', 'reprocess_specific', 'outdated').default('incremental'),
  specific_file_ids: list().default([]),
  prune: toggle().default(false),
  max_docs_per_run: count().optional(),
  max_pages_per_pdf: count().optional(),
  max_file_size_mb: amount(0.001).default(1024),
  batch_size: count().default(10),
  max_retries: count().default(3),
  retry_delay_seconds: seconds().default(60),
  job_timeout_seconds: seconds(0.1).default(3600),

  ocr: choice('auto', 'always', 'never').default('auto'),
  password: text().optional(),
  text_encoding: codePage().optional(),
  min_paragraph_length: count(0).optional(),
  store_file_content: toggle().default(false),
  commit_interval_seconds: seconds().default(2),

  host: text().default('127.0.0.1'),
  port: count(0).optional(),
  log_level: choice('debug', 'info', 'warn', 'error', 'silent').optional(),
};
