import { settingsFrom } from '@pagelake/config';
import { FolderStore, sha256 } from '@pagelake/storage';
import { expect, it } from 'vitest';
import { folderWith, scratch } from '../../../test/support/scratch.ts';
import { Embedder, embedOnce, findModel } from '../src/index.ts';

it('computes a vector once, and again for another model or after its text was gone', async () => {
  const cache = new FolderStore(scratch());
  const asked = async (texts, fingerprint = 'one') => {
    const seen = [];
    const embed = async (texts) => (seen.push(...texts), texts.map((text) => Float32Array.of(text.length, 0.5)));
    const vectors = await embedOnce(texts, sha256('file'), { fingerprint, embed }, cache);
    expect(vectors.map((vector) => [...vector])).toEqual(texts.map((text) => [text.length, 0.5]));
    return seen;
  };
  expect(await asked(['a', 'bb', 'a'])).toEqual(['a', 'bb']);
  expect(await asked(['bb', 'ccc'])).toEqual(['ccc']);
  expect(await asked(['a', 'ccc'])).toEqual(['a']);
  expect(await asked(['a'], 'two')).toEqual(['a']);
});

it('says what is wrong with a folder', async () => {
  const folder = folderWith({ 'half/tokenizer.json': '{}' });
  const settings = settingsFrom({}, folder);
  await expect(findModel('./none', settings)).rejects.toThrow(/There is no folder/);
  await expect(findModel('half', settings)).rejects.toThrow(/must hold tokenizer.json/);
  const broken = folderWith({ 'tokenizer.json': '{}', 'tokenizer_config.json': '{}', 'model.onnx': 'no model' });
  await expect(Embedder.start(await findModel(broken, settings))).rejects.toMatchObject({ code: 'model_broken' });
});
