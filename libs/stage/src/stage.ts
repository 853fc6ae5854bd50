import type { Settings } from '@pagelake/config';
import type { Failure, InputOf, Message, StageName } from '@pagelake/events';
import type { Blobs, Store } from '@pagelake/storage';
import type { Logger } from '@pagelake/telemetry';

/** What a stage is built from. */
export interface StageResources {
  settings: Settings;
  blobs: Blobs;
  /** Shared by all replicas, for what must outlive a process. */
  state: Store;
  log: Logger;
}

export interface StageContext {
  /** Carries the run, file and page. Never give it a document's text. */
  log: Logger;
  /** Fires at the job's deadline. */
  signal: AbortSignal;
  /** Fires when a rebalance or a stop begins. A handler that is only waiting should throw its reason. */
  draining: AbortSignal;
  partition: number;
  offset: number;
  /** Publishes now, for a handler that must know its events are durable before it goes on. It throws once the partition is lost. */
  publish(messages: readonly Message[]): Promise<void>;
}

/** A typed handler: event in, events out. The runtime adds concurrency, retries, dead letters, offsets and metrics. */
export interface Stage<S extends StageName = StageName> {
  name: S;
  /** Events handled at once. */
  concurrency: number;
  /** For a handler that throws `Postponed`: about how many events may wait before no more are fetched. */
  postponable?: number;
  /**
   * Returns the events to publish; the offset is committed once they are durable. An event may arrive twice.
   * What happens after a throw follows the error's kind (see `ErrorKind`).
   */
  handle(message: Message<InputOf<S>>, context: StageContext): Promise<Message[]>;
  /** The events that tell later stages that this one failed for good, so that no file is left waiting. */
  giveUp(message: Message<InputOf<S>>, failure: Failure): Message[];
  /** For a stage that holds events back to work on them together: resolves when it has memory for another. */
  room?(): Promise<void>;
  /** For the same kind of stage: few more events are coming, so it should stop waiting for them. */
  hurry?(): void;
  close?(): Promise<void>;
}
