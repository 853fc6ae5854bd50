import { contextOf } from './context.ts';
import { featuresOf } from './features.ts';
import { ROLES, type Odds } from './roles.ts';
import type { Unit } from './units.ts';

/** A dense layer: for each output, its weights and then its bias. */
export type Layer = Float32Array[];

/**
 * Two steps. `wording` is a logistic regression that judges each unit alone.
 * `hidden` and `output` are a small network that judges it again among its neighbours.
 */
export interface Model {
  wording: Map<string, Float32Array>;
  hidden: Layer;
  output: Layer;
}

/** The model as stored: weights in whole hundredths. */
export interface StoredModel {
  version: number;
  wording: Record<string, number[]>;
  hidden: number[][];
  output: number[][];
}

export const WEIGHT_UNIT = 0.01;

export function modelFrom(stored: StoredModel): Model {
  const scaled = (weights: number[]): Float32Array => Float32Array.from(weights, (weight) => weight * WEIGHT_UNIT);
  return {
    wording: new Map(Object.entries(stored.wording).map(([feature, weights]) => [feature, scaled(weights)])),
    hidden: stored.hidden.map(scaled),
    output: stored.output.map(scaled),
  };
}

export function classify(units: readonly Unit[], model: Model): Odds[] {
  const alone = units.map((unit) => {
    const features = featuresOf(unit);
    return judgeWording(weightsOf(features, model.wording), features.length);
  });
  const inputAt = contextOf(units, alone);
  return units.map((_, at) => softmax(apply(model.output, rectify(apply(model.hidden, inputAt(at))))));
}

function weightsOf(features: readonly string[], wording: Model['wording']): Float32Array[] {
  return features.map((feature) => wording.get(feature)).filter((weights) => weights !== undefined);
}

/** Long units have more features, which would make them sure of anything. */
export function featureScale(featureCount: number): number {
  return 1 / Math.sqrt(featureCount);
}

function judgeWording(weights: readonly Float32Array[], featureCount: number): Odds {
  const scores = new Float32Array(ROLES.length);
  const scale = featureScale(featureCount);
  for (const ofFeature of weights) {
    for (let role = 0; role < scores.length; role++) scores[role]! += ofFeature[role]! * scale;
  }
  return softmax(scores);
}

export function apply(layer: Layer, input: Float32Array): Float32Array {
  const output = new Float32Array(layer.length);
  for (let row = 0; row < layer.length; row++) {
    const weights = layer[row]!;
    let sum = weights[input.length]!;
    for (let at = 0; at < input.length; at++) sum += weights[at]! * input[at]!;
    output[row] = sum;
  }
  return output;
}

/** In place. */
export function rectify(values: Float32Array): Float32Array {
  for (let at = 0; at < values.length; at++) if (values[at]! < 0) values[at] = 0;
  return values;
}

/** In place. */
export function softmax(scores: Float32Array): Odds {
  let top = -Infinity;
  let total = 0;
  for (let at = 0; at < scores.length; at++) top = Math.max(top, scores[at]!);
  for (let at = 0; at < scores.length; at++) total += scores[at] = Math.exp(scores[at]! - top);
  for (let at = 0; at < scores.length; at++) scores[at]! /= total;
  return scores;
}
