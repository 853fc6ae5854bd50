import type { Message, Topic } from '@pagelake/events';
import { blobKey, hold, sha256, type Blobs } from '@pagelake/storage';
import type { Logger } from '@pagelake/telemetry';
import { compile, schemaText } from './avro-types.ts';
import { HEADER_BYTES, Readers } from './readers.ts';
import type { SchemaDirectory } from './transport.ts';

/** Leaves room under Kafka's default limit of 1 MiB for the record batch around the message. */
const INLINE_BYTES = 900_000;

/** Turns events into bytes and back, in the same format on both transports. */
export class Codec {
  readonly #schemas: SchemaDirectory;
  readonly #blobs: Blobs;
  readonly #readers: Readers;
  readonly #types = new Map<Topic, ReturnType<typeof compile>>();

  constructor(schemas: SchemaDirectory, blobs: Blobs, log?: Logger) {
    this.#schemas = schemas;
    this.#blobs = blobs;
    this.#readers = new Readers(schemas, (topic, id) =>
      log?.warn(
        { code: 'schema_id_lost', topic, id },
        `The schema registry has lost the id ${id}, which events on ${topic} name. pagelake reads them with its own ` +
          'copy of the schema and loses nothing. Other clients cannot, until the registry is restored with its old ids.',
      ),
    );
  }

  /** A large event goes to the blob store whole, and travels as a copy that has `body_key` in place of `body`. */
  async encode({ topic, event }: Message): Promise<Buffer> {
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeInt32BE(await this.#schemas.idOf(topic), 1);
    const type = this.#types.get(topic) ?? compile(schemaText(topic));
    this.#types.set(topic, type);
    const write = (value: unknown): Buffer =>
      Buffer.concat([header, type.toBuffer(isWellFormed(value) ? value : wellFormed(value))]);
    const bytes = write(event);
    if (bytes.length <= INLINE_BYTES || !('body_key' in event)) return bytes;
    const hash = sha256(bytes);
    await hold(this.#blobs.store, event.job.file_id, [blobKey('payloads', hash)]);
    // `info` holds a document's outline, which can be large too.
    return write({ ...event, info: null, body: null, body_key: await this.#blobs.put('payloads', bytes, hash) });
  }

  async decode<T extends Topic>(topic: T, bytes: Buffer): Promise<Message<T>> {
    const event = await this.#readers.read(topic, bytes);
    const whole = 'body_key' in event && event.body_key && (await this.#blobs.get(event.body_key));
    return { topic, event: whole ? await this.#readers.read(topic, whole) : event } as Message<T>;
  }

  /** The event as it travels: a large one has `body_key`, and its body is not fetched. */
  decodeEnvelope(topic: Topic, bytes: Buffer): Promise<Message['event']> {
    return this.#readers.read(topic, bytes);
  }
}

/** Nearly every event is, and looking costs far less than the copy that `wellFormed` makes. */
function isWellFormed(value: unknown): boolean {
  if (typeof value === 'string') return value.isWellFormed();
  if (typeof value !== 'object' || value === null || Buffer.isBuffer(value)) return true;
  return (Array.isArray(value) ? value : Object.values(value)).every(isWellFormed);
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
