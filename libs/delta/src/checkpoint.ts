import { kindOf } from '@pagelake/errors';
import type { Store } from '@pagelake/storage';
import type { ColumnSource, SchemaElement } from 'hyparquet-writer';
import type { Action } from './actions.ts';
import { checkAction } from './check-action.ts';
import {
  checkpointKey,
  completeCheckpoints,
  LOG_FOLDER,
  overwrite,
  type Checkpoint,
  type LogFile,
} from './log-files.ts';
import { decodeParquet, elementsOf, encodeParquet } from './parquet.ts';
import type { ColumnType, Row } from './schema.ts';

const LAST_CHECKPOINT = `${LOG_FOLDER}_last_checkpoint`;

/** A row group is encoded in one go, and this many actions take well under a second. */
const ACTIONS_PER_GROUP = 2000;

type Shape = ColumnType | { [field: string]: Shape };

const MAP = 'map<string,string>';

const VECTOR = {
  storageType: 'string',
  pathOrInlineDv: 'string',
  offset: 'integer',
  sizeInBytes: 'integer',
  cardinality: 'long',
} as const;

const SHAPES = {
  txn: { appId: 'string', version: 'long', lastUpdated: 'long' },
  add: {
    path: 'string',
    partitionValues: MAP,
    size: 'long',
    modificationTime: 'long',
    dataChange: 'boolean',
    stats: 'string',
    tags: MAP,
    deletionVector: VECTOR,
  },
  remove: {
    path: 'string',
    deletionTimestamp: 'long',
    dataChange: 'boolean',
    extendedFileMetadata: 'boolean',
    partitionValues: MAP,
    size: 'long',
    deletionVector: VECTOR,
  },
  metaData: {
    id: 'string',
    name: 'string',
    description: 'string',
    format: { provider: 'string', options: MAP },
    schemaString: 'string',
    partitionColumns: 'array<string>',
    configuration: MAP,
    createdTime: 'long',
  },
  protocol: {
    minReaderVersion: 'integer',
    minWriterVersion: 'integer',
    readerFeatures: 'array<string>',
    writerFeatures: 'array<string>',
  },
} satisfies Shape;

/** Writes a classic checkpoint and points `_last_checkpoint` at it. */
export async function writeCheckpoint(store: Store, version: number, actions: readonly Action[]): Promise<void> {
  const bytes = await encode(actions);
  if (!(await store.putIfAbsent(checkpointKey(version), bytes))) return;
  if ((await lastCheckpointVersion(store)) <= version) await pointAt(store, { version, size: actions.length });
}

/** Replaces each part of a checkpoint by these rows, without the fields that pagelake does not write. */
export async function rewriteCheckpoint(store: Store, { version, files }: Checkpoint, parts: Row[][]): Promise<void> {
  // Another engine's pointer may give the length and the schema of the files.
  if ((await lastCheckpointVersion(store)) === version) {
    await pointAt(store, { version, size: parts.flat().length, parts: parts.length > 1 ? parts.length : undefined });
  }
  for (const [index, { key }] of files.entries()) await overwrite(store, key, await encode(parts[index] ?? []));
}

function encode(actions: readonly (Action | Row)[]): Promise<Uint8Array> {
  const fields = Object.entries(SHAPES).map(([name, shape]) => elementsOfShape(name, shape));
  return encodeParquet(fields, rowGroupsOf(actions));
}

function pointAt(store: Store, pointer: { version: number; size: number; parts?: number }): Promise<void> {
  return overwrite(store, LAST_CHECKPOINT, Buffer.from(JSON.stringify(pointer)));
}

/** The newest among these files. A damaged one is passed over: an older one and the commits since say the same. */
export async function readableCheckpoint(
  store: Store,
  log: readonly LogFile[],
): Promise<{ version: number; actions: Action[] } | undefined> {
  for (const checkpoint of completeCheckpoints(log)) {
    try {
      const rows = (await checkpointRows(store, checkpoint)).flat();
      return { version: checkpoint.version, actions: rows.map((row) => checkAction(reshape(row, SHAPES, Number))) };
    } catch (error) {
      if (kindOf(error) === 'outage') throw error;
    }
  }
  return undefined;
}

/** The rows of each part, with all the fields that its writer gave them. */
export async function checkpointRows(store: Store, { files }: Checkpoint): Promise<Row[][]> {
  const parts: Row[][] = [];
  for (const file of files)
    parts.push((await Array.fromAsync(decodeParquet(store, { ...file, whole: true }, Object.keys(SHAPES)))).flat());
  return parts;
}

/** Where to start listing the log. The pointer is only a hint, so a missing or torn one means from the start. */
export async function lastCheckpointVersion(store: Store): Promise<number> {
  const pointer = await store.get(LAST_CHECKPOINT);
  return Number(/"version"\s*:\s*(\d+)/.exec(pointer?.toString() ?? '')?.[1] ?? 0);
}

function* rowGroupsOf(actions: readonly (Action | Row)[]): Generator<ColumnSource[]> {
  for (let start = 0; start < actions.length; start += ACTIONS_PER_GROUP) {
    const rows = actions
      .slice(start, start + ACTIONS_PER_GROUP)
      .map((action) => reshape(action, SHAPES, BigInt) as Row);
    yield Object.keys(SHAPES).map((name) => ({ name, data: rows.map((row) => row[name]), statistics: false }));
  }
}

function elementsOfShape(name: string, shape: Shape): SchemaElement[] {
  if (typeof shape === 'string') return elementsOf(name, shape);
  const fields = Object.entries(shape);
  return [
    { name, repetition_type: 'OPTIONAL', num_children: fields.length },
    ...fields.flatMap(([field, inner]) => elementsOfShape(field, inner)),
  ];
}

/** Keeps the fields of the shape that have a value, and converts its longs. */
function reshape(value: unknown, shape: Shape, long: (value: number) => number | bigint): unknown {
  if (typeof shape === 'string') return shape === 'long' ? long(value as number) : value;
  const reshaped: Row = {};
  for (const [field, inner] of Object.entries(shape)) {
    const found = (value as Row)[field];
    if (found != null) reshaped[field] = reshape(found, inner, long);
  }
  return reshaped;
}
