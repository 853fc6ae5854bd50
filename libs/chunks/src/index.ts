export { chunksOf, type Chunk, type ChunkLimits } from './chunks.ts';
export type { ChunkSource } from './pieces.ts';
export { ESTIMATE, type TokenCounter } from './tokens.ts';
