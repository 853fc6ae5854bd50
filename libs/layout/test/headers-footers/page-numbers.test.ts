import { describe, expect, it } from 'vitest';
import { inferPageNumbers } from '../../src/index.ts';

const infer = (...printed: (string | null)[]) =>
  inferPageNumbers(printed.map((text, at) => ({ number: at + 1, printed: text })));

describe('printed page numbers', () => {
  it('are inferred where the neighbours agree', () => {
    expect(infer(null, '228', null, '230')).toEqual(['227', '228', '229', '230']);
    expect(infer('ix', null, 'xi', null, '2', '3')).toEqual(['ix', 'x', 'xi', '1', '2', '3']);
    expect(infer('11', '72', '13')).toEqual(['11', '12', '13']);
  });

  it('are null where nothing shows them', () => {
    expect(infer(null, null)).toEqual([null, null]);
    expect(inferPageNumbers([1, 2].map((number) => ({ number, candidates: ['2007'] })))).toEqual([null, null]);
  });

  it('come from labels, unless those only count the pages', () => {
    expect(inferPageNumbers([{ number: 1, label: 'iv' }])).toEqual(['iv']);
    expect(inferPageNumbers([{ number: 1, label: '1', printed: '45' }])).toEqual(['45']);
  });
});
