export { createDocumentReader } from './create-reader.ts';
export { checkDepth, nestingBelow } from './nesting.ts';
export type * from './reader.ts';
