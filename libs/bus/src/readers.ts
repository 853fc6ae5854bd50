import { messageOf, PagelakeError } from '@pagelake/errors';
import { STAGE_NAMES, type Message, type Topic } from '@pagelake/events';
import { released } from '@pagelake/events/released';
import { readAll, readerOf, schemaText, type Reader } from './avro-types.ts';
import type { SchemaDirectory } from './transport.ts';

/** The Confluent wire format: a zero byte, the schema's id in four bytes, then the Avro encoding. */
export const HEADER_BYTES = 5;

type Event = Message['event'];

/** Why a message cannot be read by the schema that its id names. */
interface Miss {
  why: string;
  /** The id names nothing that explains the bytes, as opposed to bytes that are damaged or meant for another topic. */
  isLost: boolean;
}

/**
 * Finds the schema that a message was written with. Its id is only as good as the registry, which may have been lost
 * and filled again in another order. So where the id fails, every schema that pagelake has released is tried.
 */
export class Readers {
  readonly #schemas: SchemaDirectory;
  readonly #onLostId: (topic: Topic, id: number) => void;
  /** What has worked for each topic and id. There are several when the id was given out twice. */
  readonly #proven = new Map<string, Set<Reader>>();
  readonly #asking = new Map<string, Promise<string | null>>();
  readonly #compiled = new Map<string, Reader>();
  readonly #released = new Map<Topic, string[]>();

  constructor(schemas: SchemaDirectory, onLostId: (topic: Topic, id: number) => void) {
    this.#schemas = schemas;
    this.#onLostId = onLostId;
  }

  async read(topic: Topic, bytes: Buffer): Promise<Event> {
    if (bytes.length < HEADER_BYTES || bytes[0] !== 0) throw undecodable(topic, 'it is not in the Avro wire format');
    const id = bytes.readInt32BE(1);
    const name = `${topic}:${id}`;
    const known = firstFit(this.#proven.get(name) ?? [], bytes);
    if (known) return known.event;

    const answer = await this.#byId(topic, id, bytes).catch((outage: unknown) => ({ outage }));
    const fit = 'event' in answer ? answer : firstFit(this.#releasedReaders(topic), bytes);
    if (fit) {
      const proven = this.#proven.get(name) ?? new Set();
      if ('why' in answer && !proven.has(fit.reader)) this.#onLostId(topic, id);
      this.#proven.set(name, proven.add(fit.reader));
      return fit.event;
    }
    if ('outage' in answer) throw answer.outage;
    const { why, isLost } = answer as Miss;
    // Only a directory with `check` can lose schemas.
    if (!isLost || !this.#schemas.check || !beginsAsEvent(bytes)) throw undecodable(topic, why);
    const message =
      `An event on ${topic} needs a schema that the registry has lost: ${why}. Another version of pagelake wrote it. ` +
      'Run that version or a later one here, or restore the registry with its old ids. The event waits meanwhile.';
    throw new PagelakeError('halt', 'schema_lost', message);
  }

  async #byId(topic: Topic, id: number, bytes: Buffer): Promise<Fit | Miss> {
    const written = await this.#ask(topic, id);
    if (written === null) return { why: `no Avro schema has the id ${id}`, isLost: true };
    let reader: Reader | undefined;
    try {
      reader = this.#readerOf(written, topic);
      return { reader, event: readAll(reader, bytes, HEADER_BYTES) as Event };
    } catch (error) {
      if (reader) return { why: messageOf(error), isLost: false };
      const why = `schema ${id} does not fit the topic's (${messageOf(error).slice(0, 200)})`;
      return { why, isLost: !isWrittenWith(written, bytes) };
    }
  }

  /** Callers share one look-up. */
  #ask(topic: Topic, id: number): Promise<string | null> {
    const name = `${topic}:${id}`;
    const asking = this.#asking.get(name) ?? this.#schemas.schemaOf(id, topic).finally(() => this.#asking.delete(name));
    this.#asking.set(name, asking);
    return asking;
  }

  /** Newest first. */
  #releasedReaders(topic: Topic): Reader[] {
    const schemas = this.#released.get(topic) ?? released(topic).map((schema) => JSON.stringify(schema));
    this.#released.set(topic, schemas);
    return [schemaText(topic), ...schemas.toReversed()].map((schema) => this.#readerOf(schema, topic));
  }

  #readerOf(written: string, topic: Topic): Reader {
    const reader = this.#compiled.get(topic + written) ?? readerOf(written, schemaText(topic));
    this.#compiled.set(topic + written, reader);
    return reader;
  }
}

interface Fit {
  reader: Reader;
  event: Event;
}

/** A schema fits only if it ends exactly where the bytes do, and each version of a schema has other fields. */
function firstFit(readers: Iterable<Reader>, bytes: Buffer): Fit | undefined {
  for (const reader of readers) {
    try {
      return { reader, event: readAll(reader, bytes, HEADER_BYTES) as Event };
    } catch {
      // The next one may fit.
    }
  }
  return undefined;
}

function isWrittenWith(schema: string, bytes: Buffer): boolean {
  try {
    return firstFit([readerOf(schema, schema)], bytes) !== undefined;
  } catch {
    // It is no Avro schema.
    return false;
  }
}

/** In every version, an event begins with a file's id, a run's id or a stage's name, after the length of that text. */
const FIRST_FIELD = new RegExp(`^(..[0-9a-f]{64}|.[0-9a-f-]{36}|.(${STAGE_NAMES.join('|')}))`, 's');
const FIRST_FIELD_BYTES = 66;

function beginsAsEvent(bytes: Buffer): boolean {
  return FIRST_FIELD.test(bytes.toString('latin1', HEADER_BYTES, HEADER_BYTES + FIRST_FIELD_BYTES));
}

function undecodable(topic: Topic, why: string): PagelakeError {
  return new PagelakeError('input', 'undecodable_event', `Cannot decode a message on ${topic}: ${why}.`);
}
