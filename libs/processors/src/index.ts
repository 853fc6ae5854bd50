export type * from './api.ts';
export { extractionsOf, extractsFields, shapingOfPlans } from './extractions.ts';
export { loadProcessors, type Processors } from './processors.ts';
export { openRedactors } from './redactors.ts';
export type { Declarations, OwnTable, PhaseResult } from './protocol.ts';
export { redactionsOf, unmet, type Redaction } from './redactions.ts';
