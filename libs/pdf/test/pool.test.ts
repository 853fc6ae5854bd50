import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { Pool } from '../src/workers/pool.ts';

const threads = vi.hoisted(() => []);
vi.mock('../src/workers/thread.ts', () => ({
  closed: () => new Error('closed'),
  Thread: class {
    alive = true;
    job = null;
    constructor() {
      threads.push(this);
    }
    holds = () => false;
    run = () => (this.job = Promise.withResolvers()).promise;
    stop = async () => void (this.alive = false);
  },
}));
beforeEach(() => void threads.splice(0));

const alive = () => threads.filter((thread) => thread.alive);
const settled = () => new Promise((resolve) => setImmediate(resolve));
async function finishJobs() {
  for (const thread of alive()) thread.job.resolve(null);
  await settled();
}
function poolWith(workers, jobs) {
  const pool = new Pool({ pdf_workers: workers });
  for (let job = 0; job < jobs; job++) void pool.run({ task: { kind: 'profile' } }, false);
  return pool;
}

it('stops workers for a borrower while jobs wait, and starts them again after it', async () => {
  const pool = poolWith(3, 20);
  const work = Promise.withResolvers();
  let aliveAtStart;
  const lent = pool.lend(2, () => ((aliveAtStart = alive().length), work.promise));
  await settled();
  expect(aliveAtStart).toBeUndefined();
  await finishJobs();
  expect(aliveAtStart).toBe(1);
  await finishJobs();
  expect(alive()).toHaveLength(1);
  work.reject(new Error('failed'));
  await expect(lent).rejects.toThrow('failed');
  expect(alive()).toHaveLength(3);
});

it('stops no more idle workers than are borrowed', async () => {
  const pool = poolWith(3, 3);
  await finishJobs();
  expect(await pool.lend(1, async () => alive().length)).toBe(2);
});

it('serves a borrower of all places with one worker, which stays between its jobs', async () => {
  const pool = poolWith(2, 2);
  await finishJobs();
  await pool.lend(5, async () => {
    expect(alive()).toHaveLength(0);
    for (let job = 0; job < 3; job++) await Promise.all([pool.run({ task: { kind: 'profile' } }, false), finishJobs()]);
  });
  expect(threads).toHaveLength(3);
});

it('stops the workers that have had nothing to do for a minute, and starts others on demand', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const pool = poolWith(2, 2);
  threads[0].job.resolve(null);
  await settled();
  vi.advanceTimersByTime(59_000);
  expect(alive()).toHaveLength(2);
  vi.advanceTimersByTime(2000);
  expect(alive()).toEqual([threads[1]]);
  await finishJobs();
  vi.advanceTimersByTime(61_000);
  expect(alive()).toEqual([]);
  await Promise.all([pool.run({ task: { kind: 'profile' } }, false), finishJobs()]);
  expect(alive()).toEqual([threads[2]]);
});
