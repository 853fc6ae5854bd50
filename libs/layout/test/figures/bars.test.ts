import { expect, it } from 'vitest';
import { kindsAndTexts, tablesOn, Typesetter } from '../typesetter.ts';

const KINDS = ['Transport', 'Housing', 'Food', 'Health'];
const VALUES = [40, 35, 28, 17];

/** Bars that start at x = 200, each with its value written at its base. */
function chartOf(lengths: number[], labelOf = (at: number): string[] => [KINDS[at]!]): Typesetter {
  const page = new Typesetter();
  lengths.forEach((length, at) => {
    const [top, right] = [200 + 20 * at, 200 + length];
    page.rule(200, top, right).rule(200, top + 14, right);
    page.rule(200, top, 200, top + 14).rule(right, top, right, top + 14);
    labelOf(at).forEach((label, cell) => page.line(label, 80 + 70 * cell, top + 10));
    page.line(String(VALUES[at]), 205, top + 10);
  });
  return page;
}

it('reads bars that are to scale as one paragraph, each value after its label', () => {
  const blocks = chartOf(VALUES.map((value) => 6 * value)).blocks();
  expect(kindsAndTexts(blocks)).toEqual([['paragraph', 'Transport 40 Housing 35 Food 28 Health 17']]);
});

it('knows bars of any length by the axis under them', () => {
  const page = chartOf([240, 100, 180, 60]);
  [0, 10, 20, 30].forEach((tick) => page.line(String(tick), 197 + 8 * tick, 292));
  expect(page.blocks().map(({ text }) => text)).toEqual(['Transport 40 Housing 35 Food 28 Health 17 0 10 20 30']);
});

it('keeps a table that has bars in its last column', () => {
  const lengths = VALUES.map((value) => 6 * value);
  expect(tablesOn(chartOf(lengths, (at) => [KINDS[at]!, `${at + 3}.50`]))).toHaveLength(1);
});

it('keeps a table whose bars have a header above them', () => {
  const page = chartOf(VALUES.map((value) => 6 * value));
  page.line('Kind', 80, 190).line('Share', 205, 190);
  expect(tablesOn(page)).toEqual([[['Kind', 'Share'], ...KINDS.map((kind, at) => [kind, String(VALUES[at])])]]);
});
