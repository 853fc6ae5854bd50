import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Pace } from '../src/limits/pace.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const tokens = (inputTokens: number) => ({ inputTokens, outputTokens: 0 });

/** The second at which each of these one-second calls starts. */
async function starts(pace: Pace, count: number, { expected = 100, used = 100, during = (_call: number) => {} } = {}) {
  const zero = performance.now();
  const times: number[] = [];
  for (let call = 0; call < count; call++) {
    void pace.run(tokens(expected), new AbortController().signal, async () => {
      times.push((performance.now() - zero) / 1000);
      await new Promise((done) => setTimeout(done, 1000));
      during(call);
      return tokens(used);
    });
  }
  await vi.runAllTimersAsync();
  return times;
}

it('starts calls at once when there is no limit', async () => {
  expect(await starts(new Pace({}), 3)).toEqual([0, 0, 0]);
});

it('spaces calls evenly under a limit on requests', async () => {
  expect(await starts(new Pace({ requestsPerMinute: 30 }), 4)).toEqual([0, 2, 4, 6]);
});

it('keeps each minute within the limit on tokens', async () => {
  expect(await starts(new Pace({ tokensPerMinute: 250 }), 5)).toEqual([0, 0, 60, 60, 120]);
});

it('counts the tokens that were used in place of the estimate', async () => {
  expect(await starts(new Pace({ tokensPerMinute: 250 }), 4, { used: 10 })).toEqual([0, 0, 1, 1]);
  expect(await starts(new Pace({ tokensPerMinute: 250 }), 4, { used: 200 })).toEqual([0, 0, 60, 120]);
});

it('gives a call larger than the limit a minute to itself', async () => {
  expect(await starts(new Pace({ tokensPerMinute: 50 }), 2)).toEqual([0, 60]);
});

it('pauses after a 429, runs fewer calls at once, and then recovers', async () => {
  const pace = new Pace({});
  await starts(pace, 10, { during: (call) => call === 0 && pace.slowDown(5000) });
  const times = await starts(pace, 100);
  const startedAt = (second: number): number => times.filter((time) => time === second).length;
  expect(times[0]).toBe(5);
  expect(startedAt(5)).toBeLessThan(10);
  expect(startedAt(10)).toBeGreaterThan(10);
});
