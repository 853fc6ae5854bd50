import { readFile } from 'node:fs/promises';
import { messageOf } from '@pagelake/errors';
import { InferenceSession, Tensor } from 'onnxruntime-node';
import type { EmbeddingModel } from './model.ts';
import { loadTokenizer } from './tokenizer.ts';

// A process of its own, because stopping a thread that is inside ONNX Runtime can crash the whole program.

export type Reply = { vectors: Float32Array[] } | { error: string };

type Embed = (text: string) => Promise<Float32Array>;

async function load(model: EmbeddingModel): Promise<Embed> {
  const tokenizer = await loadTokenizer(model);
  const session = await InferenceSession.create(model.network, {
    logSeverityLevel: 3,
    // Other stages need the cores between two texts.
    extra: { session: { intra_op: { allow_spinning: '0' } } },
  });
  const pooling = model.pooling ? JSON.parse(await readFile(model.pooling, 'utf8')) : {};

  // One text at a time: a quantized model scales by the whole batch, so a vector would depend on its neighbours.
  return async (text) => {
    const ids = tokenizer.encode(text);
    const values = (name: string): BigInt64Array =>
      BigInt64Array.from(ids, (id) => BigInt(name === 'input_ids' ? id : Number(name === 'attention_mask')));
    const inputs = session.inputNames.map((name) => [name, new Tensor('int64', values(name), [1, ids.length])]);
    const outputs = await session.run(Object.fromEntries(inputs));
    const { data, dims } = outputs.sentence_embedding ?? outputs[session.outputNames[0]!]!;
    const width = dims.at(-1)!;
    return meanDirection((data as Float32Array).subarray(0, pooling.pooling_mode_cls_token ? width : undefined), width);
  };
}

/** The mean of the tokens' vectors, scaled to a length of 1. */
function meanDirection(tokens: Float32Array, width: number): Float32Array {
  const sum = new Float32Array(width);
  for (let at = 0; at < tokens.length; at++) sum[at % width]! += tokens[at]!;
  const length = Math.hypot(...sum) || 1;
  return sum.map((value) => value / length);
}

let loading: Promise<Embed> | undefined;

async function answer(texts: string[]): Promise<Reply> {
  const embed = await (loading ??= load(JSON.parse(process.argv[2]!) as EmbeddingModel));
  const vectors = [];
  for (const text of texts) vectors.push(await embed(text));
  return { vectors };
}

// The parent decides when this process ends, also when a signal reaches the whole group.
process.on('SIGINT', () => undefined).on('SIGTERM', () => undefined);
process.on('disconnect', () => process.exit());
process.on('message', async (texts: string[]) => {
  const reply = await answer(texts).catch((error: unknown) => ({ error: messageOf(error) }));
  if (process.connected) process.send!(reply);
});
