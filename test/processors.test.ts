import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PDFDocument } from 'pdf-lib';
import { expect, it } from 'vitest';
import { ROOT } from '../tools/peers/cache.ts';
import { pagelake, query } from './harness/cli.ts';
import { textPdf } from './pdf-fixtures/pdfs.ts';
import { scratch } from './support/scratch.ts';

const PAGE = readFileSync(join(ROOT, 'docs/processors.md'), 'utf8');
const example = (language: string) => new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, 's').exec(PAGE)![1]!;

function project(files: Record<string, string | Uint8Array>) {
  const cwd = scratch();
  for (const folder of ['processors', 'reports']) mkdirSync(join(cwd, folder));
  for (const [path, content] of Object.entries(files)) writeFileSync(join(cwd, path), content);
  return { cwd, out: join(cwd, 'lake') };
}

it("runs the docs' worked example on a lake that has rows already, and replays it without doubling", async () => {
  const { cwd, out } = project({
    'processors/years.ts': example('ts'),
    'pagelake.yaml': example('yaml'),
    'plain.yaml': '{}',
    'old.txt': 'The old mill closed its doors in 1961.',
    'reports/new.pdf': await textPdf([['Far too short.', '', 'The bridge was built in 1998 and mended in 2004.']]),
  });
  await pagelake(['run', 'old.txt', '--config', 'plain.yaml'], { cwd });
  const results = [];
  for (const line of example('sh').trim().split('\n')) {
    const [, ...args] = line.match(/"[^"]*"|\S+/g)!.map((word) => word.replaceAll('"', ''));
    results.push(await pagelake(args, { cwd }));
  }
  expect(results).toMatchObject([{ code: 0 }, { code: 0, stdout: expect.stringMatching(/1998.*2004/s) }]);
  expect(await query(out, 'SELECT attachment_name, paragraph_number, words FROM pdf_sections ORDER BY 1')).toEqual([
    { attachment_name: 'new.pdf', paragraph_number: 1, words: 10 },
    { attachment_name: 'old.txt', paragraph_number: 1, words: null },
  ]);

  await pagelake(['replay', '--stage', 'section-parser', '--config', 'pagelake.yaml'], { cwd });
  expect(await query(out, 'SELECT year FROM years ORDER BY 1')).toEqual([
    { year: 1961 },
    { year: 1998 },
    { year: 2004 },
  ]);
});

it('stops the start on a bad entry, and fails only the file on which a processor throws', async () => {
  const { cwd, out } = project({
    'processors/picky.js': `export class Picky {
      process(rows) { console.log('noise'); if (rows[0].value.includes('bad')) throw new Error('not this one'); return rows; }
    }`,
    'picky.yaml': 'process_df: { phase_2: [{ class: picky.Picky }] }',
    'absent.yaml': 'process_df: { phase_1: [{ class: absent.Absent }] }',
    'bad.txt': 'A bad paragraph.',
    'good.txt': 'A good paragraph.',
  });
  const run = (config: string) => pagelake(['run', 'bad.txt', 'good.txt', '--json', '--config', config], { cwd });
  expect(await run('absent.yaml')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('phase_1[0] (absent.Absent)'),
  });
  expect(await run('picky.yaml')).toMatchObject({ code: 3, stdout: expect.not.stringContaining('noise') });
  expect(await query(out, 'SELECT processing_status, last_error FROM pdf_source ORDER BY file_name')).toEqual([
    { processing_status: 'failed', last_error: expect.stringMatching(/picky\.Picky.*not this one/) },
    { processing_status: 'completed', last_error: null },
  ]);
});

it('leaves a value that phase 1 redacts in no table', async () => {
  const pdf = await PDFDocument.load(await textPdf([['Send the form to clerk@example.org before Friday.']]), {
    updateMetadata: false,
  });
  pdf.setTitle('A letter for clerk@example.org');
  pdf.setAuthor('clerk@example.org');
  pdf.setKeywords(['clerk@example.org']);
  pdf.setProducer('Printed by clerk@example.org');
  const { cwd, out } = project({
    'pii.yaml': 'process_df: { phase_1: [{ class: pii.PiiFilter }] }',
    'letter.pdf': await pdf.save(),
    'note.md': '# Ask clerk@example.org\n\nThe address clerk@example.org is read daily.\n',
  });
  expect(await pagelake(['run', 'letter.pdf', 'note.md', '--config', 'pii.yaml'], { cwd })).toMatchObject({ code: 0 });
  const tables = ['pdf_source', 'pdf_profile', 'pdf_ocr_results', 'pdf_documents', 'pdf_sections'];
  const rows = await query(out, tables.map((table) => `SELECT t::VARCHAR AS row FROM ${table} t`).join(' UNION ALL '));
  expect(JSON.stringify(rows)).toContain('Send the form to [EMAIL] before Friday.');
  expect(rows.filter(({ row }: { row: string }) => row.includes('clerk'))).toEqual([]);
});
