import { globSync, writeFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { diskFull } from '@pagelake/errors';
import { FolderStore } from '@pagelake/storage';
import { USAGE } from '../../../test/support/claude-mock.ts';
import { claudeWith, pageOf, sheet, textOf } from './pages.ts';

const IMAGE = sheet(1);
const PAGE = pageOf(IMAGE);
const LATER_PASS = pageOf(IMAGE, { generation: 2, run_id: 'later' });
const DUPLICATE = pageOf(IMAGE, { file_id: 'copy' });
const FREE = { input_tokens: 0, output_tokens: 0, cost_usd: 0, reused: true };

it('a page is paid for once, and its cost stays with the page that paid', async () => {
  const { engine, mock, reopen } = await claudeWith();
  const first = await engine.read(PAGE);
  const otherWorker = await reopen();
  expect(await otherWorker.read(PAGE)).toEqual(first);
  expect(await otherWorker.read(LATER_PASS)).toEqual({ ...first, reused: true });
  expect(await otherWorker.read(DUPLICATE)).toEqual({ ...first, ...FREE });
  expect(first).toMatchObject({ ...USAGE, reused: false });
  expect(mock.calls).toBe(1);
});

it('equal images in flight together share one call', async () => {
  const { engine, mock } = await claudeWith(() => ({ delayMs: 50 }));
  const readings = await Promise.all([1, 2, 3].map((pageNumber) => engine.read({ ...PAGE, pageNumber })));
  expect(readings.map((reading) => reading.cost_usd)).toEqual([0.009, 0, 0]);
  expect(mock.calls).toBe(1);
});

it.each([
  { claude_model: 'claude-opus-5-5' },
  { claude_prompt: 'Copy it.' },
  { claude_max_tokens: 999 },
  { claude_effort: 'low' },
  { image_max_edge_pixels: 200 },
  { cache: false },
])('a page is read again after %o', async (change) => {
  const { engine, mock, reopen } = await claudeWith();
  await engine.read(PAGE);
  expect(await (await reopen(change)).read(LATER_PASS)).toMatchObject({ reused: false });
  expect(mock.calls).toBe(2);
});

it("a job's bypass replaces the entry, and does not pay again for a redelivery", async () => {
  const { engine, mock } = await claudeWith(({ number }) => ({ text: `Reading ${number}` }));
  await engine.read(PAGE);
  const fresh = pageOf(IMAGE, { generation: 2, options: { ...PAGE.job.options, bypass_cache: true } });
  for (const page of [fresh, fresh, DUPLICATE]) expect(textOf(await engine.read(page))).toBe('Reading 2');
  expect(mock.calls).toBe(2);
});

it.each([{ text: '' }, { stop_reason: 'max_tokens' }])(
  'a poor reply is not bought twice in one run, and the next pass tries again: %o',
  async (answer) => {
    const { engine, mock } = await claudeWith(() => answer);
    await engine.read(PAGE);
    const calls = mock.calls;
    mock.script = undefined;
    for (const page of [PAGE, DUPLICATE]) expect((await engine.read(page)).status).not.toBe('success');
    expect((await engine.read(LATER_PASS)).status).toBe('success');
    expect(mock.calls).toBe(calls + 1);
  },
);

it('a call in flight at a stop is finished and kept', async () => {
  const stop = new AbortController();
  const { engine, mock } = await claudeWith(({ number }) => {
    stop.abort(new Error('stopping'));
    return number === 1 ? { stop_reason: 'max_tokens', delayMs: 50 } : {};
  });
  await expect(engine.read({ ...PAGE, draining: stop.signal })).rejects.toThrow('stopping');
  expect(await engine.read(PAGE)).toMatchObject({ status: 'success', cost_usd: 0.018 });
  expect(mock.requests.map(({ body }) => body.max_tokens)).toEqual([8192, 16384]);
});

it('a reply that met a full disk is stored once there is room', async () => {
  const { engine, mock, reopen } = await claudeWith();
  const put = vi.spyOn(FolderStore.prototype, 'put').mockRejectedValueOnce(diskFull('cache', null));
  await expect(engine.read(PAGE)).rejects.toMatchObject({ code: 'disk_full' });
  put.mockRestore();
  await engine.read(PAGE);
  await (await reopen()).read(PAGE);
  expect(mock.calls).toBe(1);
});

it('a damaged entry is read again', async () => {
  const { engine, mock, out } = await claudeWith();
  await engine.read(PAGE);
  for (const entry of globSync(`${out}/cache/v1/*/*`)) writeFileSync(entry, 'damaged');
  expect((await engine.read(PAGE)).status).toBe('success');
  expect(mock.calls).toBe(2);
});
