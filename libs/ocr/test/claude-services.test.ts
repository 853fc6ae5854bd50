import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { settingsFrom } from '@pagelake/config';
import { FolderStore, sha256 } from '@pagelake/storage';
import { ENDPOINT, USAGE, type Answer } from '../../../test/support/claude-mock.ts';
import { DEFAULT_PROMPT, INSTRUCTION } from '../src/claude/prompt.ts';
import { estimateCost } from '../src/index.ts';
import { claudeWith, pageOf, PROSE, scanOf, setEnv, sheet, sheets, textOf } from './pages.ts';

const PAGE = pageOf(sheet(1));

describe('Databricks', () => {
  it('is reached through Unity Gateway for a three-part name, at the price of the model', async () => {
    const { engine, mock } = await claudeWith(undefined, {}, 'gatewayEnv');
    mock.enforcesGateway = true;
    expect(await engine.read(PAGE)).toMatchObject({ model: 'system.ai.claude-sonnet-5-5', cost_usd: 0.009 });
    expect(mock.requests[0]?.route).toBe('gateway');
  });

  it('names the gateway when the old path is closed', async () => {
    const { engine, mock } = await claudeWith(undefined, {}, 'databricksEnv');
    mock.enforcesGateway = true;
    await expect(engine.read(PAGE)).rejects.toMatchObject({
      kind: 'halt',
      message: expect.stringContaining('system.ai.'),
    });
  });

  it("takes the path from the settings, and the workspace's id from its host", async () => {
    const { mock, reopen } = await claudeWith(undefined, {}, 'gatewayEnv');
    const elsewhere = await reopen({ claude_databricks_path: 'serving-endpoints/anthropic/' });
    await expect(elsewhere.read(PAGE)).rejects.toThrow(/answered 404.*model: system\.ai/);
    setEnv({ DATABRICKS_HOST: `${mock.url}/?o=42` });
    await (await reopen()).read(PAGE);
    expect(mock.requests[0]?.headers['x-databricks-org-id']).toBe('42');
  });

  it('gets no request of over 4 MB', async () => {
    const raw = { width: 1568, height: 1568, channels: 1 } as const;
    const noise = await sharp(randomBytes(1568 ** 2), { raw })
      .toColourspace('b-w')
      .png()
      .toBuffer();
    const heavy = Buffer.concat([noise, Buffer.alloc(3.3e6 - noise.length)]);
    const { engine } = await claudeWith(undefined, {}, 'gatewayEnv');
    expect((await engine.read(pageOf(heavy))).status).toBe('success');
  });
});

describe('a 400', () => {
  it('for a key without a workspace pauses the stage, until claude_workspace_id is set', async () => {
    const { engine, mock, reopen } = await claudeWith();
    mock.workspaceId = 'wrkspc_01';
    await expect(engine.read(PAGE)).rejects.toMatchObject({ kind: 'halt', code: 'claude_workspace_needed' });
    expect((await (await reopen({ claude_workspace_id: 'wrkspc_01' })).read(PAGE)).status).toBe('success');
  });

  it.each([1, 8])('of an unknown kind fails none of %i pages when every page gets it', async (count) => {
    const { engine } = await claudeWith(() => ({ status: 400, message: 'A new rule applies' }));
    const errors = await Promise.all(sheets(count).map((page) => engine.read(page).catch((error) => error)));
    const halt = { kind: 'halt', code: 'claude_requests_refused', message: expect.stringContaining('A new rule') };
    expect(errors).toMatchObject(Array(count).fill(halt));
  });

  it('of an unknown kind fails the page when a blank one is taken', async () => {
    const { engine, mock } = await claudeWith(({ imageNumber }) => (imageNumber === 1 ? { status: 400 } : {}));
    expect(await engine.read(PAGE)).toMatchObject({ status: 'failed', error_code: 'claude_page_refused' });
    expect(mock.requests.map(({ image }) => image.width)).toEqual([260, 64]);
  });
});

describe('a page that Claude declines', () => {
  const filtered = { status: 400, message: 'Output blocked by content filtering policy' };

  it.each<[Answer, RegExp, number]>([
    [filtered, /content filter/, 0],
    [{ ...filtered, midStream: true, text: '' }, /content filter/, 0.004],
    [{ text: '', stop_reason: 'refusal' }, /refused/, 0.009],
    [{ text: "I'm sorry, but I can't transcribe this image." }, /refused/, 0.009],
  ])('is read by the local engine, with the reason and what was paid: %o', async (answer, note, cost_usd) => {
    const { engine, mock } = await claudeWith(() => answer);
    const reading = await engine.read(pageOf(scanOf(PROSE.slice(0, 2), { height: 200 })));
    expect(reading).toMatchObject({
      status: 'success',
      method: 'tesseract',
      note: expect.stringMatching(note),
      cost_usd,
    });
    expect(textOf(reading)).toContain('harbour office');
    expect(mock.calls).toBe(1);
  });

  it('fails with both reasons when the local engine cannot start', async () => {
    const { engine } = await claudeWith(() => filtered, { lang: 'zzz' });
    expect(await engine.read(PAGE)).toMatchObject({ status: 'failed', error: expect.stringMatching(/filter.*zzz/s) });
  });
});

describe('a streamed reply', () => {
  it('may take longer than the time-out while it keeps coming', async () => {
    const text = 'A line of the page. '.repeat(9);
    const { engine } = await claudeWith(() => ({ text, dripMs: 100 }), { claude_timeout_seconds: 1, max_retries: 9 });
    expect(textOf(await engine.read(PAGE))).toBe(text.trim());
  });

  it('that breaks counts against max_cost', async () => {
    const { engine, mock } = await claudeWith(() => ({ fault: 'cut' }), { max_cost: 0.03, max_retries: 50 });
    await expect(engine.read(PAGE)).rejects.toMatchObject({ code: 'max_cost' });
    expect(mock.calls).toBe(2);
  });

  it('is not needed from a gateway that answers in one piece', async () => {
    const { engine } = await claudeWith(() => ({ whole: true }));
    expect(await engine.read(PAGE)).toMatchObject({ status: 'success', ...USAGE });
  });
});

describe('the defaults', () => {
  it.each([
    [{}, 8192, 'low'],
    [{ claude_max_tokens: 4096, claude_effort: 'high' }, 4096, 'high'],
    [{ claude_model: 'claude-haiku-4-5' }, 4096, undefined],
  ])('allow for a model that thinks: %o', async (values, room, effort) => {
    const { engine, mock } = await claudeWith(undefined, values);
    await engine.read(PAGE);
    expect(mock.requests.map(({ body }) => [body.max_tokens, body.output_config?.effort])).toEqual([[room, effort]]);
  });

  it('estimate more for more effort, and half for batches', () => {
    const cost = (values = {}) =>
      estimateCost(settingsFrom({ engine: 'claude', ...values }), [{ width: 612, height: 792 }]).costUsd!;
    expect(cost({ claude_effort: 'high' })).toBeCloseTo(cost() + 0.01, 6);
    expect(cost({ claude_batch: true })).toBeCloseTo(cost() / 2, 6);
  });

  it.each([
    ['env', 'claude-sonnet-5-5'],
    ['databricksEnv', ENDPOINT],
    ['gatewayEnv', ENDPOINT],
  ] as const)('find what release 0.1.0 paid for, cut-off replies too (%s)', async (way, model) => {
    const { engine, mock, out, reopen } = await claudeWith(undefined, {}, way);
    const [whole, long] = sheets(2);
    const stored = [
      [whole, 4096, 'Whole.', 'end_turn'],
      [long, 4096, 'Cut', 'max_tokens'],
      [long, 16384, 'Long.', 'end_turn'],
    ] as const;
    for (const [page, maxTokens, text, stopReason] of stored) {
      const parameters = { engine: 'claude', model, prompt: [DEFAULT_PROMPT, INSTRUCTION], maxEdge: 1568, maxTokens };
      const hash = sha256(JSON.stringify([page.imageKey, parameters]));
      const value = { text, stopReason, inputTokens: 1, outputTokens: 1, costUsd: 1 };
      const entry = { value, lasting: true, payer: { file_id: 'old', page_number: 1, generation: 0, run_id: 'old' } };
      await new FolderStore(`${out}/cache`).put(
        `v1/${hash.slice(0, 2)}/${hash}.json.gz`,
        gzipSync(JSON.stringify(entry)),
      );
    }
    for (const each of way === 'env' ? [engine, await reopen({ claude_batch: true })] : [engine]) {
      expect([textOf(await each.read(whole)), textOf(await each.read(long))]).toEqual(['Whole.', 'Long.']);
    }
    expect(mock.requests).toEqual([]);
    // The prompt is part of the key.
    expect(sha256(DEFAULT_PROMPT + INSTRUCTION).slice(0, 12)).toBe('461b473eb46b');
  });
});
