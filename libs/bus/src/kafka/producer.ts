import { crc32 } from 'node:zlib';
import { kindOf } from '@pagelake/errors';
import type { Topic } from '@pagelake/events';
import { nameOf, noLeader, type NewRecord, type Partition } from '../transport.ts';
import type { Connection } from './connection.ts';
import type { Link } from './link.ts';

/** Even if all of a request goes to one partition, it stays under Kafka's default limit of 1 MiB a batch. */
const REQUEST_BYTES = 950_000;
/** A generous guess at a record's key and framing. */
const RECORD_OVERHEAD_BYTES = 150;
/** Covers a change of leader. A longer outage is the caller's to wait out. */
const PATIENCE_MS = 5000;
const ALL_REPLICAS = -1;

interface Queued {
  record: NewRecord;
  /** Shared by the records of one call. */
  call: PromiseWithResolvers<void> & { unsent: number };
}

/** Sends one request at a time, which keeps the order; whatever is appended meanwhile shares the next one. */
export class Producer {
  readonly #link: Link;
  #queue: Queued[] = [];
  #sending: Promise<void> | undefined;

  constructor(link: Link) {
    this.#link = link;
  }

  append(records: readonly NewRecord[]): Promise<void> {
    const call = { ...Promise.withResolvers<void>(), unsent: records.length };
    for (const record of records) this.#queue.push({ record, call });
    this.#sending ??= this.#sendAll();
    return call.promise;
  }

  async close(): Promise<void> {
    await this.#sending;
    this.#link.close();
  }

  async #sendAll(): Promise<void> {
    await new Promise(setImmediate);
    while (this.#queue.length > 0) {
      const batch = this.#nextBatch();
      const records = batch.map(({ record }) => record);
      try {
        const stranded = await this.#link.use(PATIENCE_MS, (connection) => produce(connection, records));
        for (const { record, call } of batch) {
          const partitions = stranded.get(record.topic);
          if (partitions) call.reject(noLeader(partitions));
          else if (--call.unsent === 0) call.resolve();
        }
      } catch (error) {
        // Only an oversized event, which travels alone, is its own caller's fault. Anything else would hit them all.
        const failed = new Set([...batch, ...(kindOf(error) === 'input' ? [] : this.#queue)].map(({ call }) => call));
        this.#queue = this.#queue.filter(({ call }) => !failed.has(call));
        for (const call of failed) call.reject(error);
      }
    }
    this.#sending = undefined;
  }

  #nextBatch(): Queued[] {
    let bytes = 0;
    const over = this.#queue.findIndex(
      ({ record }) => (bytes += record.value.length + RECORD_OVERHEAD_BYTES) > REQUEST_BYTES,
    );
    return this.#queue.splice(0, over < 0 ? Infinity : Math.max(over, 1));
  }
}

/**
 * A record whose partition has no leader goes to another, as no result depends on the order of events or on which
 * replica gets them. Returns the topics that have no leader at all, whose records were not sent.
 */
async function produce(connection: Connection, records: readonly NewRecord[]): Promise<Map<Topic, Partition[]>> {
  const stranded = new Map<Topic, Partition[]>();
  const batches = new Map<string, Partition & { messages: NewRecord[] }>();
  for (const [topic, messages] of Map.groupBy(records, (record) => record.topic)) {
    const all = connection.partitions([topic]);
    const led = all.filter(connection.hasLeader);
    if (led.length === 0) stranded.set(topic, all);
    for (const message of led.length > 0 ? messages : []) {
      // CRC-32 is librdkafka's choice too, so kcat and confluent-kafka place a key where pagelake does.
      const slot = message.slot ?? crc32(message.key ?? '');
      const { partition } = led.find((some) => some.partition === slot % all.length) ?? led[slot % led.length]!;
      const batch = batches.get(nameOf({ topic, partition })) ?? { topic, partition, messages: [] };
      batch.messages.push(message);
      batches.set(nameOf(batch), batch);
    }
  }
  await connection.atLeaders([...batches.values()], (leader, share) =>
    leader.produce({
      acks: ALL_REPLICAS,
      topicData: connection.byTopic(share, ({ partition, messages }) => ({ partition, messages })),
    }),
  );
  return stranded;
}
