import { extractedPage, type Job, type Message } from '@pagelake/events';

export function job(name: string): Job {
  return {
    file_id: name,
    generation: 1,
    run_id: 'run',
    attempt: 1,
    path: `/in/${name}.pdf`,
    name: `${name}.pdf`,
    relative_path: `${name}.pdf`,
    size: 1,
    modified_at: 1,
    etag: null,
    sha256: name,
    couchdb: null,
    parent_file_id: null,
    nesting: [],
    attachment_ids: [],
    options: {
      ocr: null,
      max_pages: null,
      trim_to_pages: null,
      profile_only: false,
      bypass_cache: false,
      keep_good_pages: false,
      keep_rows: false,
      formats: [],
    },
  };
}

/** Events of one file share a partition, and `attempt` tells them apart. */
export function discovered(name: string, attempt = 1): Message<'files.discovered'> {
  return { topic: 'files.discovered', event: { job: { ...job(name), attempt } } };
}

export function files(count: number, stem = 'file'): Message<'files.discovered'>[] {
  return Array.from({ length: count }, (_, index) => discovered(`${stem}-${index}`));
}

export function steps(count: number): Message<'files.discovered'>[] {
  return Array.from({ length: count }, (_, index) => discovered('one', index));
}

function place(name: string, page_number: number) {
  return { job: job(name), page_number, page_count: 1, total_pages: 1, label: null, reason: 'test', info: null };
}

export function rendered(name: string, page: number): Message<'pages.rendered'> {
  return { topic: 'pages.rendered', event: { ...place(name, page), image_key: `${page}`, dpi: 200, duration_ms: 1 } };
}

export function extracted(name: string, text: string): Message<'pages.extracted'> {
  const result = { status: 'success', method: 'none' } as const;
  return { topic: 'pages.extracted', event: extractedPage(place(name, 1), { ...result, body: { blocks: [], text } }) };
}

export function deadLetter(offset: number, value: Buffer, stage = 'profiler'): Message<'dead-letters'> {
  const origin = { stage, topic: 'files.discovered', partition: 0, offset, key: 'key', value };
  const about = { file_id: null, path: null, page_number: null };
  return { topic: 'dead-letters', event: { ...origin, ...about, cause: 'why', attempts: 1, failed_at: offset } };
}
