import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus, Delivery, Subscription } from '@pagelake/bus';
import { codeOf, kindOf, messageOf, type PagelakeError } from '@pagelake/errors';
import { failureOf, STAGE_INPUTS, type InputOf, type Message, type StageName } from '@pagelake/events';
import { metrics, type Logger } from '@pagelake/telemetry';
import pLimit, { type LimitFunction } from 'p-limit';
import { CrashGuard } from './crash-guard.ts';
import { Patience } from './patience.ts';
import { untilHandled } from './postponed.ts';
import type { Stage, StageResources } from './stage.ts';
import { retryWaitMs, withDeadline } from './tries.ts';

/** Events fetched beyond those being handled, so that a free slot never waits for the bus. */
const READ_AHEAD = 32;
/** Decoding can fetch a large body, so only a few go at once. */
const DECODES_AT_ONCE = 4;

export interface StageHost extends StageResources {
  bus: Bus;
  /** Told when the stage pauses until someone acts. Without it the pause is logged. */
  onHalt?(error: PagelakeError, stage: StageName): void;
  /** Whether this pass of a file was forgotten, so that its events' bodies are gone on purpose. */
  isForgotten?(pass: { file_id: string; generation: number }): Promise<boolean>;
  /** Told of each event once it is durable. */
  onPublished?(message: Message): void;
}

/** Runs a stage on the bus until it is stopped. */
export async function runStage<S extends StageName>(stage: Stage<S>, host: StageHost): Promise<Subscription> {
  const maxInFlight = stage.concurrency + (stage.postponable ?? 0) + READ_AHEAD;
  const guard = new CrashGuard(host.state, stage.name, Math.min(maxInFlight, 2 * READ_AHEAD));
  const runtime = new Runtime(stage, host, guard);
  const subscription = await host.bus.consume<InputOf<S>>({
    group: stage.name,
    topics: STAGE_INPUTS[stage.name],
    maxInFlight,
    handle: (delivery) => runtime.deliver(delivery),
  });
  metrics.up.set({ stage: stage.name }, 1);
  return {
    ended: subscription.ended,
    async stop() {
      metrics.up.set({ stage: stage.name }, 0);
      await subscription.stop();
      await Promise.all([guard.clear(), stage.close?.()]);
    },
  };
}

class Runtime<S extends StageName> {
  readonly #stage: Stage<S>;
  readonly #host: StageHost;
  readonly #guard: CrashGuard;
  readonly #log: Logger;
  readonly #patience: Patience;
  readonly #slots: LimitFunction;
  readonly #decodes = pLimit(DECODES_AT_ONCE);
  readonly #label: { stage: string };

  constructor(stage: Stage<S>, host: StageHost, guard: CrashGuard) {
    this.#stage = stage;
    this.#host = host;
    this.#guard = guard;
    this.#label = { stage: stage.name };
    this.#log = host.log.child(this.#label);
    this.#patience = new Patience(stage.name, this.#log, host.onHalt && ((error) => host.onHalt?.(error, stage.name)));
    this.#slots = pLimit(stage.concurrency);
    // A series that starts at zero lets an alert see its first increase.
    for (const counter of [metrics.retries, metrics.deadLetters]) counter.inc(this.#label, 0);
    for (const outcome of ['done', 'failed', 'dead_letter']) metrics.events.inc({ ...this.#label, outcome }, 0);
  }

  async deliver(delivery: Delivery<InputOf<S>>): Promise<boolean> {
    const { draining } = delivery;
    setMaxListeners(0, draining);
    try {
      const failure = await this.#work(delivery);
      await this.#patience.run(() => this.#publish(failure, delivery), draining);
      return true;
    } catch (error) {
      if (draining.aborted) return false;
      throw error;
    }
  }

  /** Handles the event and publishes what follows from it. Returns the events that report a failure, if it failed. */
  async #work(delivery: Delivery<InputOf<S>>): Promise<Message[]> {
    const { draining } = delivery;
    const { max_retries: tries, retry_delay_seconds: longestWait } = this.#host.settings;
    let message: Message<InputOf<S>>;
    try {
      message = await this.#patience.run(() => this.#decode(delivery), draining);
    } catch (error) {
      draining.throwIfAborted();
      if (await this.#patience.run(() => this.#lostOnPurpose(delivery, error), draining)) return [];
      return [this.#deadLetter(delivery, undefined, error, 1)];
    }

    const log = this.#log.child(subjectOf(message as Message));
    for (let attempt = 1; ; attempt++) {
      try {
        const outputs = await untilHandled(() =>
          this.#patience.run(() => this.#attempt(delivery, message, log), draining),
        );
        await this.#patience.run(() => this.#publish(outputs, delivery), draining);
        metrics.events.inc({ ...this.#label, outcome: 'done' });
        return [];
      } catch (error) {
        draining.throwIfAborted();
        const failure = { ...failureOf(error), error: causeOf(error) };
        if (kindOf(error) === 'input') {
          metrics.events.inc({ ...this.#label, outcome: 'failed' });
          log.info({ code: codeOf(error) }, 'failed');
          return this.#stage.giveUp(message, failure);
        }
        if (attempt >= tries || codeOf(error) === 'process_crashed') {
          const letter = this.#deadLetter(delivery, message as Message, error, attempt);
          const gaveUp = { ...failure, error: `${this.#stage.name} gave up: ${failure.error}` };
          return [letter, ...this.#stage.giveUp(message, gaveUp)];
        }
        metrics.retries.inc(this.#label);
        log.warn({ attempt, code: codeOf(error) }, `${this.#stage.name} will try again: ${messageOf(error)}`);
        await sleep(retryWaitMs(attempt, tries, longestWait * 1000), undefined, { signal: draining });
      }
    }
  }

  /** Only events that are keyed by their file keep a body in the blob store. */
  async #lostOnPurpose({ key, timestamp }: Delivery, error: unknown): Promise<boolean> {
    if (codeOf(error) !== 'blob_missing' || !key || !/^\w+$/.test(key)) return false;
    return (await this.#host.isForgotten?.({ file_id: key, generation: timestamp })) ?? false;
  }

  #decode(delivery: Delivery<InputOf<S>>): Promise<Message<InputOf<S>>> {
    return this.#decodes(async () => {
      await this.#stage.room?.();
      delivery.draining.throwIfAborted();
      return delivery.decode();
    });
  }

  #attempt(delivery: Delivery<InputOf<S>>, message: Message<InputOf<S>>, log: Logger): Promise<Message[]> {
    const { draining, partition, offset } = delivery;
    const publish = (messages: readonly Message[]): Promise<void> => this.#publish(messages, delivery);
    const handle = async (): Promise<Message[]> => {
      await delivery.owned();
      draining.throwIfAborted();
      const stopTimer = metrics.eventSeconds.startTimer(this.#label);
      metrics.inFlight.inc(this.#label);
      try {
        const outputs = await withDeadline(this.#host.settings.job_timeout_seconds, (signal) =>
          this.#stage.handle(message, { log, signal, draining, publish, partition, offset }),
        );
        log.info({ topic: message.topic, duration_ms: Math.round(stopTimer() * 1000) }, 'handled');
        return outputs;
      } finally {
        metrics.inFlight.dec(this.#label);
      }
    };
    return this.#slots(() => this.#guard.run(delivery, handle));
  }

  /** Results are ranked by their times, so one that a replica made after it lost the partition must never get out. */
  async #publish(messages: readonly Message[], delivery: Delivery): Promise<void> {
    if (messages.length === 0) return;
    await delivery.owned();
    await this.#host.bus.publish(messages);
    for (const message of messages) {
      if (message.topic === 'pages.extracted') {
        metrics.pages.inc({ method: message.event.method, status: message.event.status });
      }
      this.#host.onPublished?.(message);
    }
  }

  #deadLetter(delivery: Delivery, message: Message | undefined, error: unknown, attempts: number): Message {
    const { topic, partition, offset, key, value } = delivery;
    const subject = message ? subjectOf(message) : {};
    metrics.deadLetters.inc(this.#label);
    metrics.events.inc({ ...this.#label, outcome: 'dead_letter' });
    this.#log.error({ ...subject, topic, partition, offset }, `Set aside as a dead letter: ${causeOf(error)}`);
    return {
      topic: 'dead-letters',
      event: {
        stage: this.#stage.name,
        topic,
        partition,
        offset,
        key,
        value,
        cause: causeOf(error),
        attempts,
        failed_at: Date.now(),
        file_id: subject.file_id ?? null,
        path: subject.file ?? null,
        page_number: subject.page ?? null,
      },
    };
  }
}

/** Cut, because a report of failure must always fit into an event. */
const causeOf = (error: unknown): string => messageOf(error).slice(0, 2000);

/** The fields by which logs follow a file through the stages. */
function subjectOf({ event }: Message): { run_id?: string; file_id?: string; file?: string; page?: number } {
  if (!('job' in event)) return 'run_id' in event ? { run_id: event.run_id } : {};
  const page = 'page_number' in event ? event.page_number : 'pages' in event ? event.pages[0] : undefined;
  return { run_id: event.job.run_id, file_id: event.job.file_id, file: event.job.path, page };
}
