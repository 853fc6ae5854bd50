import { hasChangeFeed, identityOf, readDataFile, removalOf, RowSet, takesDeletionVectors } from '@pagelake/delta';
import type { Action, Add, Row } from '@pagelake/delta';
import pLimit from 'p-limit';
import { admit, floorsOf } from '../admit.ts';
import { compareVersions, type Replacement, type Version } from '../lake.ts';
import { writeChangeData, type Change } from './change-feed.ts';
import { Difference } from './difference.ts';
import { floorActions, withFloors } from './floors.ts';
import { rowsHeld, versionsOf, type Holding } from './key-index.ts';
import { pack } from './pack.ts';
import type { Target } from './target.ts';
import { isOversized } from './weight.ts';

/** Enough to overlap the waits for the store, while only this many files' rows are in memory. */
const PARALLEL_WRITES = 3;

/**
 * Plans the next commit of some replacements. New keys get a commit that only adds files, before the others: a
 * streaming reader stops at a commit that removes data, or skips all of it.
 */
export class ReplacePlanner {
  readonly #all: readonly Replacement[];
  /** Rows are costly to make, so this is noted while they are written. It outlasts a try, as the files do. */
  readonly #withRows = new Set<Replacement>();
  /** What the last plan leaves for another commit. */
  later: Replacement[] = [];

  constructor(replacements: readonly Replacement[]) {
    this.#all = replacements;
  }

  async plan(target: Target): Promise<Action[]> {
    const keys = this.#all.map(({ key }) => key);
    const holdings = await target.index.holdings(target.snapshot, keys);
    const ofRows = versionsOf(holdings);
    const stored = withFloors(target.log, keys, ofRows);
    const admitted = admit(this.#all, stored);
    const hasRows = (key: string): boolean => ofRows.has(key);
    const { true: old = [], false: fresh = [] } = Object.groupBy(admitted.replacements.values(), ({ key }) =>
      String(hasRows(key)),
    );

    let files: Action[] = (await this.#write(target, fresh)).map((add) => ({ add }));
    this.later = files.length > 0 ? old : [];
    const changed = files.length > 0 ? new Map<Replacement, Change>() : await changesOf(target, holdings, ofRows, old);
    if (changed.size > 0) files = await this.#rewrite(target, holdings, changed);

    const removals = [...fresh, ...changed.keys()].filter((replacement) => !this.#withRows.has(replacement));
    const floors = [...floorsOf(admitted, removals, stored, hasRows)];
    return [...floors.flatMap(([key, version]) => floorActions(key, version)), ...files];
  }

  /** Only files that hold one of the keys are touched. */
  async #rewrite(target: Target, holdings: readonly Holding[], changed: Map<Replacement, Change>): Promise<Action[]> {
    const { staged, snapshot } = target;
    const changes = new Map(changed.entries().map(([{ key }, change]) => [key, change]));
    const touched = holdings.filter(({ held }) => held.keys().some((key) => changes.has(key)));
    const replacements = [...changed.keys()];
    const label = JSON.stringify([this.#label(target, replacements), ...touched.map(({ file }) => identityOf(file))]);
    const added = async (files: Promise<Add[]>): Promise<Action[]> => (await files).map((add) => ({ add }));
    const feed = async (): Promise<Action[]> =>
      (await staged.once(label, () => writeChangeData(target, touched, changes))).map((cdc) => ({ cdc }));

    const limit = pLimit(PARALLEL_WRITES);
    const writes = [
      // Fresh rows get files of their own: they are the likeliest to be replaced again soon.
      limit(() => added(this.#write(target, replacements))),
      ...touched.map((holding) => limit(() => added(survivorsOf(target, holding, changes)))),
      ...(hasChangeFeed(snapshot) ? [limit(feed)] : []),
    ];
    // If one fails, the others end first, so that their files are discarded too.
    await Promise.allSettled(writes);
    return [...touched.map(({ file }) => removalOf(file, true)), ...(await Promise.all(writes)).flat()];
  }

  #write(target: Target, replacements: readonly Replacement[]): Promise<Add[]> {
    const batches = replacements.values().map((replacement) =>
      Iterator.from(keyedRows(replacement, target.index.key)).map((row, index) => {
        if (index === 0) this.#withRows.add(replacement);
        return row;
      }),
    );
    return target.staged.once(this.#label(target, replacements), () => pack(target, batches));
  }

  #label({ snapshot }: Target, replacements: readonly Replacement[]): string {
    const chosen = new Set(replacements);
    return `${snapshot.metadata.id} ${this.#all.map((replacement) => Number(chosen.has(replacement))).join('')}`;
  }
}

/** A row under another key than its replacement's could never be replaced again. */
function keyedRows({ key: id, rows }: Replacement, key: string): Iterable<Row> {
  return { [Symbol.iterator]: () => Iterator.from(rows).map((row) => (row[key] === id ? row : { ...row, [key]: id })) };
}

/** Leaves out the replacements whose rows are in the table already, as after a redelivery. */
async function changesOf(
  { store, snapshot, index }: Target,
  holdings: readonly Holding[],
  ofRows: ReadonlyMap<string, Version>,
  replacements: readonly Replacement[],
): Promise<Map<Replacement, Change>> {
  const differences = new Map<string, Difference>();
  for (const replacement of replacements) {
    const { key, version } = replacement;
    // Rows carry their version, so under another one they all differ.
    if (version && compareVersions(version, ofRows.get(key)!) !== 0) continue;
    differences.set(key, new Difference(snapshot.columns, keyedRows(replacement, index.key)));
  }
  for (const holding of holdings) {
    const compared = rowsHeld(holding, (key) => differences.has(key));
    if (compared.size === 0) continue;
    for await (const rows of readDataFile(store, holding.file, snapshot.columns, compared)) {
      for (const row of rows) differences.get(String(row[index.key]))?.addStored(row);
    }
  }
  return new Map(
    replacements
      .filter(({ key }) => !differences.get(key)?.isEmpty)
      .map((each) => [each, { rows: keyedRows(each, index.key), difference: differences.get(each.key) }]),
  );
}

/** The files that hold a file's other rows from now on. A huge one stays, with a deletion vector, if the table allows. */
async function survivorsOf(target: Target, holding: Holding, replaced: ReadonlyMap<string, Change>): Promise<Add[]> {
  const { store, snapshot, staged } = target;
  const { file, length, live } = holding;
  const leaving = rowsHeld(holding, (key) => replaced.has(key));
  if (leaving.size === live) return [];
  const marks = isOversized(file) && takesDeletionVectors(snapshot);
  return staged.once(JSON.stringify([identityOf(file), marks, leaving.ranges]), async () =>
    marks
      ? [await staged.deleteRows(file, length, leaving)]
      : pack(target, readDataFile(store, file, snapshot.columns, RowSet.ALL.without(leaving))),
  );
}
