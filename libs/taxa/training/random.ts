export type Random = () => number;

/** The Lehmer generator. */
export function seeded(seed: number): Random {
  const modulus = 2 ** 31 - 1;
  let state = seed;
  return () => (state = (state * 48_271) % modulus) / modulus;
}

/** Random sample indexes, each with the share of the training that is left, by which the rate falls. */
export function* schedule(size: number, epochs: number, random: Random): Iterable<[number, number]> {
  const steps = size * epochs;
  for (let step = 0; step < steps; step++) yield [Math.floor(random() * size), 1 - step / steps];
}
