import { kindOf, messageOf } from '@pagelake/errors';
import { keyOf, STAGE_INPUTS, STAGE_NAMES, TOPICS } from '@pagelake/events';
import type { DeadLetter, Message, StageName, Topic } from '@pagelake/events';
import type { Blobs } from '@pagelake/storage';
import type { Logger } from '@pagelake/telemetry';
import type { Bus, ConsumeOptions, DeadLetterNote, Entry, Flow, Rewind, Since, Subscription } from './bus.ts';
import { Codec } from './codec.ts';
import { eraseEvents, type ChosenPass } from './erase.ts';
import { slotOf } from './slots.ts';
import { pause } from './subscriptions.ts';
import { offsetIn, resumeAt, type NewRecord, type Range, type StoredRecord, type Transport } from './transport.ts';

const OUTAGE_PAUSE_MS = 1000;

/** Typed events over either transport. */
export class EventBus implements Bus {
  readonly #transport: Transport;
  readonly #codec: Codec;
  readonly #blobs: Blobs;
  readonly #log: Logger;

  constructor(transport: Transport, blobs: Blobs, log: Logger) {
    this.#transport = transport;
    this.#codec = new Codec(transport.schemas, blobs);
    this.#blobs = blobs;
    this.#log = log;
  }

  async publish(messages: readonly Message[]): Promise<void> {
    if (messages.length === 0) return;
    const encode = async (message: Message): Promise<NewRecord> => ({
      topic: message.topic,
      key: keyOf(message),
      value: await this.#codec.encode(message),
      slot: slotOf(message),
    });
    await this.#transport.append(await Promise.all(messages.map(encode)));
  }

  consume<T extends Topic>(options: ConsumeOptions<T>): Promise<Subscription> {
    return this.#transport.consume({
      ...options,
      handle: async (record, draining) => options.handle({ ...this.#entry<T>(record), draining }),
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
    const ranges = await this.#since(await this.#transport.ranges([topic]), from);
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

  async rewind(stage: StageName, from: Since, { dryRun = false }: { dryRun?: boolean } = {}): Promise<Rewind> {
    const committed = await this.#transport.committed(stage, STAGE_INPUTS[stage]);
    const ranges = await this.#transport.ranges(STAGE_INPUTS[stage]);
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

  async deadLetters(): Promise<DeadLetterNote[]> {
    const notes: DeadLetterNote[] = [];
    for await (const letter of this.#letters(await this.#transport.ranges(['dead-letters'])))
      notes.push(noteOf(letter));
    return notes.sort((a, b) => a.failed_at - b.failed_at);
  }

  /** The topic holds only pending letters: each is sent back or written again at the end, then the old ones go. */
  async retryDeadLetters(chosen: (letter: DeadLetterNote) => boolean = () => true): Promise<DeadLetterNote[]> {
    const ranges = (await this.#transport.ranges(['dead-letters'])).filter(({ start, end }) => start < end);
    const retried: DeadLetterNote[] = [];
    for await (const letter of this.#letters(ranges)) {
      const topic = TOPICS.find((known) => known === letter.topic);
      if (topic && chosen(letter)) {
        await this.#transport.append([{ topic, key: letter.key, value: letter.value, slot: letter.partition }]);
        retried.push(noteOf(letter));
      } else await this.publish([{ topic: 'dead-letters', event: letter }]);
    }
    await this.#transport.dropBefore(ranges.map(({ topic, partition, end }) => ({ topic, partition, offset: end })));
    return retried;
  }

  erase(chosen: ChosenPass): Promise<number> {
    return eraseEvents(chosen, { transport: this.#transport, codec: this.#codec, blobs: this.#blobs });
  }

  prune(): Promise<number> {
    return this.#transport.prune();
  }

  close(): Promise<void> {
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
      const done = inputs.reduce((sum, range) => sum + resumeAt(committed[stage], range), 0);
      return { done, lag: inputs.reduce((sum, { end }) => sum + end, 0) - done };
    });
  }

  async #since(ranges: Range[], from: Since): Promise<Range[]> {
    if (from === 'earliest') return ranges;
    const firsts = await this.#transport.offsetsAt([...new Set(ranges.map(({ topic }) => topic))], Math.max(from, 0));
    return ranges.map((range) => ({ ...range, start: Math.min(offsetIn(firsts, range) ?? range.end, range.end) }));
  }

  /** Each letter once, although a crash can have written it twice. */
  async *#letters(ranges: Range[]): AsyncIterable<DeadLetter> {
    const seen = new Set<string>();
    for await (const record of this.#transport.read(ranges)) {
      const message = await this.#decodeOrSkip<'dead-letters'>(record);
      if (!message || seen.has(keyOf(message))) continue;
      seen.add(keyOf(message));
      yield message.event;
    }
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

function noteOf({ value: _value, ...note }: DeadLetter): DeadLetterNote {
  return note;
}

async function byStage<T>(find: (stage: StageName) => T | Promise<T>): Promise<Record<StageName, T>> {
  const found = await Promise.all(STAGE_NAMES.map(async (stage) => [stage, await find(stage)]));
  return Object.fromEntries(found) as Record<StageName, T>;
}
