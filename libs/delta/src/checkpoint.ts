import { kindOf } from '@pagelake/errors';
import type { Store } from '@pagelake/storage';
import type { ColumnSource, SchemaElement } from 'hyparquet-writer';
import type { Action } from './actions.ts';
import { checkpointKey, completeCheckpoints, LOG_FOLDER, type Checkpoint, type LogFile } from './log-files.ts';
import { decodeParquet, elementsOf, encodeParquet } from './parquet.ts';
import type { ColumnType, Row } from './schema.ts';

const LAST_CHECKPOINT = `${LOG_FOLDER}_last_checkpoint`;

/** A row group is encoded in one go, and this many actions take well under a second. */
const ACTIONS_PER_GROUP = 2000;

type Shape = ColumnType | { [field: string]: Shape };

const MAP = 'map<string,string>';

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
  },
  remove: {
    path: 'string',
    deletionTimestamp: 'long',
    dataChange: 'boolean',
    extendedFileMetadata: 'boolean',
    partitionValues: MAP,
    size: 'long',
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
  const fields = Object.entries(SHAPES).map(([name, shape]) => elementsOfShape(name, shape));
  const bytes = await encodeParquet(fields, rowGroupsOf(actions));
  if (!(await store.putIfAbsent(checkpointKey(version), bytes))) return;
  if ((await lastCheckpointVersion(store)) > version) return;
  // On a local disk Spark keeps a checksum beside the pointer, and would take our pointer for a corrupt one.
  if (store.localPath) await store.delete(`${LOG_FOLDER}._last_checkpoint.crc`);
  const pointer = { version, size: actions.length, sizeInBytes: bytes.length };
  await store.put(LAST_CHECKPOINT, Buffer.from(JSON.stringify(pointer)));
}

/** The newest among these files. A damaged one is passed over: an older one and the commits since say the same. */
export async function readableCheckpoint(
  store: Store,
  log: readonly LogFile[],
): Promise<{ version: number; actions: Action[] } | undefined> {
  for (const checkpoint of completeCheckpoints(log)) {
    try {
      return { version: checkpoint.version, actions: await readCheckpoint(store, checkpoint) };
    } catch (error) {
      if (kindOf(error) === 'outage') throw error;
    }
  }
  return undefined;
}

async function readCheckpoint(store: Store, { files }: Checkpoint): Promise<Action[]> {
  const actions: Action[] = [];
  for (const file of files) {
    for await (const rows of decodeParquet(store, file, Object.keys(SHAPES))) {
      for (const row of rows) actions.push(reshape(row, SHAPES, Number) as Action);
    }
  }
  return actions;
}

/** Where to start listing the log. The pointer is only a hint, so a missing or torn one means from the start. */
export async function lastCheckpointVersion(store: Store): Promise<number> {
  const pointer = await store.get(LAST_CHECKPOINT);
  return Number(/"version"\s*:\s*(\d+)/.exec(pointer?.toString() ?? '')?.[1] ?? 0);
}

function* rowGroupsOf(actions: readonly Action[]): Generator<ColumnSource[]> {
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
