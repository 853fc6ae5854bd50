import { expect, it } from 'vitest';
import { visibleEdges } from '../src/content/shading.ts';

const fill = (box, colour = 0xcccccc, thin = false) => ({ box, colour, thin });
const levels = (fills) => [
  ...new Set(visibleEdges(fills).flatMap(([, top, , bottom]) => (bottom - top < 2 ? top : []))),
];

it('sees no border between the fills that shade one cell', () => {
  const cell = [
    fill([0, 0, 100, 30]),
    fill([5, 2, 95, 15]),
    fill([5, 15, 95, 28]),
    fill([0, 1, 100, 2], 0xcccccc, true),
  ];
  expect(levels(cell)).toEqual([0, 30]);
});

it('sees a change of colour, a gap and a white line', () => {
  expect(levels([fill([0, 0, 100, 20]), fill([0, 20, 100, 40], 0xeeeeee)])).toEqual([0, 20, 40]);
  expect(levels([fill([0, 0, 100, 20]), fill([0, 21, 100, 40])])).toEqual([0, 20, 21, 40]);
  expect(levels([fill([0, 0, 100, 40]), fill([0, 20, 100, 21], 0xffffff, true)])).toEqual([0, 40, 20]);
});
