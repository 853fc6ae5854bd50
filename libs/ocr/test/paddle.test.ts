import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { needs } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { fetchPaddleModels } from '../../../tools/peers/paddle-models.ts';
import { englishSpelling } from '../src/paddle/spelling.ts';
import { claudeWith, engineWith, pageOf, PROSE, scanOf, setEnv, textOf } from './pages.ts';

const model_location = await needs('PP-OCR', fetchPaddleModels);
const TINY = { engine: 'paddle', paddle_model: 'tiny', model_location };
const UPRIGHT = scanOf(PROSE);

it('stops before it starts when it has no model and no network', async () => {
  setEnv({ HF_HUB_OFFLINE: '1' });
  await expect(engineWith({ engine: 'paddle', model_location: scratch() })).rejects.toMatchObject({
    kind: 'usage',
    message: expect.stringContaining('pagelake models pull'),
  });
});

it.each([
  ['sehool,', 0.3, 'school,'],
  ['sehool', 0.001, 'sehool'],
  ['seat', 0.3, 'seat'],
  ['se2024', 0.3, 'se2024'],
])('spells %s, whose e is a c with probability %d, as %s', (read, confidence, wanted) => {
  const characters = [...read].map((text) =>
    text === 'e' ? { text, confidence: 1 - confidence, second: { text: 'c', confidence } } : { text, confidence: 1 },
  );
  expect(
    englishSpelling(characters)
      .map(({ text }) => text)
      .join(''),
  ).toBe(wanted);
});

describe.skipIf(!model_location)('PP-OCR', { timeout: 180_000 }, () => {
  it('reads a page with its box and confidence, and caches it for each model', async () => {
    const out = scratch();
    for (const paddle_model of ['tiny', 'small']) {
      const engine = await engineWith({ ...TINY, paddle_model, out });
      const reading = await engine.read(pageOf(UPRIGHT));
      expect(reading).toMatchObject({ status: 'success', method: 'paddle', reused: false });
      expect(reading.body.blocks).toMatchObject([{ kind: 'paragraph', text: PROSE.join(' ') }]);
      expect(reading.body.blocks[0].box[0]).toBeCloseTo(60 / 1100, 2);
      expect(reading.body.blocks[0].size).toBeCloseTo(10.8, -0.3);
      expect(reading.confidence).toBeGreaterThan(0.9);
      const copy = pageOf(UPRIGHT, { file_id: 'copy' }, { loadImage: () => Promise.reject(new Error('not cached')) });
      expect(await engine.read(copy)).toEqual({ ...reading, reused: true });
    }
  });

  it('reads turned, tilted, very long and empty pages, and fails what is no image', async () => {
    const engine = await engineWith(TINY);
    const read = async (image) => textOf(await engine.read(pageOf(image)));
    const capitals = scanOf(PROSE.map((line) => line.slice(0, 45).toUpperCase()));
    for (const degrees of [90, 180, 270, -7]) {
      const turn = (image) => sharp(image).rotate(degrees, { background: 'white' }).toBuffer();
      expect(await read(await turn(UPRIGHT)), `${degrees}°`).toContain(PROSE.slice(0, 2).join(' '));
      expect(await read(await turn(capitals)), `${degrees}°`).toContain('THE HARBOUR OFFICE');
    }
    const lines = Array.from({ length: 250 }, (_, index) => `Crate ${1000 + index}`);
    expect((await read(scanOf(lines, { width: 400, height: 10_200 }))).match(/Crate \d+/g)).toEqual(lines);
    expect(await engine.read(pageOf(scanOf([])))).toMatchObject({ status: 'success', confidence: null });
    expect(await engine.read(pageOf(Buffer.from('no image')))).toMatchObject({ status: 'failed', method: 'paddle' });
  });

  it('fails a page that overruns the time limit, naming the setting', async () => {
    const reading = await (await engineWith({ ...TINY, paddle_timeout_seconds: 0.01 })).read(pageOf(UPRIGHT));
    expect(reading).toMatchObject({ status: 'failed', error: expect.stringContaining('paddle_timeout_seconds') });
  });

  it('halts, rather than fail every page, when a model file is damaged', async () => {
    const copy = scratch();
    cpSync(model_location, copy, { recursive: true, filter: (path) => !path.includes('_small_') });
    writeFileSync(join(copy, 'PaddlePaddle/PP-OCRv6_tiny_det_onnx/inference.onnx'), 'damaged');
    const engine = await engineWith({ ...TINY, model_location: copy });
    await expect(engine.read(pageOf(UPRIGHT))).rejects.toMatchObject({ kind: 'halt', code: 'paddle_broken' });
  });

  it("is the cascade's first step on request", async () => {
    const settings = { ...TINY, engine: 'claude', local_engine: 'paddle', cascade_confidence: 0.85 };
    const { engine } = await claudeWith(undefined, settings);
    expect(await engine.read(pageOf(UPRIGHT))).toMatchObject({ method: 'paddle' });
    expect(await engine.read(pageOf(scanOf([])))).toMatchObject({ method: 'claude', note: 'PP-OCR read nothing' });
  });
});
