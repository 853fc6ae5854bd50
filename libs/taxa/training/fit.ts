import { contextOf } from '../src/context.ts';
import { featuresOf } from '../src/features.ts';
import type { Model } from '../src/model.ts';
import type { Unit } from '../src/units.ts';
import type { Example } from './articles.ts';
import { fitNetwork } from './fit-network.ts';
import { fitWording, judge, rowOf, type Sample } from './fit-wording.ts';
import { seeded } from './random.ts';

/** A feature must occur in this many stretches of text, so that no one article's names and places are learnt. */
const LEAST_SPREAD = 5;
/** About the length of an article, in letters. */
const STRETCH = 20_000;
const FOLDS = 3;
/** A fold takes this many stretches in a row, so that a long article is mostly in one. */
const FOLD_RUN = 4;

/** An example whose features are numbers, with each unit's stretch of its article. */
export interface Encoded {
  units: Unit[];
  samples: (Sample & { stretch: number })[];
}

/** Numbers the features of each article's examples: the same text, cut in different ways. */
export function encode(articles: readonly Example[][]): { names: string[]; articles: Encoded[][] } {
  const numbers = new Map<string, number>();
  const numberOf = (feature: string): number => numbers.get(feature) ?? numbers.set(feature, numbers.size).size - 1;
  let offset = 0;
  const encoded = articles.map((cuts) => {
    const first = offset;
    return cuts.map(({ units, roles }) => {
      let letters = 0;
      const samples = units.map((unit, at) => {
        const stretch = first + Math.floor((letters += unit.text.length) / STRETCH);
        offset = Math.max(offset, stretch + 1);
        const features = new Int32Array(featuresOf(unit).map(numberOf));
        return { features, featureCount: features.length, role: roles[at]!, stretch };
      });
      return { units, samples };
    });
  });
  return { names: [...numbers.keys()], articles: encoded };
}

/** Keeps the features that are spread widely enough, and numbers them afresh. */
function withCommonFeatures(examples: readonly Encoded[], names: readonly string[]): [Encoded[], string[]] {
  const spread = new Int32Array(names.length);
  const lastSeen = new Int32Array(names.length).fill(-1);
  const inOrder = examples.flatMap(({ samples }) => samples).sort((a, b) => a.stretch - b.stretch);
  for (const { features, stretch } of inOrder) {
    for (const feature of features) {
      if (lastSeen[feature] !== stretch) spread[feature]!++;
      lastSeen[feature] = stretch;
    }
  }
  const common: string[] = [];
  const renumbered = spread.map((count, feature) => (count >= LEAST_SPREAD ? common.push(names[feature]!) - 1 : -1));
  const kept = (features: Int32Array): Int32Array => {
    const own: number[] = [];
    for (const feature of features) if (renumbered[feature]! >= 0) own.push(renumbered[feature]!);
    return new Int32Array(own);
  };
  const narrowed = examples.map(({ units, samples }) => ({
    units,
    samples: samples.map((sample) => ({ ...sample, features: kept(sample.features) })),
  }));
  return [narrowed, common];
}

/** Trains both steps of the model. The result is the same on every run. */
export function fit(given: readonly Encoded[], names: readonly string[]): Model {
  const random = seeded(1);
  const [examples, common] = withCommonFeatures(given, names);
  const all = examples.flatMap(({ samples }) => samples);

  // The network must learn from the mistakes that the first step makes on text that it has not seen.
  const foldOf = ({ stretch }: { stretch: number }): number => Math.floor(stretch / FOLD_RUN) % FOLDS;
  const blind = Array.from({ length: FOLDS }, (_, fold) => {
    const others = all.filter((sample) => foldOf(sample) !== fold);
    return fitWording(others, common.length, random);
  });
  const inputs = examples.flatMap(({ units, samples }) => {
    const odds = samples.map((sample) => judge(blind[foldOf(sample)]!, sample));
    const inputAt = contextOf(units, odds);
    return units.map((_, at) => inputAt(at));
  });
  const weights = fitWording(all, common.length, random);
  const rows = common.map((name, feature) => [name, rowOf(weights, feature)] as const);
  const roles = all.map(({ role }) => role);
  return { wording: new Map(rows.filter(([, row]) => row.some(Boolean))), ...fitNetwork(inputs, roles, random) };
}
