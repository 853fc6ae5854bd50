import { keyOf, type Ranked } from './passages.ts';

/** The usual constant of reciprocal rank fusion. It keeps the first place of one list from outweighing agreement. */
const DAMPING = 60;

/** Merges rankings by their places alone, since their scores cannot be compared. */
export function fuse(...rankings: Ranked[][]): Ranked[] {
  const fused = new Map<string, Ranked>();
  for (const ranking of rankings) {
    for (const [at, passage] of ranking.entries()) {
      const score = (fused.get(keyOf(passage))?.score ?? 0) + 1 / (DAMPING + at + 1);
      fused.set(keyOf(passage), { ...passage, score });
    }
  }
  return [...fused.values()].sort((a, b) => b.score - a.score);
}
