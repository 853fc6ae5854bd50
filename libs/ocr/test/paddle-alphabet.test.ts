import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { needs } from '../../../test/support/needs.ts';
import { fetchPaddleModels } from '../../../tools/peers/paddle-models.ts';
import { charactersIn } from '../src/paddle/alphabet.ts';

const folder = await needs('PP-OCR', fetchPaddleModels);

it.runIf(folder).each(['tiny', 'small'])('reads the alphabet of %s as a YAML parser does', async (model) => {
  const [path] = globSync(`*/*_${model}_rec_onnx/inference.yml`, { cwd: folder });
  const description = readFileSync(join(folder, path), 'utf8');
  const { PostProcess } = parse(description, { schema: 'failsafe' });
  expect(await charactersIn(description)).toEqual(PostProcess.character_dict);
});

it.each([
  ['Windows line ends', "PostProcess:\r\n  character_dict:\r\n  - a\r\n  - ''''\r\n  - '1'\r\n"],
  ['double quotes', 'PostProcess:\n  character_dict:\n  - a\n  - "\\x27"\n  - 1\n'],
  ['a list on one line', 'PostProcess:\n  character_dict: [a, "\'", 1]\n'],
  ['a key after the list', "PostProcess:\n  character_dict:\n  - a\n  - ''''\n  - 1\n  name: CTC\n"],
])('reads a description with %s', async (_, description) => {
  expect(await charactersIn(description)).toEqual(['a', "'", '1']);
});
