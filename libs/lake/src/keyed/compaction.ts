import {
  identityOf,
  readDataFile,
  removalOf,
  takesDeletionVectors,
  type Action,
  type Add,
  type Row,
  type Snapshot,
} from '@pagelake/delta';
import { pack } from './pack.ts';
import type { Target } from './target.ts';
import { FULL_FILE, isOversized, WEIGHT_TAG, weightOfFile } from './weight.ts';

/** A file at least this heavy is never merged. Any two lighter ones fit into a full file. */
const SETTLED = FULL_FILE / 2;

/** A tier is merged when it has this many files. Files join only their like, so that a row is seldom rewritten. */
const FAN_IN = 16;

/** The line between the two tiers: a full tier of heavier files always merges into a settled one. */
const TINY = SETTLED / FAN_IN;

/** Picks the files to rewrite together, or none. */
export type Policy = (files: readonly Add[], snapshot: Snapshot) => Add[];

/** For every commit: merges a tier once it is full. */
export const fullTier: Policy = (files) => {
  const tiers = Map.groupBy(unsettled(files), (file) => weightOfFile(file) < TINY);
  return oneFileWorth(tiers.values().find((tier) => tier.length >= FAN_IN) ?? []);
};

/**
 * For `maintain`: erases the rows that deletion vectors only hide, and merges whatever is small. It also splits another
 * engine's huge files, unless deletion vectors can spare the sink from rewriting one for a single key.
 */
export const anyUntidy: Policy = (files, snapshot) => {
  const splits = !takesDeletionVectors(snapshot);
  const alone = files.find((file) => file.deletionVector ?? (splits && isOversized(file) && !file.tags?.[WEIGHT_TAG]));
  return alone ? [alone] : oneFileWorth(unsettled(files));
};

/** The actions that merge the files, or none if another writer has changed one of them. */
export async function planMerge(target: Target, inputs: readonly Add[]): Promise<Action[]> {
  const { store, snapshot, staged } = target;
  const paths = new Set(inputs.map(({ path }) => path));
  const live = new Set(snapshot.files.filter(({ path }) => paths.has(path)).map(identityOf));
  if (!inputs.every((file) => live.has(identityOf(file)))) return [];
  async function* rows(): AsyncGenerator<Row[]> {
    for (const file of inputs) yield* readDataFile(store, file, snapshot.columns);
  }
  const merged = await staged.once('merged', () => pack(target, rows()));
  return [
    ...inputs.map((file) => removalOf(file, false)),
    ...merged.map((add) => ({ add: { ...add, dataChange: false } })),
  ];
}

/** Oldest first: keys that arrived together stay together, and a replay then rewrites few files at a time. */
function unsettled(files: readonly Add[]): Add[] {
  return files.filter((file) => weightOfFile(file) < SETTLED).sort((a, b) => a.modificationTime - b.modificationTime);
}

function oneFileWorth(files: readonly Add[]): Add[] {
  let weight = 0;
  const fitting = files.filter((file) => (weight += weightOfFile(file)) < FULL_FILE);
  return fitting.length > 1 ? fitting : [];
}
