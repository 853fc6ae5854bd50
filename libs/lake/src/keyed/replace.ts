import { readDataFile, removalOf, type Action, type Row, type Snapshot, type StagedFiles } from '@pagelake/delta';
import type { Store } from '@pagelake/storage';
import pLimit from 'p-limit';
import { compareVersions, type Replacement, type Version } from '../lake.ts';
import { versionsOf, type Holding, type KeyIndex } from './key-index.ts';
import { pack } from './pack.ts';

/** Enough to overlap the waits for the store, while only this many files' rows are in memory. */
const PARALLEL_WRITES = 3;

export interface Target {
  store: Store;
  index: KeyIndex;
  snapshot: Snapshot;
  staged: StagedFiles;
}

/** The file actions that replace the keys' rows. Only files that hold one of the keys are rewritten. */
export async function planReplace(target: Target, replacements: readonly Replacement[]): Promise<Action[]> {
  const { store, index, snapshot, staged } = target;
  const { key } = index;
  const destination = { staged, columns: snapshot.columns, key };
  const holdings = await index.holdings(
    snapshot,
    replacements.map((replacement) => replacement.key),
  );
  const accepted = accept(replacements, versionsOf(holdings));
  const replacedIn = ({ versions }: Holding): string[] => [...versions.keys().filter((held) => accepted.has(held))];
  const touched = holdings.filter((holding) => replacedIn(holding).length > 0);

  async function* survivorsOf({ file }: Holding): AsyncGenerator<Row[]> {
    for await (const rows of readDataFile(store, file, snapshot.columns)) {
      yield rows.filter((row) => !accepted.has(String(row[key])));
    }
  }
  // A row under another key than its replacement's could never be replaced again.
  const fresh = (): Iterable<Iterable<Row>> =>
    accepted
      .values()
      .map(({ key: id, rows }) => Iterator.from(rows).map((row) => (row[key] === id ? row : { ...row, [key]: id })));

  // Fresh rows get files of their own: they are the likeliest to be replaced again soon.
  const positions = replacements.flatMap((each, position) => (accepted.get(each.key) === each ? [position] : []));
  const jobs = [
    { label: `fresh ${snapshot.metadata.id} ${positions.join()}`, rows: fresh },
    ...touched
      .filter((holding) => holding.holdsOthers || replacedIn(holding).length < holding.versions.size)
      .map((holding) => ({
        label: JSON.stringify([holding.file.path, replacedIn(holding)]),
        rows: () => survivorsOf(holding),
      })),
  ];
  const limit = pLimit(PARALLEL_WRITES);
  const writes = jobs.map(({ label, rows }) => limit(() => staged.once(label, () => pack(destination, rows()))));
  // If one fails, the others end first, so that their files are discarded too.
  await Promise.allSettled(writes);
  const added = (await Promise.all(writes)).flat();
  return [...touched.map(({ file }) => removalOf(file, true)), ...added.map((add) => ({ add }))];
}

/** The version guard: for each key, the last replacement that is not older than what came before it. */
function accept(replacements: readonly Replacement[], stored: Map<string, Version>): Map<string, Replacement> {
  const accepted = new Map<string, Replacement>();
  for (const replacement of replacements) {
    const { key, version } = replacement;
    const current = stored.get(key);
    if (version && current && compareVersions(version, current) < 0) continue;
    if (version) stored.set(key, version);
    accepted.set(key, replacement);
  }
  return accepted;
}
