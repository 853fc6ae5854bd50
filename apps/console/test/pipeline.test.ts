import type { Flow } from '@pagelake/bus';
import { STAGE_NAMES, type StageName } from '@pagelake/events';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { PipelineMeter } from '../src/views/pipeline.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Returns a function that lets time pass, sets the profiler's offsets, and gives discovery and the profiler. */
function metered(transport: 'kafka' | 'local' = 'kafka') {
  const idle = Object.fromEntries(STAGE_NAMES.map((name) => [name, { done: 0, lag: 0, members: 1 }]));
  let flows: Record<StageName, Flow>;
  const meter = new PipelineMeter(
    { flow: async () => flows, deadLetters: async () => [] },
    transport,
    async () => null,
  );
  return async (seconds: number, profiler: Partial<Flow>) => {
    vi.advanceTimersByTime(seconds * 1000);
    flows = { ...idle, profiler: { ...idle.profiler, ...profiler } } as typeof flows;
    const [discovery, stage] = (await meter.read()).stages;
    return { ...stage!, found: discovery!.rate };
  };
}

it('measures rates from the offsets, over the last few seconds', async () => {
  const after = metered();
  expect(await after(0, { done: 100 })).toMatchObject({ rate: null, found: null });
  expect(await after(5, { done: 110, lag: 40 })).toMatchObject({ rate: 2, lag: 40, found: 10 });
  expect((await after(5, { done: 150 })).rate).toBe(5);
  expect(await after(20, { done: 150 })).toMatchObject({ rate: 0, trend: [2, 5, 0] });
});

it('shows no negative rate after a replay', async () => {
  const after = metered();
  await after(0, { done: 100 });
  expect((await after(5, { done: 0, lag: 100 })).rate).toBe(0);
});

it('calls a stage stalled only when it has had work and made no progress for a while', async () => {
  const after = metered();
  expect((await after(0, {})).state).toBe('idle');
  expect((await after(600, { lag: 3 })).state).toBe('working');
  expect((await after(60, { lag: 3 })).state).toBe('working');
  expect((await after(90, { lag: 3 })).state).toBe('stalled');
  expect((await after(5, { lag: 2, done: 1 })).state).toBe('working');
});

it('calls a stage without workers stopped, except between runs on the local log', async () => {
  expect((await metered('kafka')(0, { members: 0 })).state).toBe('stopped');
  expect((await metered('local')(0, { members: 0 })).state).toBe('idle');
  expect((await metered('local')(0, { members: 0, lag: 1 })).state).toBe('stopped');
});
