import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { VERSION } from '@pagelake/config';
import { expect, it, onTestFinished } from 'vitest';
import { unpack } from './compatibility/scene.ts';
import { pagelake } from './harness/cli.ts';
import { inboxWith } from './harness/inbox.ts';
import { rowsIn } from './harness/rows.ts';
import { scannedPdf, textPdf } from './pdf-fixtures/pdfs.ts';
import { startClaudeMock } from './support/claude-mock.ts';
import { scratch } from './support/scratch.ts';

it('records what made each file, and redoes just those that differ, from the page cache', async () => {
  const mock = await startClaudeMock();
  onTestFinished(() => mock.close());
  const { inbox, out, rows } = inboxWith({
    'long.pdf': await textPdf([['The first page of it.'], ['The second page of it.']]),
    'scan.pdf': await scannedPdf([['A scanned page.']]),
    'short.pdf': await textPdf([['The only page of it.']]),
  });
  const json = async (env, ...args) => {
    const { stdout } = await pagelake([...args, '--json', '--out', out], {
      env: { ...mock.env, PAGELAKE_ENGINE: 'claude', ...env },
    });
    return JSON.parse(stdout);
  };
  await json({}, 'run', inbox, '--max-pages', '1');
  const files = await rows('pdf_source', 'file_name');
  expect(files.map((file) => [file.pagelake_version, file.page_limit, JSON.parse(file.settings).engine])).toEqual([
    [VERSION, 1, undefined],
    [VERSION, null, 'claude'],
    [VERSION, null, undefined],
  ]);

  // No page of the other two went to OCR. The language is no part of Claude's cache key.
  const french = { PAGELAKE_LANG: 'fra' };
  expect(await json(french, 'status')).toMatchObject({
    outdated: 2,
    outdated_by: { lang: 1, page_limit: 1 },
    read_in_part: 1,
  });
  expect(await json(french, 'run', '--mode', 'outdated')).toMatchObject({
    files: { completed: 2, unchanged: 1 },
    pages: { total: 3, reused: 1 },
  });
  expect(mock.calls).toBe(1);

  // The record follows the rows, so it outlasts a pass that brings none.
  await json(french, 'run', '--mode', 'reprocess_all', '--profile-only');
  expect(await json(french, 'status')).toMatchObject({ files: { pending: 3 }, outdated: 0, read_in_part: 0 });
});

it("counts the release's rows as outdated, also after a replay that reads no page again", async () => {
  const out = join(unpack(scratch()), 'finished');
  const released = JSON.parse(readFileSync(`${out}.json`, 'utf8')).rows;
  const withRows = new Set(released.pdf_ocr_results.map((row) => row.file_id)).size;
  await pagelake(['replay', '--stage', 'section-parser', '--out', out]);
  expect((await rowsIn(out, 'pdf_source')).filter((file) => file.settings !== null).length).toBeGreaterThan(0);
  const { stdout } = await pagelake(['status', '--json', '--out', out]);
  expect(JSON.parse(stdout)).toMatchObject({ outdated: withRows, outdated_by: { version: withRows } });
});
