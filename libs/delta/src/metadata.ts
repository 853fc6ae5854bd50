import { randomUUID } from 'node:crypto';
import { PagelakeError } from '@pagelake/errors';
import type { Action } from './actions.ts';
import { hasChangeFeed, PROTOCOL, withChangeFeed } from './features.ts';
import type { DeltaLog } from './log.ts';
import { CHANGE_FEED_PROPERTY } from './properties.ts';
import { growSchema, serializeSchema, type Column } from './schema.ts';
import type { Snapshot } from './snapshot.ts';

/** Readers of a change feed add these to the table's columns. */
const FEED_COLUMN = /^_(change_type|commit_version|commit_timestamp)$/i;

export interface TableShape {
  name: string;
  columns: readonly Column[];
  properties: Record<string, string>;
  /** Turns the change data feed on. Nothing here turns it off. */
  changeFeed?: boolean;
}

/** The actions that create the table, or give it the columns and properties that it lacks. */
export function metadataChanges(log: DeltaLog, snapshot: Snapshot | null, shape: TableShape): Action[] {
  const { name, columns, properties, changeFeed } = shape;
  const fields = growSchema(snapshot?.fields ?? [], columns, log.uri);
  const hadFeed = snapshot !== null && hasChangeFeed(snapshot);
  const reserved = (changeFeed || hadFeed) && fields.find((field) => FEED_COLUMN.test(field.name));
  if (reserved) {
    const message = `${log.uri} cannot have both a change data feed and a column ${reserved.name}. Give the column another name.`;
    throw new PagelakeError('halt', 'column_changed', message);
  }
  const schemaString = serializeSchema(fields);
  const turnedOn = changeFeed && !hadFeed;
  const feed = turnedOn ? { [CHANGE_FEED_PROPERTY]: 'true' } : {};
  const configuration = { ...properties, ...snapshot?.metadata.configuration, ...feed };
  const before = snapshot?.protocol ?? PROTOCOL;
  const protocol = turnedOn ? withChangeFeed(before) : before;
  if (!snapshot) {
    const format = { provider: 'parquet', options: {} };
    const identity = { id: randomUUID(), name, createdTime: Date.now() };
    return [{ protocol }, { metaData: { ...identity, format, schemaString, partitionColumns: [], configuration } }];
  }
  const { metadata } = snapshot;
  const hasProperties = Object.keys(properties).every((property) => metadata.configuration?.[property]);
  if (hasProperties && !turnedOn && schemaString === serializeSchema(snapshot.fields)) return [];
  return [...(protocol === before ? [] : [{ protocol }]), { metaData: { ...metadata, schemaString, configuration } }];
}
