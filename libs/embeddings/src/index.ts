export { Embedder } from './embedder.ts';
export { embeddingFiles, findModel, modelName, TESTED_MODEL, type EmbeddingModel } from './model.ts';
export { embedOnce } from './reuse.ts';
export { loadTokenizer, type ModelTokenizer } from './tokenizer.ts';
