import { PagelakeError } from '@pagelake/errors';
import type { Protocol } from './actions.ts';
import { CHANGE_FEED_PROPERTY, isEnabled } from './properties.ts';
import { columnOf, typeName } from './schema.ts';
import type { Snapshot } from './snapshot.ts';

/** The lowest protocol with NOT NULL columns, so that every Delta engine can read and write the tables. */
export const PROTOCOL: Protocol = { minReaderVersion: 1, minWriterVersion: 2 };

const NEWEST_READER = 3;
const NEWEST_WRITER = 7;

const SUPPORTED = new Set(['changeDataFeed', 'checkpointProtection', 'deletionVectors']);

/** The first writer version with a change feed. From the newest on, a protocol lists its features by name. */
const CHANGE_FEED_WRITER = 4;

/** A protocol may list these: they ask nothing of us until they are in use, which is checked by itself. */
const HARMLESS_WHILE_UNUSED = new Set([
  'appendOnly',
  'checkConstraints',
  'columnMapping',
  'generatedColumns',
  'identityColumns',
  'invariants',
  'timestampNtz',
  'vacuumProtocolCheck',
]);

const COLUMN_FEATURES = {
  'delta.invariants': 'invariants',
  'delta.generationExpression': 'generatedColumns',
  'delta.identity.start': 'identityColumns',
};

/** What keeps us from reading the table correctly. */
export function missingToRead({ protocol, metadata, hasOutsideFiles }: Snapshot): string[] {
  const missing = unknown(protocol.readerFeatures);
  if (protocol.minReaderVersion > NEWEST_READER) missing.push(`reader version ${protocol.minReaderVersion}`);
  if ((metadata.configuration?.['delta.columnMapping.mode'] ?? 'none') !== 'none') missing.push('columnMapping');
  if (metadata.partitionColumns.length > 0) missing.push('partition columns');
  if (hasOutsideFiles) missing.push('files outside its folder');
  return missing;
}

function missingToWrite({ protocol, metadata, fields }: Snapshot): string[] {
  const missing = unknown(protocol.writerFeatures);
  const properties = Object.keys(metadata.configuration ?? {});
  if (protocol.minWriterVersion > NEWEST_WRITER) missing.push(`writer version ${protocol.minWriterVersion}`);
  if (isEnabled(metadata, 'delta.appendOnly')) missing.push('appendOnly');
  if (properties.some((name) => name.startsWith('delta.constraints.'))) missing.push('checkConstraints');
  for (const field of fields) {
    // Rewriting a file would drop the values of such a column.
    if (!columnOf(field)) missing.push(`the type ${typeName(field.type)} of column ${field.name}`);
    for (const [key, feature] of Object.entries(COLUMN_FEATURES)) {
      if (field.metadata?.[key] !== undefined) missing.push(feature);
    }
  }
  return missing;
}

/** Whether pagelake knows all that a table with this protocol may hold in its log. */
export function canWrite({ minWriterVersion, writerFeatures }: Protocol): boolean {
  return minWriterVersion <= NEWEST_WRITER && unknown(writerFeatures).length === 0;
}

/** The same object where the protocol allows a change feed already. */
export function withChangeFeed(protocol: Protocol): Protocol {
  const { minWriterVersion, writerFeatures } = protocol;
  if (minWriterVersion < CHANGE_FEED_WRITER) return { ...protocol, minWriterVersion: CHANGE_FEED_WRITER };
  if (minWriterVersion < NEWEST_WRITER || writerFeatures?.includes('changeDataFeed')) return protocol;
  return { ...protocol, writerFeatures: [...(writerFeatures ?? []), 'changeDataFeed'] };
}

export function hasChangeFeed({ metadata }: Snapshot): boolean {
  return isEnabled(metadata, CHANGE_FEED_PROPERTY);
}

/** Whether a writer may add deletion vectors. Those that exist hold in any case. */
export function takesDeletionVectors({ protocol, metadata }: Snapshot): boolean {
  return isEnabled(metadata, 'delta.enableDeletionVectors') && !!protocol.writerFeatures?.includes('deletionVectors');
}

export function assertReadable(snapshot: Snapshot, table: string): void {
  refuse('read', table, missingToRead(snapshot));
}

export function assertWritable(snapshot: Snapshot, table: string): void {
  refuse('write', table, [...missingToRead(snapshot), ...missingToWrite(snapshot)]);
}

function unknown(features: readonly string[] | undefined): string[] {
  return (features ?? []).filter((feature) => !SUPPORTED.has(feature) && !HARMLESS_WHILE_UNUSED.has(feature));
}

function refuse(verb: string, table: string, missing: readonly string[]): void {
  if (missing.length === 0) return;
  const message =
    `Cannot ${verb} ${table}: it uses ${[...new Set(missing)].join(', ')}, which pagelake does not support. ` +
    'The table is unchanged. Remove that with the engine that added it (in Spark, ALTER TABLE with DROP FEATURE or ' +
    'UNSET TBLPROPERTIES), or use another location.';
  throw new PagelakeError('halt', 'unsupported_table', message);
}
