export type * from './file.ts';
export type * from './job.ts';
export type * from './operations.ts';
export type * from './page.ts';
export { extractedPage } from './page.ts';
export * from './topics.ts';
export * from './status.ts';
export { compressJson, decompressJson, pack, unpack } from './packing.ts';
