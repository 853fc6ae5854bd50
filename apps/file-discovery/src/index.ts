export { candidates, findAgain } from './candidates.ts';
export { decide, looksUnchanged } from './decide.ts';
export { eachAtOnce } from './each.ts';
export { inputsOf, openSources } from './inputs.ts';
export { recall, type KnownFile } from './memory.ts';
export { readWithinLimit, Submitter, type Outcome } from './submitter.ts';
export { watch } from './watch.ts';
export { recallFor, standings } from './outdated.ts';
