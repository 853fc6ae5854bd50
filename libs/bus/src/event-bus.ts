import type { Settings } from '@pagelake/config';
import { kindOf, messageOf } from '@pagelake/errors';
import { keyOf, STAGE_INPUTS, STAGE_NAMES, TOPICS } from '@pagelake/events';
import type { Message, StageName, Topic } from '@pagelake/events';
import type { Blobs } from '@pagelake/storage';
import type { Logger } from '@pagelake/telemetry';
import type { Bus, ConsumeOptions, DeadLetterNote, Entry, Flow, Rewind, Since, Subscription } from './bus.ts';
import { Codec } from './codec.ts';
import { DeadLetters } from './dead-letters.ts';
import { eraseEvents, type ChosenPass } from './erase.ts';
import { LakeBinding } from './lake-binding.ts';
import { slotOf } from './slots.ts';
import { pause } from './subscriptions.ts';
import { labelOf, offsetIn, resumeAt, wholeRanges } from './transport.ts';
import type { NewRecord, Range, StoredRecord, Transport } from './transport.ts';

const OUTAGE_PAUSE_MS = 1000;
/** Kafka keeps the binding as it keeps offsets, and drops it after a week without a new commit. */
const REBIND_EVERY_MS = 3_600_000;

/** Typed events over either transport. */
export class EventBus implements Bus {
  readonly #transport: Transport;
  readonly #codec: Codec;
  readonly #blobs: Blobs;
  readonly #log: Logger;
  readonly #letters: DeadLetters;
  readonly #binding: LakeBinding;
  #bound: Promise<void> | undefined;
  #rebinding: NodeJS.Timeout | undefined;

  constructor(transport: Transport, settings: Settings, blobs: Blobs, log: Logger) {
    this.#transport = transport;
    this.#codec = new Codec(transport.schemas, blobs, log);
    this.#letters = new DeadLetters(transport, this.#codec);
    this.#binding = new LakeBinding(transport, settings);
    this.#blobs = blobs;
    this.#log = log;
  }

  /** Binds the topics to this process's lake, once. Throws a `halt` error when they are another lake's. */
  bind(): Promise<void> {
    const renew = (): Promise<void> => this.#binding.bind().catch((error: unknown) => this.#log.warn(messageOf(error)));
    return (this.#bound ??= this.#binding.bind().then(
      () => void (this.#rebinding = setInterval(renew, REBIND_EVERY_MS).unref()),
      (error: unknown) => {
        this.#bound = undefined;
        throw error;
      },
    ));
  }

  async publish(messages: readonly Message[]): Promise<void> {
    if (messages.length === 0) return;
    await this.bind();
    const encode = async (message: Message): Promise<NewRecord> => ({
      topic: message.topic,
      key: keyOf(message),
      value: await this.#codec.encode(message),
      slot: slotOf(message),
    });
    await this.#transport.append(await Promise.all(messages.map(encode)));
  }

  async consume<T extends Topic>(options: ConsumeOptions<T>): Promise<Subscription> {
    await this.bind();
    return this.#transport.consume({
      ...options,
      admit: () => this.checkLake(),
      handle: async (record, draining, owned) => options.handle({ ...this.#entry<T>(record), draining, owned }),
    });
  }

  tail<T extends Topic>(topic: T, onMessage: (message: Message<T>) => void): Promise<Subscription> {
    return this.#transport.follow(topic, async (record, stopping) => {
      while (!stopping.aborted) {
        try {
          const message = await this.#decodeOrSkip<T>(record);
          return message && onMessage(message);
        } catch (error) {
          if (kindOf(error) !== 'outage') throw error;
          await pause(OUTAGE_PAUSE_MS, stopping);
        }
      }
    });
  }

  async *read<T extends Topic>(topic: T, from: Since): AsyncIterable<Entry<T>> {
    const ranges = await this.#since(await wholeRanges(this.#transport, [topic]), from);
    for await (const record of this.#transport.read(ranges)) yield this.#entry<T>(record);
  }

  async lag(): Promise<Record<StageName, number>> {
    const progress = await this.#progress();
    return byStage((stage) => progress[stage].lag);
  }

  async flow(): Promise<Record<StageName, Flow>> {
    const progress = await this.#progress();
    return byStage(async (stage) => ({ ...progress[stage], members: await this.#transport.members(stage) }));
  }

  async leaderless(): Promise<string[]> {
    return (await this.#transport.ranges(TOPICS)).filter(({ leaderless }) => leaderless).map(labelOf);
  }

  async checkSchemas(): Promise<void> {
    await this.#transport.schemas.check?.();
  }

  checkLake(): Promise<string | null> {
    return this.#binding.check();
  }

  async rewind(stage: StageName, from: Since, { dryRun = false }: { dryRun?: boolean } = {}): Promise<Rewind> {
    if (!dryRun) await this.bind();
    const committed = await this.#transport.committed(stage, STAGE_INPUTS[stage]);
    const ranges = await wholeRanges(this.#transport, STAGE_INPUTS[stage]);
    const wanted = await this.#since(ranges, from);
    const beyondRetention = from === 'earliest' || from < Date.now() - this.#transport.retentionMs;
    const rewind = { events: 0, waiting: 0, expired: 0 };
    const positions = ranges.map((range, index) => {
      const { topic, partition, start, end } = range;
      const first = wanted[index]?.start ?? start;
      const checkpoint = resumeAt(committed, range);
      const offset = Math.min(first, checkpoint);
      rewind.events += checkpoint - offset;
      rewind.waiting += end - checkpoint;
      if (first === start && beyondRetention) rewind.expired += start;
      return { topic, partition, offset };
    });
    if (!dryRun) await this.#transport.moveGroup(stage, positions);
    return rewind;
  }

  deadLetters(): Promise<DeadLetterNote[]> {
    return this.#letters.list();
  }

  async retryDeadLetters(chosen: (letter: DeadLetterNote) => boolean = () => true): Promise<DeadLetterNote[]> {
    await this.bind();
    return this.#letters.retry(chosen);
  }

  async discardDeadLetters(chosen: (letter: DeadLetterNote) => boolean): Promise<DeadLetterNote[]> {
    await this.bind();
    return this.#letters.discard(chosen);
  }

  erase(chosen: ChosenPass): Promise<number> {
    return eraseEvents(chosen, { transport: this.#transport, codec: this.#codec, blobs: this.#blobs });
  }

  prune(): Promise<number> {
    return this.#transport.prune();
  }

  close(): Promise<void> {
    clearInterval(this.#rebinding);
    return this.#transport.close();
  }

  #entry<T extends Topic>(record: StoredRecord): Entry<T> {
    const topic = record.topic as T;
    return { ...record, topic, decode: () => this.#codec.decode(topic, record.value) };
  }

  async #progress(): Promise<Record<StageName, Omit<Flow, 'members'>>> {
    // Checkpoints are read before ends. The other way round, work that moved on in between would be seen nowhere.
    const committed = await byStage((stage) => this.#transport.committed(stage, STAGE_INPUTS[stage]));
    const ranges = await this.#transport.ranges([...new Set(Object.values(STAGE_INPUTS).flat())]);
    return byStage((stage) => {
      const inputs = ranges.filter(({ topic }) => STAGE_INPUTS[stage].some((input) => input === topic));
      const flow = { done: 0, lag: 0 };
      for (const range of inputs) {
        const done = range.leaderless ? (offsetIn(committed[stage], range) ?? 0) : resumeAt(committed[stage], range);
        flow.done += done;
        flow.lag += range.leaderless ? 1 : range.end - done;
      }
      return flow;
    });
  }

  async #since(ranges: Range[], from: Since): Promise<Range[]> {
    if (from === 'earliest') return ranges;
    const firsts = await this.#transport.offsetsAt([...new Set(ranges.map(({ topic }) => topic))], Math.max(from, 0));
    return ranges.map((range) => ({ ...range, start: Math.min(offsetIn(firsts, range) ?? range.end, range.end) }));
  }

  async #decodeOrSkip<T extends Topic>(record: StoredRecord): Promise<Message<T> | undefined> {
    try {
      return await this.#entry<T>(record).decode();
    } catch (error) {
      if (kindOf(error) !== 'input') throw error;
      this.#log.warn({ topic: record.topic, partition: record.partition, offset: record.offset }, messageOf(error));
      return undefined;
    }
  }
}

async function byStage<T>(find: (stage: StageName) => T | Promise<T>): Promise<Record<StageName, T>> {
  const found = await Promise.all(STAGE_NAMES.map(async (stage) => [stage, await find(stage)]));
  return Object.fromEntries(found) as Record<StageName, T>;
}
