import { readFile } from 'node:fs/promises';
import { messageOf, PagelakeError } from '@pagelake/errors';
import type { EmbeddingModel } from './model.ts';

export interface ModelTokenizer {
  /** The tokens of a text, without the markers. */
  count(text: string): number;
  /** The tokens that the model adds to every input. */
  markers: number;
  /** The longest input that the model takes. */
  limit: number;
  /** With the markers. A text over the limit loses its end. */
  encode(text: string): number[];
}

export async function loadTokenizer(model: EmbeddingModel): Promise<ModelTokenizer> {
  const { Tokenizer } = await import('@huggingface/tokenizers');
  const read = async (path: string): Promise<Record<string, unknown>> => JSON.parse(await readFile(path, 'utf8'));
  try {
    const config = await read(model.tokenizerConfig);
    const tokenizer = new Tokenizer(await read(model.tokenizer), config);
    const limit = Number(config.model_max_length ?? Infinity);
    return {
      count: (text) => tokenizer.tokenize(text).length,
      markers: tokenizer.encode('').ids.length,
      limit,
      encode(text) {
        const { ids } = tokenizer.encode(text);
        return ids.length > limit ? [...ids.slice(0, limit - 1), ids.at(-1)!] : ids;
      },
    };
  } catch (cause) {
    const message = `The tokenizer ${model.tokenizer} cannot be read (${messageOf(cause)}). Fetch the model again.`;
    throw new PagelakeError('usage', 'model_broken', message, { cause });
  }
}
