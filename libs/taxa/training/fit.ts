import { contextOf } from '../src/context.ts';
import { featuresOf } from '../src/features.ts';
import {
  apply,
  featureScale,
  judgeWording,
  rectify,
  softmax,
  weightsOf,
  type Layer,
  type Model,
} from '../src/model.ts';
import { ROLES, type Odds } from '../src/roles.ts';
import type { Example } from './articles.ts';

/** A feature must occur in this many stretches of text, so that no one article's names and places are learnt. */
const LEAST_SPREAD = 5;
/** About the length of an article, in letters. */
const STRETCH = 20_000;
/** A feature whose weights are all smaller than this changes next to nothing, and is left out. */
const LEAST_WEIGHT = 0.3;
const FOLDS = 4;
const WORDING = { epochs: 3, rate: 0.25, dropout: 0.25 };
const NETWORK = { epochs: 3, rate: 0.01, width: 32, decay: 5e-4 };

interface Sample {
  features: string[];
  role: number;
  stretch: number;
}

/** Each article is a list of examples: the same text, cut in different ways. The result is the same on every run. */
export function fit(articles: readonly Example[][]): Model {
  const random = seeded(1);
  let offset = 0;
  const samples = articles.flatMap((cuts) => {
    const first = offset;
    return cuts.map(({ units, roles }) => {
      let letters = 0;
      return units.map((unit, at): Sample => {
        const stretch = first + Math.floor((letters += unit.text.length) / STRETCH);
        offset = Math.max(offset, stretch + 1);
        return { features: featuresOf(unit), role: roles[at]!, stretch };
      });
    });
  });
  const all = samples.flat();
  const known = commonFeatures(all);

  // The network must learn from the mistakes that the first step makes on text that it has not seen.
  const foldOf = ({ stretch }: Sample): number => Math.floor(stretch / 3) % FOLDS;
  const blind = Array.from({ length: FOLDS }, (_, fold) =>
    fitWording(
      all.filter((sample) => foldOf(sample) !== fold),
      known,
      random,
    ),
  );
  const inputs = articles.flat().flatMap(({ units }, index) => {
    const odds = samples[index]!.map((sample) =>
      judgeWording(weightsOf(sample.features, blind[foldOf(sample)]!), sample.features.length),
    );
    const inputAt = contextOf(units, odds);
    return units.map((_, at) => inputAt(at));
  });
  return {
    wording: fitWording(all, known, random),
    ...fitNetwork(
      inputs,
      all.map(({ role }) => role),
      random,
    ),
  };
}

function commonFeatures(samples: readonly Sample[]): string[] {
  const spread = new Map<string, Set<number>>();
  for (const { features, stretch } of samples) {
    for (const feature of features) spread.set(feature, (spread.get(feature) ?? new Set()).add(stretch));
  }
  return [...spread].filter(([, stretches]) => stretches.size >= LEAST_SPREAD).map(([feature]) => feature);
}

/** Logistic regression by stochastic gradient descent. Hiding features at random stands in for OCR errors. */
function fitWording(samples: readonly Sample[], known: readonly string[], random: () => number): Model['wording'] {
  const wording = new Map(known.map((feature) => [feature, new Float32Array(ROLES.length)]));
  const weights = samples.map((sample) => weightsOf(sample.features, wording));
  for (const [index, left] of schedule(samples.length, WORDING.epochs, random)) {
    const { features, role } = samples[index]!;
    const shown = weights[index]!.filter(() => random() >= WORDING.dropout);
    const count = features.length * (1 - WORDING.dropout) ** 2;
    const error = errorOf(judgeWording(shown, count), role);
    const step = WORDING.rate * left * featureScale(count);
    for (const ofFeature of shown) for (let at = 0; at < error.length; at++) ofFeature[at]! -= step * error[at]!;
  }
  return new Map([...wording].filter(([, ofFeature]) => ofFeature.some((weight) => Math.abs(weight) >= LEAST_WEIGHT)));
}

function fitNetwork(
  inputs: readonly Float32Array[],
  roles: readonly number[],
  random: () => number,
): Omit<Model, 'wording'> {
  const layerOf = (from: number, to: number): Layer =>
    Array.from({ length: to }, () =>
      Float32Array.from({ length: from + 1 }, () => (random() * 2 - 1) * Math.sqrt(3 / from)),
    );
  const hidden = layerOf(inputs[0]!.length, NETWORK.width);
  const output = layerOf(NETWORK.width, ROLES.length);
  for (const [index, left] of schedule(inputs.length, NETWORK.epochs, random)) {
    const input = inputs[index]!;
    const middle = rectify(apply(hidden, input));
    const error = errorOf(softmax(apply(output, middle)), roles[index]!);
    const blame = middle.map((value, at) =>
      value > 0 ? output.reduce((sum, row, role) => sum + row[at]! * error[role]!, 0) : 0,
    );
    descend(output, middle, error, NETWORK.rate * left);
    descend(hidden, input, blame, NETWORK.rate * left);
  }
  return { hidden, output };
}

function descend(layer: Layer, input: Float32Array, error: Float32Array, rate: number): void {
  const kept = 1 - rate * NETWORK.decay;
  for (const [row, weights] of layer.entries()) {
    const step = rate * error[row]!;
    if (step === 0) continue;
    for (let at = 0; at < input.length; at++) weights[at] = weights[at]! * kept - step * input[at]!;
    weights[input.length]! -= step;
  }
}

function errorOf(odds: Odds, role: number): Float32Array {
  odds[role]! -= 1;
  return odds;
}

/** Random sample indexes, each with the share of the training that is left, by which the rate falls. */
function* schedule(size: number, epochs: number, random: () => number): Iterable<[number, number]> {
  const steps = size * epochs;
  for (let step = 0; step < steps; step++) yield [Math.floor(random() * size), 1 - step / steps];
}

/** The Lehmer generator. */
function seeded(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  let state = seed;
  return () => (state = (state * 48_271) % modulus) / modulus;
}
