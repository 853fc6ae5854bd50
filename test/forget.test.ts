import { cpSync, globSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { sha256 } from '@pagelake/storage';
import { describe, expect, it, onTestFinished } from 'vitest';
import { INPUTS, PAID_TEXT, unpack } from './compatibility/scene.ts';
import { pagelake } from './harness/cli.ts';
import { rowsIn } from './harness/rows.ts';
import { tracesOf } from './harness/traces.ts';
import { scannedPdf, textPdf } from './pdf-fixtures/pdfs.ts';
import { startClaudeMock } from './support/claude-mock.ts';
import { folderWith, scratch } from './support/scratch.ts';

const WORD = 'Quillfeather';

const COPIER = `export class Copier {
  tables = [{ name: 'copies', columns: [{ name: 'copy', type: 'string' }] }];
  process(rows, context) { context.write('copies', rows.slice(0, 3).map((row) => ({ copy: row.value }))); return rows; }
}`;

/** A project folder, and a Claude that reads the word on every scan. */
async function project(files) {
  const mock = await startClaudeMock({ script: () => ({ text: `A scanned note about ${WORD}.` }) });
  onTestFinished(() => mock.close());
  const cwd = folderWith(files);
  const out = join(cwd, 'lake');
  async function cli(...args: string[]) {
    const result = await pagelake(args, { cwd, env: { ...mock.env, PAGELAKE_ENGINE: 'claude' } });
    expect(result, args.join(' ')).toMatchObject({ code: 0 });
    return result.stdout;
  }
  const names = async () => (await rowsIn(out, 'pdf_source')).map((row) => row.file_name).sort();
  return { cwd, out, mock, cli, names };
}

const placesOf = (paths: string[]) => [
  ...new Set(paths.map((path) => /^(tables\/\w+|blobs\/v1\/\w+|\w+)/.exec(path)[0])),
];

describe('forget', () => {
  it('and maintain leave a word of the documents in no file, and nothing brings them back unasked', async () => {
    const { cwd, out, mock, cli, names } = await project({
      'pagelake.yaml': '{ store_file_content: true, process_df: { phase_2: [{ class: copier.Copier }] } }',
      'processors/copier.js': COPIER,
      'in/kept.pdf': await textPdf([['This paragraph is about Marigold and stays.']]),
      'in/private/letter.pdf': await textPdf([[`${WORD} wrote this letter.`], ['Second page.'], ['Third page.']]),
      'in/private/scan.pdf': await scannedPdf([['A scanned note.']]),
      // Too large for an event, so that its body goes to the blob store.
      'in/private/long.txt': `${WORD} begins a long text.\n\n${`${'Many words follow. '.repeat(500)}\n\n`.repeat(100)}`,
    });
    const run = (...flags: string[]) =>
      cli('run', 'in', '--include', '*', '--trim-to-pages', '2', '--config', 'pagelake.yaml', '--json', ...flags);
    await run();
    // An open connection, as the console holds, keeps the write-ahead log on the disk.
    using reader = new DatabaseSync(join(out, 'checkpoints/log.db'));
    reader.exec('SELECT count(*) FROM events');
    writeFileSync(join(cwd, 'in/private/letter.pdf'), await textPdf([[`${WORD} wrote again.`], ['Two.'], ['Three.']]));
    await run();
    const before = await tracesOf(WORD, out);
    expect(before).toEqual(expect.arrayContaining(['checkpoints/log.db', 'checkpoints/log.db-wal']));
    expect(placesOf(before)).toEqual(
      expect.arrayContaining([
        ...['blobs/v1/files', 'blobs/v1/payloads', 'cache', 'state', 'trimmed'],
        ...[
          'tables/copies',
          'tables/pdf_documents',
          'tables/pdf_ocr_results',
          'tables/pdf_sections',
          'tables/pdf_source',
        ],
      ]),
    );

    expect(await cli('forget', 'in/private', '--dry-run')).toMatch(/^Would forget 3 files/);
    expect(await names()).toHaveLength(4);
    expect(await cli('forget', 'in/private')).toMatch(/^Forgot 3 files.*Old versions of the tables/s);
    expect(placesOf(await tracesOf(WORD, out)).filter((place) => !place.startsWith('tables/'))).toEqual([]);
    expect(globSync('blobs/v1/images/*/*', { cwd: out })).toEqual([]);
    await cli('maintain', '--retention-hours', '0');
    expect(await tracesOf(WORD, out)).toEqual([]);

    await cli('replay', '--stage', 'profiler');
    utimesSync(join(cwd, 'in/private/scan.pdf'), new Date(), new Date());
    expect(JSON.parse(await run('--mode', 'reprocess_all')).files).toMatchObject({ completed: 1, forgotten: 3 });
    expect(await tracesOf(WORD, out)).toEqual([]);
    expect((await rowsIn(out, 'copies')).map((row) => row.copy)).toEqual([
      'This paragraph is about Marigold and stays.',
    ]);
    const audited = (await rowsIn(out, 'pdf_audit_log')).filter((row) => row.action === 'forget');
    expect(audited).toMatchObject([{ details: '{"files":3}', file_ids: { length: 3 } }]);

    writeFileSync(join(cwd, 'in/private/long.txt'), 'Its content has changed.');
    await cli('run', 'in/private/long.txt');
    await cli('run', '--file-id', 'in/private/scan.pdf');
    expect(await names()).toEqual(['kept.pdf', 'long.txt', 'scan.pdf']);
    expect(mock.calls).toBe(2);
  });

  it('keeps what another file shares until that file goes too, and holds against events that come late', async () => {
    const scan = await scannedPdf([['A scanned note.']]);
    const { cwd, out, mock, cli, names } = await project({ 'in/a.pdf': scan, 'in/b.pdf': scan });
    await cli('run', 'in');
    cpSync(join(out, 'checkpoints'), join(cwd, 'as-kafka-keeps-it'), { recursive: true });
    expect(await cli('forget', sha256(join(cwd, 'in/a.pdf')))).toMatch(/same content.*b\.pdf/);

    // With the original gone, b.pdf needs the stored copy, and the cached result.
    rmSync(join(cwd, 'in/b.pdf'));
    await cli('run', '--mode', 'reprocess_all');
    expect([await names(), mock.calls]).toEqual([['b.pdf'], 1]);

    await cli('forget', 'in/*.pdf');
    cpSync(join(cwd, 'as-kafka-keeps-it'), join(out, 'checkpoints'), { recursive: true });
    await cli('replay', '--stage', 'section-parser');
    expect(await names()).toEqual([]);
    await cli('maintain', '--retention-hours', '0');
    expect(await tracesOf(WORD, out)).toEqual([]);
  });

  it('erases a document that the release stored', async () => {
    const out = join(unpack(scratch()), 'finished');
    expect(placesOf(await tracesOf(PAID_TEXT, out))).toEqual(expect.arrayContaining(['cache', 'checkpoints', 'state']));
    const paid = (await rowsIn(out, 'pdf_ocr_results')).filter((row) => row.extracted_text === PAID_TEXT);
    expect(paid.map((row) => row.file_id)).toContain(sha256(join(INPUTS, 'finished/paid.pdf')));
    expect(await pagelake(['forget', ...paid.map((row) => row.file_id), '--out', out])).toMatchObject({ code: 0 });
    expect(await pagelake(['maintain', '--retention-hours', '0', '--out', out])).toMatchObject({ code: 0 });
    expect(await tracesOf(PAID_TEXT, out)).toEqual([]);
  });
});
