import type { Type } from 'avsc';
import { messageOf, PagelakeError } from '@pagelake/errors';
import type { Message, Topic } from '@pagelake/events';
import { blobKey, hold, sha256, type Blobs } from '@pagelake/storage';
import { compile, readAll, readerOf, schemaText, type Reader } from './avro-types.ts';
import type { SchemaDirectory } from './transport.ts';

/** The Confluent wire format: a zero byte, the schema's id in four bytes, then the Avro encoding. */
const HEADER_BYTES = 5;
/** Leaves room under Kafka's default limit of 1 MiB for the record batch around the message. */
const INLINE_BYTES = 900_000;

interface Writer {
  header: Buffer;
  type: Type;
}

/** Turns events into bytes and back, in the same format on both transports. */
export class Codec {
  readonly #schemas: SchemaDirectory;
  readonly #blobs: Blobs;
  readonly #writers = new Map<Topic, Promise<Writer>>();
  readonly #readers = new Map<string, Promise<Reader>>();

  constructor(schemas: SchemaDirectory, blobs: Blobs) {
    this.#schemas = schemas;
    this.#blobs = blobs;
  }

  /** A large event goes to the blob store whole, and travels as a copy that has `body_key` in place of `body`. */
  async encode({ topic, event }: Message): Promise<Buffer> {
    const { header, type } = await remembered(this.#writers, topic, () => this.#writerOf(topic));
    const write = (value: unknown): Buffer => Buffer.concat([header, type.toBuffer(wellFormed(value))]);
    const bytes = write(event);
    if (bytes.length <= INLINE_BYTES || !('body_key' in event)) return bytes;
    const hash = sha256(bytes);
    await hold(this.#blobs.store, event.job.file_id, [blobKey('payloads', hash)]);
    // `info` holds a document's outline, which can be large too.
    return write({ ...event, info: null, body: null, body_key: await this.#blobs.put('payloads', bytes, hash) });
  }

  async decode<T extends Topic>(topic: T, bytes: Buffer): Promise<Message<T>> {
    const event = await this.#read(topic, bytes);
    const whole = 'body_key' in event && event.body_key && (await this.#blobs.get(event.body_key));
    return { topic, event: whole ? await this.#read(topic, whole) : event } as Message<T>;
  }

  /** The event as it travels: a large one has `body_key`, and its body is not fetched. */
  decodeEnvelope(topic: Topic, bytes: Buffer): Promise<Message['event']> {
    return this.#read(topic, bytes);
  }

  async #read(topic: Topic, bytes: Buffer): Promise<Message['event']> {
    if (bytes.length < HEADER_BYTES || bytes[0] !== 0) throw undecodable(topic, 'it is not in the Avro wire format');
    const id = bytes.readInt32BE(1);
    const reader = await remembered(this.#readers, `${topic}:${id}`, () => this.#readerOf(topic, id));
    try {
      return readAll(reader, bytes, HEADER_BYTES) as Message['event'];
    } catch (error) {
      throw undecodable(topic, messageOf(error), error);
    }
  }

  async #writerOf(topic: Topic): Promise<Writer> {
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeInt32BE(await this.#schemas.idOf(topic), 1);
    return { header, type: compile(schemaText(topic)) };
  }

  async #readerOf(topic: Topic, id: number): Promise<Reader> {
    const written = await this.#schemas.schemaOf(id, topic);
    if (written === null) throw undecodable(topic, `no Avro schema has the id ${id}`);
    try {
      return readerOf(written, schemaText(topic));
    } catch (error) {
      throw undecodable(topic, `schema ${id} does not fit the topic's (${messageOf(error).slice(0, 200)})`, error);
    }
  }
}

function undecodable(topic: Topic, why: string, cause?: unknown): PagelakeError {
  return new PagelakeError('input', 'undecodable_event', `Cannot decode a message on ${topic}: ${why}.`, { cause });
}

/** Callers share one look-up, and a failed one is forgotten. */
function remembered<K, V>(known: Map<K, Promise<V>>, key: K, find: () => Promise<V>): Promise<V> {
  let found = known.get(key);
  if (!found) {
    known.set(key, (found = find()));
    found.catch(() => known.delete(key));
  }
  return found;
}

/** avsc writes half a surrogate pair as bytes that are not UTF-8, which other clients refuse. */
function wellFormed(value: unknown): unknown {
  if (typeof value === 'string') return value.toWellFormed();
  if (typeof value !== 'object' || value === null || Buffer.isBuffer(value)) return value;
  if (Array.isArray(value)) return value.map(wellFormed);
  const fields: Record<string, unknown> = { ...value };
  for (const name in fields) fields[name] = wellFormed(fields[name]);
  return fields;
}
