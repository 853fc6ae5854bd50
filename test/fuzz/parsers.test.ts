// Seeded inputs for each parser of text. FUZZ_RUNS raises their number.
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { TARGETS } from './targets.ts';

const numRuns = Number(process.env.FUZZ_RUNS ?? 150);

it.each(Object.keys(TARGETS))(
  'reads %s, or refuses it with a reason',
  { timeout: 60_000 + numRuns * 100 },
  async (name) => {
    const { pieces, run } = TARGETS[name];
    const runs = fc.array(fc.tuple(fc.constantFrom(...pieces), fc.constantFrom(1, 1, 1, 1, 2, 3, 12)), {
      maxLength: 24,
      size: 'max',
    });
    const texts = runs.map((list) => list.map(([piece, times]) => piece.repeat(times)).join(''));
    await fc.assert(
      fc.property(texts, (text) => void expect(() => run(text)).not.toThrow()),
      { numRuns, seed: 21 },
    );
  },
);
