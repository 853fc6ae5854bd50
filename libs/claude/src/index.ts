export type { BatchItem } from './batches/parts.ts';
export { openBatches, type OpenBatch } from './batches/records.ts';
export { CLAUDE_CONCURRENCY, openClaude, type BatchQueue, type Claude } from './claude.ts';
export { modelOf, providerNameOf, thinksByDefault } from './models.ts';
export { estimate } from './prices.ts';
export { CONTENT_FILTER } from './request.ts';
export type { Asker, Content, Image, Outline, PaidReply, Reply, Request, Tokens } from './request.ts';
