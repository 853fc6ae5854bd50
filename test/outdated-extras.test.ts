import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { pagelake } from './harness/cli.ts';
import { textPdf } from './pdf-fixtures/pdfs.ts';
import { startClaudeMock } from './support/claude-mock.ts';
import { folderWith, scratch } from './support/scratch.ts';

const schemaOf = (name) => JSON.stringify({ type: 'object', properties: { [name]: { type: 'string' } } });

it("counts extracted fields as outdated when the model or the schema's file changes", async () => {
  const mock = await startClaudeMock();
  onTestFinished(() => mock.close());
  const extractor = { class: 'extract.FieldExtractor', params: { table: 'bills', schema: 'bill.json' } };
  const folder = folderWith({
    'bill.pdf': await textPdf([['The bill is due in May.']]),
    'bill.json': schemaOf('due'),
    'settings.json': JSON.stringify({ process_df: { phase_2: [extractor] } }),
  });
  const flags = ['--json', '--out', scratch(), '--config', join(folder, 'settings.json')];
  const cli = async (args, env = {}) =>
    JSON.parse((await pagelake([...args, ...flags], { env: { ...mock.env, ...env } })).stdout);

  await cli(['run', folder]);
  expect((await cli(['status'])).outdated).toBe(0);
  writeFileSync(join(folder, 'bill.json'), schemaOf('payer'));
  const { outdated_by } = await cli(['status'], { PAGELAKE_CLAUDE_MODEL: 'claude-haiku-4-5' });
  expect(outdated_by).toEqual({ field_claude_model: 1, field_schemas: 1 });
});
