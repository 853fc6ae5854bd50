// A key without rows has no place for its version but the log. A floor is that version, as two `txn` actions, which
// every engine keeps in its checkpoints. It is committed with the removal, so no writer can slip in between.
import { EXPIRING_TXN, type Action, type DeltaLog } from '@pagelake/delta';
import { compareVersions, type Version } from '../lake.ts';

const appIdOf = (key: string, part: number): string => `${EXPIRING_TXN}floor.v1/${key}/${part}`;

export function floorActions(key: string, floor: Version): Action[] {
  return floor.map((version, part) => ({ txn: { appId: appIdOf(key, part), version, lastUpdated: Date.now() } }));
}

/** The versions of the keys' rows, each raised to its floor. Keys with neither are left out. */
export function withFloors(
  log: DeltaLog,
  keys: readonly string[],
  ofRows: ReadonlyMap<string, Version>,
): Map<string, Version> {
  const versions = new Map(ofRows);
  for (const key of keys) {
    const generation = log.transactions.get(appIdOf(key, 0));
    if (!generation) continue;
    const floor: Version = [generation.version, log.transactions.get(appIdOf(key, 1))?.version ?? 0];
    if (compareVersions(floor, versions.get(key) ?? floor) >= 0) versions.set(key, floor);
  }
  return versions;
}
