import { kindOf, messageOf } from '@pagelake/errors';
import { keyOf, TOPICS, type DeadLetter } from '@pagelake/events';
import type { DeadLetterNote } from './bus.ts';
import type { Codec } from './codec.ts';
import { wholeRanges, type Range, type StoredRecord, type Transport } from './transport.ts';

const TOPIC = 'dead-letters';

type Choice = (letter: DeadLetterNote) => boolean;

/** The topic of dead letters, kept so that it holds only the pending ones. */
export class DeadLetters {
  readonly #transport: Transport;
  readonly #codec: Codec;

  constructor(transport: Transport, codec: Codec) {
    this.#transport = transport;
    this.#codec = codec;
  }

  async list(): Promise<DeadLetterNote[]> {
    const letters = this.#read(await wholeRanges(this.#transport, [TOPIC]));
    const notes = await Array.fromAsync(letters, ({ letter }) => noteOf(letter));
    return notes.sort((a, b) => a.failed_at - b.failed_at);
  }

  retry(chosen: Choice): Promise<DeadLetterNote[]> {
    return this.#remove(async (letter) => {
      const topic = TOPICS.find((known) => known === letter.topic && known !== TOPIC);
      if (!topic || !chosen(letter)) return false;
      await this.#transport.append([{ topic, key: letter.key, value: letter.value, slot: letter.partition }]);
      return true;
    });
  }

  discard(chosen: Choice): Promise<DeadLetterNote[]> {
    return this.#remove(async (letter) => chosen(letter));
  }

  /** Each letter that is not taken is written again at the end. The old ones go only when all have been read. */
  async #remove(take: (letter: DeadLetter) => Promise<boolean>): Promise<DeadLetterNote[]> {
    const ranges = (await wholeRanges(this.#transport, [TOPIC])).filter(({ start, end }) => start < end);
    const taken: DeadLetterNote[] = [];
    for await (const { letter, record } of this.#read(ranges)) {
      if (await take(letter)) taken.push(noteOf(letter));
      else await this.#transport.append([{ topic: TOPIC, key: record.key, value: record.value }]);
    }
    await this.#transport.dropBefore(ranges.map(({ topic, partition, end }) => ({ topic, partition, offset: end })));
    return taken;
  }

  /** Each letter once, although a crash can have written it twice. */
  async *#read(ranges: Range[]): AsyncIterable<{ letter: DeadLetter; record: StoredRecord }> {
    const seen = new Set<string>();
    for await (const record of this.#transport.read(ranges)) {
      const letter = await this.#decode(record);
      const key = keyOf({ topic: TOPIC, event: letter });
      if (!seen.has(key)) yield { letter, record };
      seen.add(key);
    }
  }

  /** A message that is no letter is shown as a letter about itself, so that it is neither hidden nor lost. */
  async #decode({ partition, offset, key, value, timestamp }: StoredRecord): Promise<DeadLetter> {
    try {
      return (await this.#codec.decode(TOPIC, value)).event;
    } catch (error) {
      if (kindOf(error) !== 'input') throw error;
      const origin = { stage: 'unknown', topic: TOPIC, partition, offset, key, value };
      const subject = { file_id: null, path: null, page_number: null };
      return { ...origin, ...subject, cause: messageOf(error), attempts: 0, failed_at: timestamp };
    }
  }
}

function noteOf({ value: _value, ...note }: DeadLetter): DeadLetterNote {
  return note;
}
