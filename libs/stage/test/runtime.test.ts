import { setTimeout as sleep } from 'node:timers/promises';
import { openBus } from '@pagelake/bus';
import { PagelakeError } from '@pagelake/errors';
import { fileFailed, statusChange } from '@pagelake/events';
import { expect, it, onTestFinished, vi } from 'vitest';
import { aJob, stageResources } from '../../../test/event-fixtures/events.ts';
import { CrashGuard } from '../src/crash-guard.ts';
import { retryWaitMs, runStage } from '../src/index.ts';

/** Runs a stage with this handler over files of these names, on a real local log. */
async function stageOver(
  names,
  handle,
  { settings = {}, outputs = (job) => [statusChange(job, 'pending')], ...hooks } = {},
) {
  const resources = stageResources({ retry_delay_seconds: 0.01, ...settings });
  const bus = await openBus(resources.settings, resources.blobs, resources.log);
  onTestFinished(() => bus.close());
  await bus.publish(
    names.map((name) => ({ topic: 'files.discovered', event: { job: aJob({ name, file_id: name }) } })),
  );
  const outcomes = {};
  const stage = {
    name: 'profiler',
    concurrency: 3,
    handle: async ({ event: { job } }, context) => (await handle(job.name, context), outputs(job)),
    giveUp: ({ event: { job } }, failure) => [fileFailed(job, failure)],
  };
  const onPublished = ({ topic, event }) =>
    topic === 'files.status' && (outcomes[event.job.name] = event.error ?? 'ok');
  const running = await runStage(stage, { ...resources, bus, onPublished, ...hooks });
  const lag = async () => (await bus.lag()).profiler;
  return { bus, running, outcomes, lag, idle: () => vi.waitUntil(async () => (await lag()) === 0, 60_000) };
}

it('handles as many events at once as the stage allows, and no more', async () => {
  let [now, most] = [0, 0];
  const full = Promise.withResolvers();
  const { idle, outcomes } = await stageOver([...'abcdefgh'], async () => {
    most = Math.max(most, ++now);
    if (now === 3) setTimeout(full.resolve, 50);
    await full.promise;
    now--;
  });
  await idle();
  expect(most).toBe(3);
  expect(Object.keys(outcomes)).toHaveLength(8);
});

it('fails bad input at once, with no dead letter', async () => {
  const handle = vi.fn(() => Promise.reject(new PagelakeError('input', 'bad', 'Not a PDF.')));
  const { idle, outcomes, bus } = await stageOver(['a'], handle);
  await idle();
  expect([outcomes, handle.mock.calls.length, await bus.deadLetters()]).toEqual([{ a: 'Not a PDF.' }, 1, []]);
});

it.each(['input', 'transient'])('hands on the code of an error of kind %s', async (kind) => {
  const codes = [];
  const onPublished = ({ topic, event }) => topic === 'files.status' && codes.push(event.error_code);
  const { idle } = await stageOver(['a'], () => Promise.reject(new PagelakeError(kind, 'bad', 'No.')), { onPublished });
  await idle();
  expect(codes).toEqual(['bad']);
});

it('sets aside an event that keeps failing or overruns its deadline, and goes on', async () => {
  const tries = { flaky: 0, broken: 0, hung: 0, good: 0 };
  const handle = async (name) => {
    tries[name]++;
    if (name === 'hung') await new Promise(() => {});
    if (name === 'broken' || (name === 'flaky' && tries.flaky < 3)) throw new Error('boom');
  };
  const { idle, outcomes, bus } = await stageOver(Object.keys(tries), handle, {
    settings: { job_timeout_seconds: 0.2 },
  });
  await idle();
  expect(tries).toEqual({ flaky: 3, broken: 3, hung: 3, good: 1 });
  expect(outcomes).toMatchObject({ flaky: 'ok', good: 'ok', broken: 'profiler gave up: boom' });
  const causes = Object.fromEntries((await bus.deadLetters()).map((letter) => [letter.file_id, letter.cause]));
  expect(causes).toEqual({ broken: 'boom', hung: expect.stringContaining('job_timeout_seconds') });
});

it('sets aside an event whose result cannot be encoded', async () => {
  const unencodable = (job) => [statusChange({ ...job, attempt: 1.5 }, 'pending')];
  const { idle, outcomes, bus } = await stageOver(['a'], async () => {}, { outputs: unencodable });
  await idle();
  expect([outcomes.a, (await bus.deadLetters()).length]).toEqual([expect.stringContaining('gave up'), 1]);
});

it('waits out an outage without using up tries', async () => {
  let calls = 0;
  const handle = async () => {
    if (++calls < 3) throw new PagelakeError('outage', 'store_away', 'The store is away.');
  };
  const { idle, outcomes, bus } = await stageOver(['a'], handle, { settings: { max_retries: 1 } });
  await idle();
  expect([outcomes, await bus.deadLetters()]).toEqual([{ a: 'ok' }, []]);
});

it('keeps the backlog when the stage is halted', async () => {
  const halted = Promise.withResolvers();
  const handle = () => Promise.reject(new PagelakeError('halt', 'bad_key', 'Wrong key.'));
  const { running, outcomes, lag } = await stageOver([...'abcde'], handle, { onHalt: halted.resolve });
  expect(await halted.promise).toMatchObject({ code: 'bad_key' });
  await running.stop();
  expect([outcomes, await lag()]).toEqual([{}, 5]);
});

it('finishes started events in a stop, and leaves the others', async () => {
  let started = 0;
  const { running, outcomes, lag } = await stageOver([...'abcde'], async (_, { draining }) => {
    started++;
    while (!draining.aborted) await sleep(5);
  });
  await vi.waitUntil(() => started === 3, 60_000);
  await running.stop();
  expect([Object.keys(outcomes).sort(), await lag()]).toEqual([['a', 'b', 'c'], 2]);
});

it('doubles the waits up to retry_delay_seconds', () => {
  const waits = [1, 2, 3].map((failed) => retryWaitMs(failed, 4, 60_000));
  for (const [index, most] of [15_000, 30_000, 60_000].entries()) {
    expect(waits[index]).toBeLessThanOrEqual(most);
    expect(waits[index]).toBeGreaterThanOrEqual(most * 0.8);
  }
});

it('blames the event that keeps killing the process, and not its neighbour', async () => {
  const { state } = stageResources();
  const { signal: draining } = new AbortController();
  const at = (offset) => ({ topic: 'files.discovered', partition: 0, offset, draining });
  let verdict;
  for (let start = 0; start < 20 && !verdict; start++) {
    // A fresh copy of the module stands for a new process, and work that never returns for its death.
    vi.resetModules();
    const guard = new (await import('../src/crash-guard.ts')).CrashGuard(state, 'profiler', 10);
    expect(await guard.run(at(7), async () => 'fine')).toBe('fine');
    verdict = await new Promise((died) => guard.run(at(8), () => new Promise(() => died())).catch(died));
  }
  expect(verdict).toMatchObject({ code: 'process_crashed' });
});

it('does not count clean stops as crashes', async () => {
  const { state } = stageResources();
  const guard = new CrashGuard(state, 'profiler', 10);
  await guard.run({ topic: 'files.discovered', partition: 0, offset: 0 }, async () => {});
  expect(await Array.fromAsync(state.list(''))).toHaveLength(1);
  await guard.clear();
  expect(await Array.fromAsync(state.list(''))).toEqual([]);
});
