import { join } from 'node:path';
import { loadSettings } from '@pagelake/config';
import { FIRST_TABLES, LATER_TABLES, perFileTable } from '@pagelake/lake';
import { openDeltaLake } from '@pagelake/lake/delta-lake';
import { expect, it } from 'vitest';
import { inboxWith } from '../harness/inbox.ts';
import { folderWith } from '../support/scratch.ts';

// Release 0.1.0 let a processor take these names. pagelake has come to use them since.
const COLUMNS = [
  { name: 'links', type: 'string' },
  { name: 'section_path', type: 'string' },
  { name: 'Last_Page_Number', type: 'string' },
];
const TABLES = LATER_TABLES.map(({ name }) => ({ name, columns: [{ name: 'note', type: 'string', nullable: false }] }));
const PROCESSOR = `export class Own {
  columns = ${JSON.stringify(COLUMNS)};
  tables = ${JSON.stringify(TABLES)};
  process(rows, context) {
    for (const { name } of this.tables) context.write(name, [{ note: 'mine' }]);
    return rows.map((row) => ({ ...row, links: 'none', section_path: (row.section_path ?? '') + 'a/b', Last_Page_Number: 'iv' }));
  }
}`;
const NOTES =
  '# Depots\n\nThe [rules](https://example.org/rules) for pallets.\n\n| Depot | Pallets |\n| --- | --- |\n| North | 12 |\n';
const OWN_ROW = { links: 'none', section_path: 'a/b', Last_Page_Number: 'iv' };

function configs() {
  const phase_2 = [
    { class: 'splitter.DocSplitter' },
    { class: 'own.Own' },
    { class: 'pii.PiiFilter', params: { action: 'flag' } },
  ];
  const folder = folderWith({
    'processors/own.mjs': PROCESSOR,
    'own.yaml': JSON.stringify({ process_df: { phase_2 }, chunks: {} }),
    'plain.yaml': 'chunks: {}\nfigures: true',
  });
  return { own: join(folder, 'own.yaml'), plain: join(folder, 'plain.yaml') };
}

it('leaves the names to a processor in a new lake', async () => {
  const { run, rows } = inboxWith({ 'a.md': NOTES });
  expect((await run('--formats', 'all', '--config', configs().own)).code).toBe(0);
  expect(await rows('pdf_sections')).toMatchObject([OWN_ROW, OWN_ROW, OWN_ROW]);
  for (const { name } of TABLES) expect(await rows(name)).toMatchObject([{ note: 'mine' }]);
});

it('writes and reads a lake that has them, with the processor and without', async () => {
  const { root, out, put, cli, run, rows } = inboxWith({ 'a.md': NOTES });
  // The tables as the release creates them for this processor.
  const lake = await openDeltaLake(await loadSettings({ flags: { out: { value: out, flag: '--out' } }, env: {} }));
  const sections = FIRST_TABLES.find(({ name }) => name === 'pdf_sections');
  await lake.ensure({
    ...sections,
    columns: [...sections.columns, ...COLUMNS.map((column) => ({ ...column, nullable: true }))],
  });
  for (const { name, columns } of TABLES) await lake.ensure(perFileTable(name, columns));
  await lake.close();

  const { own, plain } = configs();
  expect((await run('--formats', 'all', '--config', own)).code).toBe(0);
  put('b.md', NOTES);
  expect(await run('--formats', 'all', '--config', plain)).toMatchObject({ code: 0, files: { completed: 1 } });
  const empty = { links: null, section_path: null, Last_Page_Number: null };
  expect(await rows('pdf_sections', 'attachment_name')).toMatchObject([OWN_ROW, OWN_ROW, OWN_ROW, empty, empty, empty]);
  for (const { name } of TABLES) expect(await rows(name)).toMatchObject([{ note: 'mine' }]);

  const [exported, found] = await Promise.all([
    cli('export', join(root, 'markdown')),
    cli('search', 'rules', '--match', 'ranked', '--page', '1'),
  ]);
  expect(exported).toMatchObject({ code: 0, stdout: expect.stringContaining('2') });
  expect(found).toMatchObject({ code: 0, stdout: expect.stringContaining('pallets') });
});
