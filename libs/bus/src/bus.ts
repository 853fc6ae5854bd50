import type { DeadLetter, Job, Message, StageName, Topic } from '@pagelake/events';

/** One message where it lies in its topic. */
export interface Entry<T extends Topic = Topic> {
  topic: T;
  partition: number;
  offset: number;
  key: string | null;
  value: Buffer;
  timestamp: number;
  /** Throws an `input` error when the bytes are no such event, and an `outage` error when that cannot be told now. */
  decode(): Promise<Message<T>>;
}

/** One message on its way to a consumer. */
export interface Delivery<T extends Topic = Topic> extends Entry<T> {
  /** Fires when a rebalance or a stop begins. Work that has not started should give up; started work may finish. */
  draining: AbortSignal;
  /**
   * Resolves when the partition is certainly still this consumer's, and throws when it is not. Whatever was stamped
   * with the time before the call is older than anything that the partition's next owner makes.
   */
  owned(): Promise<void>;
}

export interface ConsumeOptions<T extends Topic> {
  group: string;
  topics: readonly T[];
  /** Fetching pauses while this many deliveries are unfinished. */
  maxInFlight: number;
  /**
   * Called in offset order, without waiting for earlier calls. True means that the work is durable downstream, and
   * only an unbroken run of such offsets is committed. False, allowed once `draining` has fired, leaves the message
   * to the partition's next owner. A rejection crashes the consumer.
   */
  handle(delivery: Delivery<T>): Promise<boolean>;
}

export interface Subscription {
  /** Rejects when the consumer has crashed for good. */
  readonly ended: Promise<void>;
  /** Stops fetching, waits up to `drain_timeout_seconds` for deliveries in flight, commits and leaves the group. */
  stop(): Promise<void>;
}

/** The start of a topic, or a time in milliseconds since 1970. */
export type Since = 'earliest' | number;

export interface Rewind {
  /** Events that the stage had finished and will do again. */
  events: number;
  /** Events that it had not finished anyway. */
  waiting: number;
  /** Events that retention has removed. From a time it is an upper bound, as their times are gone with them. */
  expired: number;
}

export interface Flow {
  /** Events committed so far. Its rise over time is the stage's rate; a rewind lowers it. */
  done: number;
  lag: number;
  /** Processes that run the stage now. */
  members: number;
}

/** A dead letter without the message's bytes. */
export type DeadLetterNote = Omit<DeadLetter, 'value'>;

/** Kafka or the local log, behind one contract. Every call that changes the topics first binds them to the lake. */
export interface Bus {
  /** Resolves once the messages are durable. Throws an `outage` error when the broker or registry is away. */
  publish(messages: readonly Message[]): Promise<void>;
  /** Resolves once the consumer has joined its group. A new group starts at the earliest message. */
  consume<T extends Topic>(options: ConsumeOptions<T>): Promise<Subscription>;
  /** Shows every message published after this resolves. It belongs to no lasting group and commits nothing. */
  tail<T extends Topic>(topic: T, onMessage: (message: Message<T>) => void): Promise<Subscription>;
  /** The messages from a time up to the topic's present end, in order within each partition. */
  read<T extends Topic>(topic: T, from: Since): AsyncIterable<Entry<T>>;
  /**
   * Messages that each stage has not committed yet. All zero means that at one moment every stage was idle.
   * A partition without a leader cannot be measured, and counts as one message.
   */
  lag(): Promise<Record<StageName, number>>;
  /** `lag` with more detail, at a higher cost. */
  flow(): Promise<Record<StageName, Flow>>;
  /** The partitions that have no leader now, as `topic/number`. */
  leaderless(): Promise<string[]>;
  /** Throws when the schema registry is away. If it has lost the present schemas, they are registered again. */
  checkSchemas(): Promise<void>;
  /** The id of the lake that the topics are bound to, or null. Throws a `halt` error when it is not this process's. */
  checkLake(): Promise<string | null>;
  /** Moves a stage back, never forward. Unless it is a dry run, a stage that is running throws a `halt` error. */
  rewind(stage: StageName, from: Since, options?: { dryRun?: boolean }): Promise<Rewind>;
  /** The dead letters that have not been sent back, oldest first. */
  deadLetters(): Promise<DeadLetterNote[]>;
  /** Sends the chosen dead letters (by default all) back to their topics, and returns them. */
  retryDeadLetters(chosen?: (letter: DeadLetterNote) => boolean): Promise<DeadLetterNote[]>;
  /** Removes the chosen dead letters for good, and returns them. */
  discardDeadLetters(chosen: (letter: DeadLetterNote) => boolean): Promise<DeadLetterNote[]>;
  /**
   * Erases the events of the chosen passes from the disk, dead letters included, and counts them. Offsets do not move.
   * Kafka cannot do this, and erases none.
   */
  erase(chosen: (pass: Pick<Job, 'file_id' | 'generation'>) => boolean): Promise<number>;
  /** Removes finished events older than `topic_retention_days` and counts them. Kafka does this by itself. */
  prune(): Promise<number>;
  /** Stops the subscriptions that are still open. */
  close(): Promise<void>;
}
