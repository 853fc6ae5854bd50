import type { Settings } from '@pagelake/config';
import type { Topic } from '@pagelake/events';
import type { Subscription } from './bus.ts';

export interface Partition {
  topic: Topic;
  partition: number;
}

/** A place in a partition. As a checkpoint, it is the first offset that is not finished. */
export interface Position extends Partition {
  offset: number;
}

export interface Range extends Partition {
  start: number;
  /** Exclusive. */
  end: number;
}

export interface NewRecord {
  topic: Topic;
  key: string | null;
  value: Buffer;
  /** Taken modulo the topic's partitions. Without it the key decides. */
  slot?: number;
}

export interface StoredRecord extends Position {
  key: string | null;
  value: Buffer;
  timestamp: number;
}

/** `ConsumeOptions` in terms of bytes. */
export interface Consumer {
  group: string;
  topics: readonly Topic[];
  maxInFlight: number;
  handle(record: StoredRecord, draining: AbortSignal): Promise<boolean>;
}

/** Gives each Avro schema the number that messages name it by. */
export interface SchemaDirectory {
  /** Registers the topic's present schema if need be. */
  idOf(topic: Topic): Promise<number>;
  /** The schema as JSON text, or null when there is no such id. */
  schemaOf(id: number, topic: Topic): Promise<string | null>;
}

/** Topics of bytes, and the offsets of the groups that read them. `EventBus` builds everything else on top. */
export interface Transport {
  readonly schemas: SchemaDirectory;
  append(records: readonly NewRecord[]): Promise<void>;
  consume(consumer: Consumer): Promise<Subscription>;
  /** Calls `onRecord` for each record appended after this resolves, one at a time. */
  follow(topic: Topic, onRecord: (record: StoredRecord, stopping: AbortSignal) => Promise<void>): Promise<Subscription>;
  read(ranges: readonly Range[]): AsyncIterable<StoredRecord>;
  /** What each partition of these topics holds now. */
  ranges(topics: readonly Topic[]): Promise<Range[]>;
  /** The first offset written at or after a time. Partitions that have none are left out. */
  offsetsAt(topics: readonly Topic[], time: number): Promise<Position[]>;
  /** Partitions in which the group has committed nothing are left out. */
  committed(group: string, topics: readonly Topic[]): Promise<Position[]>;
  members(group: string): Promise<number>;
  /** Throws a `halt` error while the group has members. */
  moveGroup(group: string, positions: readonly Position[]): Promise<void>;
  dropBefore(positions: readonly Position[]): Promise<void>;
  /** Where single records can be erased. Their offsets stay, and readers pass over them. */
  erase?(positions: readonly Position[]): Promise<void>;
  /** How long events are kept. */
  readonly retentionMs: number;
  prune(): Promise<number>;
  /** Stops the subscriptions that are still open. */
  close(): Promise<void>;
}

export function nameOf({ topic, partition }: Partition): string {
  return `${topic}:${partition}`;
}

export function offsetIn(positions: readonly Position[], { topic, partition }: Partition): number | undefined {
  return positions.find((position) => position.topic === topic && position.partition === partition)?.offset;
}

/** Where a group goes on. A checkpoint outside the range has outlived its events, so all that is left is new. */
export function resumeAt(committed: readonly Position[], range: Range): number {
  const offset = offsetIn(committed, range) ?? range.start;
  return offset < range.start || offset > range.end ? range.start : offset;
}

export function retentionOf({ topic_retention_days: days }: Settings): number {
  return days === 0 ? Infinity : Math.ceil(days * 86_400_000);
}
