import type { DeltaLog, Snapshot, StagedFiles } from '@pagelake/delta';
import type { Store } from '@pagelake/storage';
import type { KeyIndex } from './key-index.ts';

/** The table that one try of a transaction plans against. */
export interface Target {
  log: DeltaLog;
  store: Store;
  index: KeyIndex;
  snapshot: Snapshot;
  staged: StagedFiles;
}
