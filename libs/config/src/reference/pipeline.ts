import type { Topic } from './topic.ts';

export const PIPELINE_TOPICS: Topic[] = [
  {
    title: 'Input',
    introduction: 'See [Inputs](cli.md#inputs) and [Modes](cli.md#modes).',
    keys: {
      source_volume_path: 'The input to use when the command line names none.',
      formats:
        'The [formats](formats.md) to take from folders: `pdf`, `image`, `office`, `html`, `email`, `text` or `all`. By default, pagelake takes PDF, TIFF, JPEG and PNG files.',
      include: 'Glob patterns, such as `*.txt`. Only the files that match one are taken from folders.',
      processing_mode: 'Which files a run processes.',
      specific_file_ids: 'The ids or paths of the files to process in the mode `reprocess_specific`.',
      prune: 'Also removes the rows of files that are [no longer in the input](cli.md#pruning).',
      max_docs_per_run:
        'The most files that one `run` processes. By default this is 100 when the run uses Claude, and there is no limit otherwise or with `--watch`.',
      max_pages_per_pdf: 'Reads only this many pages from the start of each file. By default, all pages are read.',
      max_file_size_mb: 'A larger file fails. A file is held in memory while it is copied to the blob store.',
      profile_only: 'Only counts the pages of each file, and leaves the files `pending`.',
      profile_mode:
        'With `profile_and_trim`, pagelake stores a copy of the first `trim_to_pages` pages of each PDF, and reads only those.',
      trim_to_pages: 'How many pages a trimmed copy keeps. The flag also sets `profile_mode` to `profile_and_trim`.',
    },
  },
  {
    title: 'Locations',
    introduction:
      'A table location is a folder or an `s3://` URI. With the [warehouse sink](databricks.md#the-warehouse-sink), it is a table name.',
    keys: {
      out: 'Where the lake is: a folder, `s3://…` or `/Volumes/…`.',
      checkpoint_location:
        'The folder of the [local log](kafka.md#the-local-log), which must be on a local disk. By default it is `<out>/checkpoints`, or a folder under `./.pagelake` when `out` is remote.',
      blob_location:
        'The blob store, which holds copies of the input files and page images. By default it is `<out>/blobs`.',
      trim_location:
        'Where trimmed copies go. By default they go to `dest_volume` if it is set, or to `<out>/trimmed`.',
      source_table_path: 'The location of `pdf_source`. By default it is under `<out>/tables`.',
      target_table_path: 'The location of `pdf_ocr_results`. By default it is under `<out>/tables`.',
      state_table_path: 'The location of `pdf_processing_state`. By default it is under `<out>/tables`.',
      dest_metadata_table: 'The location of `pdf_profile`. By default it is under `<out>/tables`.',
    },
  },
  {
    title: 'Tables',
    introduction: 'See [Tables](tables.md).',
    keys: {
      store_file_content: 'Also stores each file itself in the column `pdf_source.file_content`.',
      commit_interval_seconds: 'How long delta-sink collects results before it commits them.',
      change_data_feed: 'Turns on the [change data feed](tables.md#following-a-table) of every table.',
      vacuum_retention_hours: 'How long `pagelake maintain` keeps data files and blobs that are no longer in use.',
      query_cache_mb: 'The disk space for the parts of S3 tables that [queries](tables.md#sql) have downloaded.',
    },
  },
  {
    title: 'Watching, retries and timeouts',
    keys: {
      trigger_interval_seconds: 'How long a [watcher](cli.md#watching) waits between two scans of the input.',
      max_files_per_trigger:
        'The most files that a watcher submits in each `trigger_interval_seconds`. By default there is no limit.',
      settle_seconds: 'How long the size and time of a watched file must stay the same before pagelake takes it.',
      batch_size: 'How many files file-discovery, the profiler and section-parser each work on at the same time.',
      max_retries:
        'How many times pagelake tries an event or a call to a model, and how many attempts a file gets. The first try counts.',
      retry_delay_seconds:
        'The longest wait between retries. Waits start shorter and double each time (exponential backoff with jitter).',
      job_timeout_seconds: 'How long one stage may work on one event.',
    },
  },
  {
    title: 'Console, metrics and logs',
    introduction: 'See [The console](console.md) and [Monitoring](monitoring.md).',
    keys: {
      host: 'The address to listen on. On any address other than loopback, the console needs `console_token`.',
      port: 'The port to listen on. By default the console uses 8080, and a run or a service listens on none. With a port, they serve `/healthz`, `/readyz` and `/metrics`. With 0, any free port is used.',
      console_token: 'The token for signing in. Whoever has it can read every document and press every button.',
      console_allowed_hosts: 'The host names under which the console is reached, such as that of a reverse proxy.',
      log_level:
        'The lowest level that is logged. A service uses `info` by default. Other commands write JSON logs only when this is set.',
    },
  },
];
