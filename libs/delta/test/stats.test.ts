import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { statsOf } from '../src/stats.ts';

describe('file statistics', () => {
  it('bound any strings in the order of their UTF-8, however they are cut', () => {
    const unit = fc.constantFrom(
      'a',
      'z',
      '\0',
      '\x7f',
      'é',
      '\ud7fe',
      '\ud7ff',
      '\ud800',
      '\uffff',
      '😀',
      '\u{10ffff}',
    );
    const text = fc.tuple(fc.constantFrom(0, 62, 63, 64), fc.string({ unit, maxLength: 4 }));
    fc.assert(
      fc.property(fc.array(text, { minLength: 1 }), (parts) => {
        const values = parts.map(([length, tail]) => 'm'.repeat(length) + tail);
        const { minValues, maxValues } = JSON.parse(
          statsOf([{ name: 's', type: 'string', nullable: true }], [values], 's'),
        );
        for (const bound of [minValues.s, maxValues.s]) expect(bound.isWellFormed() && bound.length <= 64).toBe(true);
        for (const value of values) {
          expect(Buffer.compare(Buffer.from(minValues.s), Buffer.from(value))).toBeLessThanOrEqual(0);
          expect(Buffer.compare(Buffer.from(maxValues.s), Buffer.from(value))).toBeGreaterThanOrEqual(0);
        }
      }),
      { seed: 1, numRuns: 1000 },
    );
  });

  it('count nulls, and give no bounds where a number is not finite', () => {
    const columns = [
      { name: 'at', type: 'timestamp', nullable: true },
      { name: 'score', type: 'double', nullable: true },
    ] as const;
    const values = [
      [1500, null, 2],
      [1, NaN, 3],
    ];
    expect(JSON.parse(statsOf(columns, values))).toEqual({
      numRecords: 3,
      minValues: { at: '1970-01-01T00:00:00.002Z' },
      maxValues: { at: '1970-01-01T00:00:01.500Z' },
      nullCount: { at: 1, score: 0 },
    });
  });
});
