import { filesInInbox, Patience } from '@pagelake/stage';
import { sha256 } from '@pagelake/storage';
import { expect, it, onTestFinished } from 'vitest';
import { stageResources } from '../../../test/event-fixtures/events.ts';
import { watch } from '../src/index.ts';
import { FILES_PER_LOOK, FULL_AT } from '../src/room.ts';
import { lakeOf, listed, pathOf, rowOf } from './made-up.ts';

const SOON = { timeout: 20_000 };
const inbox = (length) => () => Array.from({ length }, (_, number) => listed(number));

/** A watcher whose submissions never reach the table. */
function watching(list, values = {}, { rows = [], lag = {} } = {}) {
  const resources = stageResources(values);
  const stop = new AbortController();
  const seen = { scans: 0, offers: [], state: resources.state };
  const offer = async (file, known, ruling) => {
    seen.offers.push({ ...file, known, ruling, at: performance.now() });
    const pass = { file_id: sha256(file.path), generation: Date.now(), updatedAt: Date.now(), status: 'processing' };
    return { ...pass, size: file.size, modified_at: file.modifiedAt };
  };
  const ended = watch({
    ...resources,
    inputs: ['/in'],
    source: { scan: () => list(++seen.scans) },
    reopen: async () => ({ scan: list }),
    lake: lakeOf(rows),
    bus: { lag: async () => lag },
    submitter: { offer },
    patience: new Patience('file-discovery', resources.log),
    signal: stop.signal,
  }).catch((error) => expect(error.name).toBe('AbortError'));
  onTestFinished(() => (stop.abort(), ended));
  return seen;
}

it('waits until a file has stopped growing, and then submits it once', async () => {
  const changedAt = Date.now();
  const list = (scan) => [listed(0, { size: Math.min(scan, 12), changedAt })];
  const seen = watching(list, { settle_seconds: 0.05, trigger_interval_seconds: 0.01 });
  await expect.poll(() => seen.scans, SOON).toBeGreaterThan(30);
  expect(seen.offers.map(({ size }) => size)).toEqual([12]);
});

it('submits a backlog from one scan as the stages have room, and counts what waits', async () => {
  const lag = { 'page-renderer': FULL_AT['page-renderer'] };
  const seen = watching(inbox(12_000), { trigger_interval_seconds: 600 }, { lag });
  await expect.poll(() => seen.offers.length, SOON).toBe(FILES_PER_LOOK);
  await expect.poll(() => filesInInbox(seen.state), SOON).toBeGreaterThanOrEqual(12_000 - 2 * FILES_PER_LOOK);
  expect(seen.offers).toHaveLength(FILES_PER_LOOK);

  lag['page-renderer'] = 0;
  await expect.poll(() => filesInInbox(seen.state), SOON).toBe(0);
  expect(seen.offers.map(({ path }) => path)).toEqual(inbox(12_000)().map(({ path }) => path));
  expect(seen.scans).toBe(1);
});

it('keeps to a pace that is set', async () => {
  const started = performance.now();
  const seen = watching(inbox(7), { max_files_per_trigger: 3, trigger_interval_seconds: 0.2 });
  await expect.poll(() => seen.offers.length, SOON).toBe(7);
  for (const [index, { at }] of seen.offers.entries())
    expect(at - started).toBeGreaterThan(200 * Math.floor(index / 3));
});

it('takes up stranded, pending and changed files once, and leaves the others', async () => {
  const rows = [
    rowOf(0),
    rowOf(1, { processing_status: 'processing' }),
    rowOf(2, { processing_status: 'pending' }),
    rowOf(3, { file_size: 11 }),
    rowOf(4, { processing_status: 'failed', processing_attempts: 3 }),
  ];
  const seen = watching(inbox(5), { trigger_interval_seconds: 0.01 }, { rows });
  await expect.poll(() => seen.scans, SOON).toBeGreaterThan(3);
  expect(seen.offers.map(({ path, ruling }) => [path, ruling])).toEqual([
    [pathOf(1), 'retry'],
    [pathOf(2), undefined],
    [pathOf(3), undefined],
  ]);
});

it('compares a file that changes again with its own last pass, which the table may lack', async () => {
  const list = (scan) => [listed(0, { size: scan === 1 ? 11 : 10 })];
  const seen = watching(list, { trigger_interval_seconds: 0.01 }, { rows: [rowOf(0)] });
  await expect.poll(() => seen.offers.length, SOON).toBe(2);
  expect(seen.offers[1].known).toMatchObject({ size: 11, status: 'processing' });
});
