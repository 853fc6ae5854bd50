import { globSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { fetchEmbeddingModel } from '../tools/peers/embedding-model.ts';
import { PAID_TEXT, placeInputs, SETTINGS, unpack } from './compatibility/scene.ts';
import { pagelake } from './harness/cli.ts';
import { followRecipe, tutorialFolder } from './harness/recipes.ts';
import { rowsIn } from './harness/rows.ts';
import { tracesOf } from './harness/traces.ts';
import { textPdf } from './pdf-fixtures/pdfs.ts';
import { startClaudeMock } from './support/claude-mock.ts';
import { needs } from './support/needs.ts';
import { folderWith, scratch } from './support/scratch.ts';

// The tutorial runs in package.test.ts, the registry's recipe in kafka.test.ts, and the Spark job in tools/spark.
const models = await needs('the recipe for retrieval', fetchEmbeddingModel);

const processed = tutorialFolder();
await pagelake(['run', 'pdfs'], { cwd: processed });

async function claude(options?) {
  const mock = await startClaudeMock(options);
  onTestFinished(() => mock.close());
  return mock;
}

it('turns invoices into a table', async () => {
  const lines = ['Invoice from Fenwick Paper, for twelve bottles of ink.', 'Issued on 3 March 2026. Total due: 84.50'];
  const quoted = (quote, value) => [{ section: 1, quote, value }];
  const reply = {
    supplier: quoted('Invoice from Fenwick Paper', 'Fenwick Paper'),
    issued: quoted('Issued on 3 March 2026', '2026-03-03'),
    total: quoted('Total due: 84.50', 99),
  };
  const mock = await claude({ script: () => ({ text: JSON.stringify(reply) }) });
  const cwd = folderWith({ 'invoices/ink.pdf': await textPdf([lines]) });
  const [estimate, table, unverified] = await followRecipe(/invoices/, cwd, mock.env);
  expect(estimate).toContain('$');
  expect(table).toMatch(/Fenwick Paper +2026-03-03 +99/);
  expect(unverified).toMatch(/ink.pdf +total +99\n\(1 row\)/);
  expect(mock.calls).toBe(1);
});

// The next three go on with one lake, as a reader of the page would.
it.skipIf(!models)('retrieves a passage by its meaning', async () => {
  const [, lines] = await followRecipe(/RAG/, processed, { PAGELAKE_MODEL_LOCATION: models });
  const hits = lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(hits).toHaveLength(3);
  expect(hits.find((hit) => hit.file_name === 'scan.pdf')?.text).toContain('Dogs and bicycles');
});

it('turns the change data feed on', async () => {
  await followRecipe(/Spark/, processed);
  const log = join(processed, 'lake/tables/pdf_sections/_delta_log');
  const commits = globSync(join(log, '*.json')).map((path) => readFileSync(path, 'utf8'));
  expect(commits.join()).toContain('"delta.enableChangeDataFeed":"true"');
});

it('erases a document', async () => {
  const traces = () => tracesOf('slipway', join(processed, 'lake'));
  expect(await traces()).not.toEqual([]);
  await followRecipe(/Erase/, processed);
  expect(await traces()).toEqual([]);
});

it('upgrades a released lake, and pays for no page again', async () => {
  const cwd = unpack(scratch());
  placeInputs(cwd);
  renameSync(join(cwd, 'finished'), join(cwd, 'lake'));
  const mock = await claude();
  // The lake has a broken file, which the run reports by its exit status.
  await expect(followRecipe(/Upgrade/, cwd, { ...SETTINGS, ...mock.env })).rejects.toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/outdated[^]*5 completed/i),
  });
  const { stdout } = await pagelake(['status', '--json'], { cwd, env: SETTINGS });
  expect(JSON.parse(stdout).outdated).toBe(0);
  expect((await rowsIn(join(cwd, 'lake'), 'pdf_sections')).map((row) => row.value)).toContain(PAID_TEXT);
  // The release gave one page to Tesseract, so that one is new to Claude.
  expect(mock.calls).toBe(1);
});
