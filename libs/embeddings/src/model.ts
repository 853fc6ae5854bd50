import { existsSync, statSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { pullModel, type ModelFile } from '@pagelake/models';

/** Where a model's files are on this machine. */
export interface EmbeddingModel {
  /** As `modelName` gives it. */
  name: string;
  tokenizer: string;
  tokenizerConfig: string;
  network: string;
  /** The file in which a sentence-transformers model says how it pools, where there is one. */
  pooling?: string;
}

export const TESTED_MODEL = 'Xenova/all-MiniLM-L6-v2';

const TOKENIZER_FILES = ['tokenizer.json', 'tokenizer_config.json'];
/** In order of preference. Only the first is asked of the hub. */
const NETWORKS = ['onnx/model_quantized.onnx', 'onnx/model.onnx', 'model_quantized.onnx', 'model.onnx'];
const HUB_NAME = /^\w[\w.-]*\/\w[\w.-]*$/;

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

/** A name on the hub as it is, and a folder as its absolute path. A folder that exists comes first. */
export function modelName(given: string, { baseDir }: Pick<Settings, 'baseDir'>): string {
  const folder = resolve(baseDir, given);
  return HUB_NAME.test(given) && !isFolder(folder) ? given : folder;
}

/** What is downloaded for a model, by its `modelName`. A folder needs nothing. */
export function embeddingFiles(name: string): ModelFile[] {
  return isAbsolute(name) ? [] : [...TOKENIZER_FILES, NETWORKS[0]!].map((file) => ({ repository: name, file }));
}

/** Finds a model's files, and downloads those that are missing. Throws a `usage` error if they cannot be had. */
export async function findModel(given: string, settings: Settings): Promise<EmbeddingModel> {
  const name = modelName(given, settings);
  if (!isAbsolute(name)) {
    const [tokenizer, tokenizerConfig, network] = await pullModel(embeddingFiles(name), settings);
    return { name, tokenizer: tokenizer!, tokenizerConfig: tokenizerConfig!, network: network! };
  }
  const first = (...files: string[]): string | undefined => files.map((file) => join(name, file)).find(existsSync);
  const [tokenizer, tokenizerConfig] = TOKENIZER_FILES.map((file) => first(file));
  const network = first(...NETWORKS);
  if (tokenizer && tokenizerConfig && network) {
    return { name, tokenizer, tokenizerConfig, network, pooling: first('1_Pooling/config.json') };
  }
  const cause = isFolder(name)
    ? `The folder ${name} must hold ${TOKENIZER_FILES.join(', ')} and one of ${NETWORKS.join(', ')}.`
    : `There is no folder ${name}.`;
  const next = `Set chunks.embedding_model to the folder of a model, or to a name such as ${TESTED_MODEL}.`;
  throw new PagelakeError('usage', 'model_missing', `${cause} ${next}`);
}
