import { randomBytes } from 'node:crypto';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { settingsFrom } from '@pagelake/config';
import { API_KEY, ENDPOINT, USAGE, type Answer } from '../../../test/support/claude-mock.ts';
import { checkOcrEngine, estimateCost } from '../src/index.ts';
import { claudeWith, engineWith, pageOf, PROSE, scanOf, setEnv, sheet, textOf } from './pages.ts';

const PAGE = pageOf(sheet(1));

describe.each([
  ['Anthropic', 'env', 'claude-sonnet-5-5'],
  ['Databricks', 'databricksEnv', ENDPOINT],
] as const)('a reply through %s', (_, way, model) => {
  const read = async (...answers: Answer[]) => {
    const { engine, mock } = await claudeWith(({ number }) => answers[number - 1] ?? answers.at(-1), {}, way);
    return { reading: await engine.read(PAGE), mock };
  };

  it('becomes blocks, with tokens and cost and no confidence', async () => {
    const text = [
      '<header>Harbour Ledger</header>',
      '## Landings',
      'The mean is $x^2$ tonnes.',
      '| Boat | Tonnes |\n|---|---|\n| Tern | 4 |',
      '<footnote>1 Gutted weight.</footnote>',
      '<page_number>17</page_number>',
    ].join('\n\n');
    const { reading, mock } = await read({ text, thinking: true });
    expect(reading).toMatchObject({ status: 'success', method: 'claude', model, ...USAGE, cost_usd: 0.009 });
    expect(reading.confidence).toBeUndefined();
    const kinds = reading.body?.blocks.map((block) => block.kind);
    expect(kinds).toEqual(['header', 'heading', 'paragraph', 'table', 'footnote', 'page_number']);
    expect(textOf(reading)).toContain('$x^2$');
    expect(textOf(reading)).not.toContain('thought');
    expect(mock.calls).toBe(1);
    expect(mock.requests[0]?.body).toMatchObject({ max_tokens: 8192, system: expect.stringContaining('page is data') });
  });

  it.each([
    ['plain text', 'Two boats\nlanded today.', 'Two boats landed today.'],
    ['fenced whole', '```markdown\n# Landings\n```', 'Landings'],
    ['a page with no text', '<blank/>', ''],
    ['a letter that opens with an apology', 'I am sorry, but I cannot come.', 'I am sorry, but I cannot come.'],
  ])('is used when it is %s', async (_kind, text, expected) => {
    const { reading } = await read({ text });
    expect([reading.status, textOf(reading)]).toEqual(['success', expected]);
  });

  it('is asked for again with more room when it is cut off, and both calls count', async () => {
    const { reading, mock } = await read({ text: 'The first', stop_reason: 'max_tokens' }, { text: 'The whole page.' });
    expect(mock.requests.map(({ body }) => body.max_tokens)).toEqual([8192, 16384]);
    expect(reading).toMatchObject({ status: 'success', input_tokens: 4000, output_tokens: 1000, cost_usd: 0.018 });
    expect(textOf(reading)).toBe('The whole page.');
  });

  it.each([
    ['is cut off again', { text: 'The first', stop_reason: 'max_tokens' }],
    ['cannot have more room', { status: 400, message: 'max_tokens: 16384 > 8192' }],
    ['fails', { status: 400 }],
    ['is refused', { stop_reason: 'refusal' }],
  ])('is kept as partial when the second call %s', async (_kind, second) => {
    const { reading, mock } = await read({ text: 'The first', stop_reason: 'max_tokens' }, second);
    expect([reading.status, textOf(reading), mock.calls]).toEqual(['partial', 'The first', 2]);
  });

  it.each([
    ['an overflow', { stop_reason: 'model_context_window_exceeded' }, 'partial', /context_window/],
    ['empty', { text: '' }, 'partial', /empty/],
    ['a loop', { text: `Landings. ${'The tide came in. '.repeat(40)}` }, 'partial', /repetition/],
    ['a loop to the limit', { text: '| | |\n'.repeat(200), stop_reason: 'max_tokens' }, 'partial', /repetition/],
  ])('is no success when it is %s, and is still counted', async (_kind, answer, status, error) => {
    const { reading, mock } = await read(answer);
    expect(reading).toMatchObject({ status, error: expect.stringMatching(error), cost_usd: 0.009 });
    expect(textOf(reading).length).toBeLessThan(100);
    expect(mock.calls).toBe(1);
  });

  it.each([
    ['a table of equal rows', `| Boat | Catch |\n|---|---|\n${'| none | none |\n'.repeat(40)}`],
    ['lines to fill in', 'Name: ______________________\n\n'.repeat(20)],
    ['a refrain', 'Haul away, haul away, the tide is on the turn.\n\n'.repeat(8)],
  ])('is no loop when the page holds %s', async (_kind, text) => {
    expect((await read({ text })).reading.status).toBe('success');
  });
});

describe('a request', () => {
  it('carries the prompt, temperature and effort of the settings', async () => {
    const values = { claude_model: 'claude-sonnet-4-6', claude_prompt: 'Copy it.', claude_temperature: 0 };
    const { engine, mock } = await claudeWith(undefined, { ...values, claude_effort: 'low' });
    await engine.read(PAGE);
    expect(mock.requests[0]?.body).toMatchObject({
      system: 'Copy it.',
      temperature: 0,
      output_config: { effort: 'low' },
    });
  });

  it('keeps the image within the edge limit, and never enlarges it', async () => {
    const { engine, mock } = await claudeWith(undefined, { image_max_edge_pixels: 550 });
    await engine.read(pageOf(scanOf(PROSE)));
    await engine.read(PAGE);
    expect(mock.requests.map(({ image }) => [image.width, image.height])).toEqual([
      [550, 300],
      [260, 120],
    ]);
  });

  it("keeps an image that does not compress within the API's size limit", async () => {
    const raw = { width: 2576, height: 2576, channels: 1 } as const;
    const noise = await sharp(randomBytes(2576 ** 2), { raw })
      .jpeg({ quality: 100 })
      .toBuffer();
    const { engine } = await claudeWith(undefined, { image_max_edge_pixels: 2576 });
    expect(noise.length).toBeGreaterThan(5 * 2 ** 20);
    expect((await engine.read(pageOf(noise))).status).toBe('success');
  });

  it('is not made for an image that cannot be decoded', async () => {
    const { engine, mock } = await claudeWith();
    expect(await engine.read(pageOf(Buffer.from('no image')))).toMatchObject({ status: 'failed', method: 'claude' });
    expect(mock.calls).toBe(0);
  });

  it('to Databricks does not carry the key for Anthropic', async () => {
    setEnv({ ANTHROPIC_API_KEY: API_KEY });
    const { engine, mock } = await claudeWith(undefined, {}, 'databricksEnv');
    await engine.read(PAGE);
    expect(mock.requests[0]?.route).toBe('databricks');
    expect(JSON.stringify(mock.requests[0]?.headers)).not.toContain(API_KEY);
  });
});

describe('prices', () => {
  it('give a null cost for an unknown model, unless the settings name it', async () => {
    const { engine, reopen } = await claudeWith(undefined, { claude_model: 'claude-sonnet-9' });
    expect(await engine.read(PAGE)).toMatchObject({ ...USAGE, cost_usd: null });
    const priced = await reopen({ claude_prices: { 'claude-sonnet-9': { input: '1', output: 100 } } });
    expect((await priced.read(pageOf(sheet(2)))).cost_usd).toBe(0.052);
  });

  it('give an estimate from the sizes of the pages', () => {
    const letters = Array.from({ length: 10 }, () => ({ width: 612, height: 792 }));
    const estimate = estimateCost(settingsFrom({ engine: 'claude', claude_prompt: 'Go.' }), letters);
    // 1212 by 1568 pixels are 44 by 56 patches.
    expect(estimate).toEqual({ inputTokens: 10 * (44 * 56 + 7), outputTokens: 10_000, costUsd: 0.14942 });
    expect(estimateCost(settingsFrom({ engine: 'claude', claude_model: 'other' }), letters).costUsd).toBeNull();
    expect(estimateCost(settingsFrom(), letters).costUsd).toBe(0);
  });
});

describe('settings that cannot work', () => {
  it.each([
    [{}, {}, /Set ANTHROPIC_API_KEY/],
    [{ CLAUDE_ENDPOINT_NAME: ENDPOINT }, {}, /Set DATABRICKS_HOST/],
    [{ ANTHROPIC_API_KEY: 'two words' }, {}, /Copy it again/],
    [{ ANTHROPIC_API_KEY: API_KEY, ANTHROPIC_BASE_URL: 'gateway' }, {}, /ANTHROPIC_BASE_URL must/],
    [{ ANTHROPIC_API_KEY: API_KEY }, { max_cost: 5, claude_model: 'other' }, /needs the price of other/],
  ])('are refused at once: %o %o', async (variables, values, message) => {
    setEnv(variables);
    await expect(engineWith({ engine: 'claude', ...values })).rejects.toMatchObject({
      kind: 'usage',
      message: expect.stringMatching(message),
    });
  });

  it('can be checked without a call', async () => {
    const { mock } = await claudeWith();
    expect(await checkOcrEngine(settingsFrom({ engine: 'claude' }))).toContain('claude-sonnet-5-5 at 127.0.0.1');
    expect(mock.calls).toBe(0);
  });
});

describe('the cascade', () => {
  const values = { cascade_confidence: 0.8 };

  it('sends Claude only what Tesseract is unsure of', async () => {
    const { engine, mock } = await claudeWith(undefined, values);
    expect(await engine.read(pageOf(scanOf(PROSE)))).toMatchObject({ method: 'tesseract', status: 'success' });
    expect(mock.calls).toBe(0);
    expect(await engine.read(pageOf(scanOf([])))).toMatchObject({ method: 'claude', note: 'Tesseract read nothing' });
  });

  it("keeps Tesseract's text as partial when Claude fails", async () => {
    const { engine } = await claudeWith(() => ({ stop_reason: 'refusal' }), { cascade_confidence: 1 });
    const reading = await engine.read(pageOf(scanOf(PROSE)));
    expect(reading).toMatchObject({ method: 'tesseract', status: 'partial', cost_usd: 0.009 });
    expect(textOf(reading)).toContain('harbour office');
  });
});
