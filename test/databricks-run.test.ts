import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { WorkspaceMock } from '../libs/databricks-api/test/workspace-mock.ts';
import { ROOT } from '../tools/peers/cache.ts';
import { pagelake, query } from './harness/cli.ts';
import { scratch } from './support/scratch.ts';

const workspace = await WorkspaceMock.start();
Object.assign(process.env, workspace.env);
afterAll(() => workspace.stop());

const bytes = await readFile(join(ROOT, 'samples/paper.pdf'));
workspace.files.set('/Volumes/main/docs/inbox/2026/paper.pdf', { bytes, modifiedAt: Date.now() });

test('the source volume is read and trimmed into a destination volume that did not exist', async () => {
  const out = scratch();
  const names = {
    CATALOG: 'main',
    SOURCE_SCHEMA: 'docs',
    SOURCE_VOLUME: 'inbox',
    DEST_SCHEMA: 'docs',
    DEST_VOLUME: 'short',
  };
  const env = Object.fromEntries(Object.entries(names).map(([key, value]) => [`PAGELAKE_${key}`, value]));
  const { code, stderr } = await pagelake(['run', '--trim-to-pages', '1', '--out', out], { env });
  expect(code, stderr).toBe(0);
  const [profile] = await query(out, 'SELECT path, trimmed_path FROM pdf_profile');
  expect(profile).toEqual({
    path: '/Volumes/main/docs/inbox/2026/paper.pdf',
    trimmed_path: expect.stringMatching(/^\/Volumes\/main\/docs\/short\//),
  });
  expect(workspace.files.get(profile.trimmed_path)?.bytes.toString('latin1', 0, 5)).toBe('%PDF-');
});

test("the bundle's two jobs leave a file pending and then complete it, each on a new machine", async () => {
  const bundle = parse(await readFile(join(ROOT, 'deploy/databricks/databricks.yml'), 'utf8'));
  const given: Record<string, string> = {
    catalog: 'main',
    source_schema: 'docs',
    source_volume: 'inbox',
    warehouse_id: 'abc123',
    engine: 'tesseract',
  };
  const statusAfter = async (job: string) => {
    const { parameters } = bundle.resources.jobs[job].tasks[0].spark_python_task;
    const words: string[] = parameters
      .slice(1)
      .map((word: string) =>
        word.replace(/\$\{var\.(\w+)\}/g, (_, name) => given[name] ?? bundle.variables[name].default),
      );
    const command = words.indexOf('run');
    const variables = Object.fromEntries(words.slice(0, command).map((word) => word.split('=')));
    // The warehouse's part is checked on Spark, by `npm run test:databricks`.
    const env = { ...variables, PAGELAKE_SINK: 'delta' };
    const { code, stderr } = await pagelake(words.slice(command), { env, cwd: scratch() });
    expect([code, stderr]).toEqual([0, expect.not.stringContaining('PAGELAKE_')]);
    return query('/Volumes/main/pagelake/pagelake/lake', 'SELECT processing_status FROM pdf_source');
  };
  expect(await statusAfter('ingest')).toEqual([{ processing_status: 'pending' }]);
  expect(await statusAfter('ocr')).toEqual([{ processing_status: 'completed' }]);
});
