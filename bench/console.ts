// How quickly the console answers on a large lake. Usage: node bench/console.ts [FILES]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { settingsFrom } from '@pagelake/config';
import { BUILT_IN_TABLES, type Row } from '@pagelake/lake';
import { openDeltaLake } from '@pagelake/lake/delta-lake';
import { sha256 } from '@pagelake/storage';
import { ROOT } from '../tools/peers/cache.ts';
import { freshFolder } from './speed/measure.ts';

const FILES = Number(process.argv[2] ?? 100_000);
const PAGES_PER_FILE = 10;
const FILES_PER_COMMIT = 500;
const ROUNDS = 7;
const TARGET_MS = 1000;
const MONTH_MS = 29 * 86_400_000;
const NOW = Date.now();

/** A file of ten pages, each with one section. Every fiftieth has failed. */
function rowsOf(file: number): Record<string, Row[]> {
  const file_name = `report-${file}.pdf`;
  const path = `/data/archive/box-${file % 300}/${file_name}`;
  const time = NOW - Math.round(MONTH_MS * (1 - file / FILES));
  const own = { file_id: sha256(file_name), ingestion_timestamp: time, updated_at: time };
  const failed = file % 50 === 0;
  const pages = Array.from({ length: failed ? 0 : PAGES_PER_FILE }, (_, at) => ({
    page_number: at + 1,
    text: `Page ${at + 1} of report ${file} records the depth and the clarity of lake ${(file * 31 + at) % 9973}.`,
  }));
  const source = { file_path: path, file_name, relative_path: file_name, file_size: (file * 7919) % 9_000_000 };
  const outcome = failed
    ? { processing_status: 'failed', last_error: `The file has ${file} pages, more than the limit.` }
    : { processing_status: 'completed' };
  const paid = { extraction_method: 'claude', input_tokens: 2000, output_tokens: 500, cost_usd: 0.0135 };
  return {
    pdf_source: [{ ...own, ...source, ...outcome, modification_time: time, processing_attempts: 1 }],
    pdf_profile: [
      { ...own, path, size_bytes: source.file_size, total_pages: PAGES_PER_FILE, trimmed: false, encrypted: false },
    ],
    pdf_ocr_results: pages.map(({ page_number, text }) => ({
      ...own,
      ...(file % 7 === 0 ? paid : { extraction_method: file % 5 === 0 ? 'tesseract' : 'text_layer' }),
      result_id: randomUUID(),
      page_number,
      total_pages: PAGES_PER_FILE,
      extracted_text: text,
      extraction_status: 'success',
      processing_timestamp: time,
      processing_duration_ms: 5,
    })),
    pdf_sections: pages.map(({ page_number, text }) => ({
      ...own,
      value: text,
      doc_id: own.file_id,
      attachment_name: file_name,
      page_number,
      paragraph_number: page_number,
      line_number: 2 * page_number,
      kind: 'paragraph',
    })),
  };
}

/** Commit by commit, as the sink would, and without `pagelake maintain`. */
async function fill(out: string): Promise<void> {
  const lake = await openDeltaLake(settingsFrom({ out }));
  for (const table of BUILT_IN_TABLES) await lake.ensure(table);
  for (let first = 0; first < FILES; first += FILES_PER_COMMIT) {
    const files = Array.from({ length: Math.min(FILES_PER_COMMIT, FILES - first) }, (_, at) => rowsOf(first + at));
    for (const table of Object.keys(files[0]!)) {
      await lake.replace(
        table,
        files.map((rows) => ({ key: String(rows.pdf_source![0]!.file_id), rows: rows[table]! })),
      );
    }
  }
  await lake.close();
}

const someFile = sha256(`report-${(FILES >> 1) + 1}.pdf`);

/** The requests that each view makes, and whether the target is for it. */
const VIEWS: [name: string, requests: string[], targeted: boolean][] = [
  ['overview', ['pipeline', 'overview', 'activity?period=month'], true],
  ['list', ['files'], true],
  ['list, last page by name', [`files?sort=file_name&page=${Math.ceil(FILES / 25)}`], true],
  ['list, filtered', ['files?name=box-12&status=completed'], true],
  ['errors', ['errors'], false],
  [
    'document',
    [`document?file_id=${someFile}`, `page?file_id=${someFile}&page=3`, `fields?file_id=${someFile}`],
    false,
  ],
  ['search for a phrase', ['passages?query=lake%20123&match=keyword'], false],
  ['ranked search', ['passages?query=lake%20123'], false],
];

/** Milliseconds for the requests, one after another. An empty answer is an error, so it cannot pass as a quick one. */
async function timeOf(url: string, requests: string[]): Promise<number> {
  const started = performance.now();
  for (const request of requests) {
    const response = await fetch(`${url}api/${request}`);
    const body = await response.text();
    if (!response.ok || /^\{("match":"\w+",("notes":\[\],)?)?"(total|files)":(0|\{\}|\[\])/.test(body))
      throw new Error(`${request} gave ${body}`);
  }
  return performance.now() - started;
}

const out = freshFolder();
await fill(out);
const command = [join(ROOT, 'apps/cli/src/main.ts'), 'console', '--out', out, '--port', '0'];
const server = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'inherit'] });
try {
  const url = /http:\S+/.exec(String(await once(server.stdout, 'data')))![0];
  console.log(`${FILES} files of ${PAGES_PER_FILE} pages; the first request, then the median of ${ROUNDS}`);
  for (const [name, requests, targeted] of VIEWS) {
    const first = await timeOf(url, requests);
    const times: number[] = [];
    while (times.length < ROUNDS) times.push(await timeOf(url, requests));
    const median = times.sort((a, b) => a - b)[ROUNDS >> 1]!;
    const met = Math.max(first, median) <= TARGET_MS;
    const verdict = targeted ? ` (aim ${TARGET_MS} ms: ${met ? 'met' : 'MISSED'})` : '';
    console.log(`${name}: ${first.toFixed(0)} ms, then ${median.toFixed(0)} ms${verdict}`);
    if (targeted && !met) process.exitCode = 1;
  }
} finally {
  server.kill();
}
