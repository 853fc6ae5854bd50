export { estimateCost } from './claude/estimate.ts';
export { readTestPage, TEST_PAGE_TEXT } from './claude/live-check.ts';
export { concurrencyOf, usesBatches } from './concurrency.ts';
export type { OcrEngine, PageRequest, Reading } from './engine.ts';
export { keptTextLayer } from './hard-pages/index.ts';
export { checkOcrEngine, openFreeEngine, openOcrEngine } from './open-engine.ts';
export { paddleFiles } from './paddle/models.ts';
