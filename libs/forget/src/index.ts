export { documentsIn, withAttachments, type Document } from './documents.ts';
export type { Erasure } from './erase.ts';
export { forget, prune, sweep } from './forget.ts';
export type { Places } from './places.ts';
export { select } from './select.ts';
export { skippingRemoved } from './skip.ts';
export { Tombstones, type Tombstone } from './tombstones.ts';
export { eventsOf } from './survey.ts';
