export { estimateFields } from './estimate.ts';
export { openExtractor, type Extracted, type Extractor, type Source } from './extractor.ts';
export type { Plan } from './plan.ts';
