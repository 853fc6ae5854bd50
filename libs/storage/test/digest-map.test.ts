import { expect, it } from 'vitest';
import { DigestMap, sha256 } from '../src/index.ts';

it.each([0, 2])('agrees with a Map while it grows, at a width of %i', (width) => {
  const [compact, plain] = [new DigestMap(width), new Map()];
  for (let step = 0; step < 30_000; step++) {
    const [key, values] = [sha256(String(step % 20_000)), [step, 2 ** 53 - step].slice(0, width)];
    compact.set(key, ...values);
    plain.set(key, values);
  }
  const asked = Array.from({ length: 25_000 }, (_, number) => sha256(String(number)));
  expect(asked.map((key) => compact.get(key))).toEqual(asked.map((key) => plain.get(key)));
  expect(compact.size).toBe(20_000);
});

it('takes a digest of zeros, and does not hang on a key that is no digest', () => {
  const set = new DigestMap();
  set.set('0'.repeat(64));
  expect([set.has('0'.repeat(64)), set.has('f'.repeat(64))]).toEqual([true, false]);
  set.set('no digest');
  expect(set.has('no digest')).toBe(true);
});
