import { apply, type Layer, type Model, rectify, softmax } from '../src/model.ts';
import { ROLES } from '../src/roles.ts';
import { type Random, schedule } from './random.ts';

const NETWORK = { epochs: 2, rate: 0.01, width: 32, decay: 5e-4 };
/** Whether one network finds a doubtful name depends on its random start. The mean of a few is steadier. */
const NETWORKS = 3;

type Network = Omit<Model, 'wording'>;

function descend(layer: Layer, input: Float32Array, error: Float32Array, rate: number): void {
  const kept = 1 - rate * NETWORK.decay;
  for (let row = 0; row < layer.length; row++) {
    const step = rate * error[row]!;
    if (step === 0) continue;
    const weights = layer[row]!;
    for (let at = 0; at < input.length; at++) weights[at] = weights[at]! * kept - step * input[at]!;
    weights[input.length]! -= step;
  }
}

/** The mean of several networks' scores, as one network with their hidden layers side by side. */
export function fitNetwork(inputs: readonly Float32Array[], roles: readonly number[], random: Random): Network {
  const networks = Array.from({ length: NETWORKS }, () => fitOne(inputs, roles, random));
  const output = ROLES.map((_, role) => {
    const rows = networks.map((network) => network.output[role]!);
    const bias = rows.reduce((sum, row) => sum + row.at(-1)!, 0);
    return Float32Array.from([...rows.flatMap((row) => [...row.subarray(0, -1)]), bias], (weight) => weight / NETWORKS);
  });
  return { hidden: networks.flatMap(({ hidden }) => hidden), output };
}

/** A network with one hidden layer, by stochastic gradient descent. */
function fitOne(inputs: readonly Float32Array[], roles: readonly number[], random: Random): Network {
  const layerOf = (from: number, to: number): Layer =>
    Array.from({ length: to }, () =>
      Float32Array.from({ length: from + 1 }, () => (random() * 2 - 1) * Math.sqrt(3 / from)),
    );
  const hidden = layerOf(inputs[0]!.length, NETWORK.width);
  const output = layerOf(NETWORK.width, ROLES.length);
  const blame = new Float32Array(NETWORK.width);
  for (const [index, left] of schedule(inputs.length, NETWORK.epochs, random)) {
    const input = inputs[index]!;
    const middle = rectify(apply(hidden, input));
    const error = softmax(apply(output, middle));
    error[roles[index]!]! -= 1;
    blame.fill(0);
    for (let at = 0; at < blame.length; at++) {
      if (middle[at] === 0) continue;
      for (let role = 0; role < output.length; role++) blame[at]! += output[role]![at]! * error[role]!;
    }
    descend(output, middle, error, NETWORK.rate * left);
    descend(hidden, input, blame, NETWORK.rate * left);
  }
  return { hidden, output };
}
