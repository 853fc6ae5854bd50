export { Patience } from './patience.ts';
export { runStage, type StageHost } from './runtime.ts';
export type * from './stage.ts';
export { retryWaitMs } from './tries.ts';
export { recipeStep, withRecipe } from './recipe.ts';
export { announceReplica, disagreements, type Disagreement } from './replicas.ts';
export { announceInbox, filesInInbox } from './inbox.ts';
