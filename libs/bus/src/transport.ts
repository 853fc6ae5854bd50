import { PagelakeError } from '@pagelake/errors';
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
  /** Nothing is known of the partition now, so `start` and `end` are 0. */
  leaderless?: boolean;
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
  /** Asked before each join of the group. A `halt` error ends the consumer. */
  admit?(): Promise<unknown>;
  handle(record: StoredRecord, draining: AbortSignal, owned: () => Promise<void>): Promise<boolean>;
}

/** Gives each Avro schema the number that messages name it by. */
export interface SchemaDirectory {
  /** Registers the topic's present schema if need be. */
  idOf(topic: Topic): Promise<number>;
  /** The schema as JSON text, or null when there is no such id. */
  schemaOf(id: number, topic: Topic): Promise<string | null>;
  /** For a directory that can lose its schemas: asks it, and forgets the ids that no longer hold. */
  check?(): Promise<void>;
}

/** Topics of bytes, and the offsets of the groups that read them. `EventBus` builds everything else on top. */
export interface Transport {
  readonly schemas: SchemaDirectory;
  append(records: readonly NewRecord[]): Promise<void>;
  consume(consumer: Consumer): Promise<Subscription>;
  /** Calls `onRecord` for each record appended after this resolves, one at a time. */
  follow(topic: Topic, onRecord: (record: StoredRecord, stopping: AbortSignal) => Promise<void>): Promise<Subscription>;
  /** Yields every record of the ranges that still exists, or throws. */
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
  /** A short text that is kept with the topics, and says whose they are. */
  binding(): Promise<string | null>;
  setBinding(text: string): Promise<void>;
  /** How long events are kept. */
  readonly retentionMs: number;
  prune(): Promise<number>;
  /** Stops the subscriptions that are still open. */
  close(): Promise<void>;
}

export function nameOf({ topic, partition }: Partition): string {
  return `${topic}:${partition}`;
}

export function labelOf({ topic, partition }: Partition): string {
  return `${topic}/${partition}`;
}

export function noLeader(partitions: readonly Partition[]): PagelakeError {
  const message = `Kafka has no leader for ${partitions.map(labelOf).join(', ')}. Start the brokers that hold the replicas.`;
  return new PagelakeError('outage', 'no_leader', message);
}

/** For work that would be wrong if it passed over a partition. */
export async function wholeRanges(transport: Transport, topics: readonly Topic[]): Promise<Range[]> {
  const ranges = await transport.ranges(topics);
  const unknown = ranges.filter(({ leaderless }) => leaderless);
  if (unknown.length > 0) throw noLeader(unknown);
  return ranges;
}

export function offsetIn(positions: readonly Position[], { topic, partition }: Partition): number | undefined {
  return positions.find((position) => position.topic === topic && position.partition === partition)?.offset;
}

/** Where a group goes on. A checkpoint outside the range has outlived its events, so all that is left is new. */
export function resumeAt(committed: readonly Position[], range: Range): number {
  const offset = offsetIn(committed, range) ?? range.start;
  return offset < range.start || offset > range.end ? range.start : offset;
}

export function retentionOf(days: number): number {
  return days === 0 ? Infinity : Math.ceil(days * 86_400_000);
}
