import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PDFDocument, PDFName } from 'pdf-lib';
import { expect, it } from 'vitest';
import { pagelake } from './harness/cli.ts';
import { rowsIn } from './harness/rows.ts';
import { textPdf } from './pdf-fixtures/pdfs.ts';
import { folderWith, scratch } from './support/scratch.ts';

const note = (words) => textPdf([[`This note is about ${words}.`]]);

async function holding(files, { portfolio = true } = {}) {
  const pdf = await PDFDocument.load(await note('the cover'));
  for (const [name, bytes] of Object.entries(files)) await pdf.attach(bytes, name);
  if (portfolio) pdf.catalog.set(PDFName.of('Collection'), pdf.context.obj({ Type: 'Collection' }));
  return pdf.save();
}

function lakeFor(files) {
  const [inbox, out] = [folderWith(files), scratch()];
  const cli = (...args) => pagelake([...args, '--out', out]);
  const run = async (...flags) => JSON.parse((await cli('run', inbox, '--json', ...flags)).stdout);
  const sources = () => rowsIn(out, 'pdf_source');
  const paths = async () => (await sources()).map((row) => row.relative_path).sort();
  const text = async () => (await rowsIn(out, 'pdf_sections')).map((row) => row.value).join(' ');
  return { inbox, cli, run, sources, paths, text };
}

it('gives the files of a portfolio their own rows, and replaces and prunes them with it', async () => {
  const inner = await holding({ 'deep.pdf': await note('wells') });
  const { inbox, run, sources, paths, text } = lakeFor({
    'case.pdf': await holding({ '../../offer.pdf': await note('slates'), 'inner.pdf': inner }),
    'plain.pdf': await holding({ 'extra.pdf': await note('extras') }, { portfolio: false }),
    'letter.docx': '',
    'backup.zip': '',
    '.DS_Store': '',
  });
  expect(await run()).toMatchObject({
    files: { completed: 5, unfinished: 0 },
    passed_over: [
      { type: 'docx', files: 1, format: 'office' },
      { type: 'zip', files: 1, format: null },
    ],
  });
  const family = ['case.pdf', 'case.pdf/inner.pdf', 'case.pdf/inner.pdf/deep.pdf', 'case.pdf/offer.pdf'];
  expect(await paths()).toEqual([...family, 'plain.pdf']);
  const byName = Object.fromEntries((await sources()).map((row) => [row.file_name, row]));
  expect(byName['deep.pdf'].parent_file_id).toBe(byName['inner.pdf'].file_id);
  expect(byName['case.pdf'].parent_file_id).toBeNull();

  writeFileSync(join(inbox, 'case.pdf'), await holding({ 'offer.pdf': await note('gutters') }));
  await run('--formats', 'pdf', '--mode', 'reprocess_all');
  expect(await paths()).toEqual(['case.pdf', 'case.pdf/offer.pdf', 'plain.pdf', 'plain.pdf/extra.pdf']);
  expect(await text()).toMatch('gutters');
  expect(await text()).not.toMatch(/slates|wells/);

  rmSync(join(inbox, 'case.pdf'));
  expect((await run('--prune')).files).toMatchObject({ pruned: 2, unchanged: 2 });
  expect(await paths()).toEqual(['plain.pdf', 'plain.pdf/extra.pdf']);
});

it('tries a failed attachment again by itself, and keeps a forgotten one out', async () => {
  const inner = await holding({ 'deep.pdf': await note('wells') });
  const { inbox, cli, run, paths, text } = lakeFor({ 'case.pdf': await holding({ 'inner.pdf': inner }) });
  const shallow = join(folderWith({ 'settings.yaml': 'max_attachment_depth: 1' }), 'settings.yaml');
  expect((await run('--config', shallow)).failures).toMatchObject([
    { error: expect.stringContaining('max_attachment_depth') },
  ]);
  expect((await run()).files).toMatchObject({ completed: 1, unchanged: 2 });
  expect(await text()).toMatch('wells');

  await cli('forget', join(inbox, 'case.pdf/inner.pdf'));
  await run('--mode', 'reprocess_all');
  expect(await paths()).toEqual(['case.pdf']);
});

it('redoes the attachments of an ordinary PDF with it, without the flag that first asked for them', async () => {
  const inner = await holding({ 'deep.pdf': await note('ann@example.org') }, { portfolio: false });
  const { run, paths, text } = lakeFor({ 'plain.pdf': await holding({ 'inner.pdf': inner }, { portfolio: false }) });
  await run('--formats', 'pdf');
  expect(await text()).toMatch('ann@example.org');
  const settings = JSON.stringify({ process_df: { phase_1: [{ class: 'pii.PiiFilter' }] } });
  await run('--mode', 'outdated', '--config', join(folderWith({ 'settings.json': settings }), 'settings.json'));
  expect(await paths()).toEqual(['plain.pdf', 'plain.pdf/inner.pdf', 'plain.pdf/inner.pdf/deep.pdf']);
  expect(await text()).not.toMatch('ann@example.org');
});
