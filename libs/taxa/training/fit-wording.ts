import { featureScale, softmax } from '../src/model.ts';
import { ROLES, type Odds } from '../src/roles.ts';
import { type Random, schedule } from './random.ts';

/** A unit for training: the numbers of those of its features that the model may use, and how many it has in all. */
export interface Sample {
  features: Int32Array;
  featureCount: number;
  role: number;
}

/** A feature whose weights are all smaller than this changes next to nothing, and is left out. */
const LEAST_WEIGHT = 0.3;
const WORDING = { epochs: 3, rate: 0.25, dropout: 0.25 };
const WIDTH = ROLES.length;

function oddsOf(weights: Float32Array, features: Int32Array, length: number, featureCount: number): Odds {
  const scores = new Float32Array(WIDTH);
  const scale = featureScale(featureCount);
  for (let at = 0; at < length; at++) {
    const row = features[at]! * WIDTH;
    for (let role = 0; role < WIDTH; role++) scores[role]! += weights[row + role]! * scale;
  }
  return softmax(scores);
}

export function judge(weights: Float32Array, { features, featureCount }: Sample): Odds {
  return oddsOf(weights, features, features.length, featureCount);
}

export const rowOf = (weights: Float32Array, feature: number): Float32Array =>
  weights.subarray(feature * WIDTH, (feature + 1) * WIDTH);

/**
 * Logistic regression by stochastic gradient descent, with a row of weights for each feature. Hiding features at
 * random stands in for OCR errors.
 */
export function fitWording(samples: readonly Sample[], vocabulary: number, random: Random): Float32Array {
  const weights = new Float32Array(vocabulary * WIDTH);
  const shown = new Int32Array(vocabulary);
  // One draw a sample is enough to pick its stretch of this table, and drawing is most of the cost.
  const hidden = Uint8Array.from({ length: 2 * vocabulary }, () => Number(random() < WORDING.dropout));
  for (const [index, left] of schedule(samples.length, WORDING.epochs, random)) {
    const { features, featureCount, role } = samples[index]!;
    const start = Math.floor(random() * vocabulary);
    let length = 0;
    for (let at = 0; at < features.length; at++) if (!hidden[start + at]) shown[length++] = features[at]!;
    const count = featureCount * (1 - WORDING.dropout) ** 2;
    const error = oddsOf(weights, shown, length, count);
    error[role]! -= 1;
    const step = WORDING.rate * left * featureScale(count);
    for (let at = 0; at < length; at++) {
      const row = shown[at]! * WIDTH;
      for (let other = 0; other < WIDTH; other++) weights[row + other]! -= step * error[other]!;
    }
  }
  for (let feature = 0; feature < vocabulary; feature++) {
    const row = rowOf(weights, feature);
    if (row.every((weight) => Math.abs(weight) < LEAST_WEIGHT)) row.fill(0);
  }
  return weights;
}
