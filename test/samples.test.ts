import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { fetchDeltaRs, readWithDeltaRs } from '../tools/peers/delta-rs.ts';
import { query } from './harness/cli.ts';
import { inboxWith } from './harness/inbox.ts';
import { needs } from './support/needs.ts';
import { SAMPLES_FOLDER } from './pdf-fixtures/pdfs.ts';

const deltaRs = await needs('delta-rs on the samples', fetchDeltaRs);
const { cli, rows, out, root } = inboxWith();
let first;
beforeAll(async () => {
  first = await cli('run', SAMPLES_FOLDER);
});

it('sums up the run, with a query to try next', async () => {
  expect(first.code).toBe(0);
  expect(first.stdout).toMatch(/3 completed\n.*3 from the text layer, 1 by Tesseract/);
  const [, sql] = /pagelake query "(.+)"/.exec(first.stdout);
  expect((await cli('query', sql)).stdout).toContain('paper.pdf');
});

it('identifies a file by the hash of its path, and keeps its bytes', async () => {
  const [paper] = await rows('pdf_source', 'file_path').then((all) =>
    all.filter((row) => row.file_name === 'paper.pdf'),
  );
  const path = join(SAMPLES_FOLDER, 'paper.pdf');
  expect(paper).toMatchObject({ file_id: createHash('sha256').update(path).digest('hex'), processing_attempts: 1 });
  expect(readFileSync(paper.content_uri).equals(readFileSync(path))).toBe(true);
});

it('numbers sections without gaps, each with its true line and page', async () => {
  const sections = await rows('pdf_sections', 'paragraph_number');
  const documents = await rows('pdf_documents');
  expect(documents).toHaveLength(3);
  for (const { file_id, text } of documents) {
    const lines = text.split('\n');
    const own = sections.filter((section) => section.file_id === file_id);
    expect(own.map((section) => section.paragraph_number)).toEqual(own.map((_, index) => index + 1));
    for (const { value, line_number, page_number } of own) {
      expect(lines[line_number - 1]).toContain(/\w+/.exec(value)[0]);
      expect(lines.slice(0, line_number).findLast((line) => line.startsWith('--- PDF'))).toBe(
        `--- PDF Page ${page_number} ---`,
      );
    }
  }
  expect(new Set(sections.map(({ kind }) => kind))).toEqual(
    new Set(['heading', 'paragraph', 'list_item', 'table', 'caption']),
  );
});

it('searches, exports and reports', async () => {
  expect((await cli('search', 'LIFE jackets')).stdout).toMatch(/report\.pdf, page 1: .*life jackets/);
  expect((await cli('search', "%' OR 1=1 --")).stdout).toBe('');
  await cli('export', join(root, 'md'));
  expect(readdirSync(join(root, 'md')).sort()).toEqual(['paper.md', 'report.md', 'scan.md']);
  expect(readFileSync(join(root, 'md/paper.md'), 'utf8')).toMatch(/^#+ 1 Introduction$/m);
  expect(JSON.parse((await cli('status', '--json')).stdout)).toMatchObject({
    files: { completed: 3 },
    lag: { profiler: 0 },
  });
  const parquet = join(root, 'result.parquet');
  await cli('query', 'SELECT 1 AS n', '--format', 'parquet', '--output', parquet);
  expect(readFileSync(parquet).subarray(0, 4).toString()).toBe('PAR1');
});

const TYPES = {
  pdf_source: { file_size: 'long', file_content: 'binary?', modification_time: 'timestamp', last_error: 'string?' },
  pdf_profile: { size_bytes: 'long', total_pages: 'integer?', trimmed: 'boolean', encrypted: 'boolean' },
  pdf_ocr_results: { page_number: 'integer', extraction_confidence: 'double?', processing_duration_ms: 'long' },
  pdf_documents: { text: 'string', title: 'string?', authors: 'array<string>' },
  pdf_sections: { line_number: 'integer', empirical_page_number: 'string?', bbox: 'array<double>?' },
  pdf_processing_state: { run_timestamp: 'timestamp', processing_duration_seconds: 'double' },
  pdf_audit_log: { event_timestamp: 'timestamp', file_ids: 'array<string>' },
};

describe.skipIf(!deltaRs)('delta-rs', () => {
  it.each(Object.keys(TYPES))('reads %s with its types, and agrees with pagelake query', async (name) => {
    const [table, ours] = await Promise.all([
      readWithDeltaRs(join(out, 'tables', name)),
      query(out, `SELECT * FROM ${name}`),
    ]);
    const types = table.columns.map((column) => [column.name, column.type + (column.nullable ? '?' : '')]);
    expect(Object.fromEntries(types)).toMatchObject(TYPES[name]);
    expect(ours.length).toBeGreaterThan(0);
    expect(new Set(table.rows)).toEqual(new Set(ours));
  });
});
