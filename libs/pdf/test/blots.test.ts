import { expect, it } from 'vitest';
import { blots } from '../src/routing/blots.ts';

const blotsOf = (...rows) => blots(Buffer.from(rows.join('')), rows[0].length, 35, 35);

it('joins branches that meet lower down, and keeps the order of first pixels', () => {
  expect(blotsOf('..#.#.#.#', '#.#...#..', '#.#####..')).toEqual([
    [2, 0, 7, 3],
    [4, 0, 5, 1],
    [8, 0, 9, 1],
    [0, 1, 1, 3],
  ]);
});

it('joins nothing over a corner or around the edge', () => {
  expect(blotsOf('#..#', '.#..', '...#', '#...')).toHaveLength(5);
});
