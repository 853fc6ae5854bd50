import { expect, it } from 'vitest';
import { amendedAt, parsedAt, statusAt } from '../src/index.ts';

it('keeps the stored ranks in order on a machine whose clock is behind', () => {
  const job = { generation: Date.now() + 3_600_000 };
  const ranks = [statusAt(job, 'processing'), statusAt(job, 'failed'), parsedAt(job), amendedAt(parsedAt(job))];
  expect(ranks.map((rank) => rank - job.generation)).toEqual([0, 1, 2, 3]);
});

it('lets a later parse outrank an earlier one, which a later failure never does', () => {
  const [job, now] = [{ generation: 1000 }, Date.now()];
  expect(parsedAt(job)).toBeGreaterThanOrEqual(now);
  expect(statusAt(job, 'failed')).toBe(1001);
});
