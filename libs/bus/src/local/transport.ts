import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { locationsOf, type Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { STAGE_INPUTS, STAGE_NAMES, TOPICS, type Topic } from '@pagelake/events';
import { FolderStore } from '@pagelake/storage';
import { schemaText } from '../avro-types.ts';
import type { Subscription } from '../bus.ts';
import { Dispatcher } from '../dispatcher.ts';
import { onAbort, Subscriptions } from '../subscriptions.ts';
import { retentionOf, type Consumer, type NewRecord, type Position, type Range } from '../transport.ts';
import type { SchemaDirectory, StoredRecord, Transport } from '../transport.ts';
import { claim, isClaimed } from './claim.ts';
import { isErased, LogFile } from './log-file.ts';

/** How soon readers notice what another process has appended. */
const POLL_MS = 250;
/** Beside the log. */
const BINDING_KEY = 'bound-lake.json';

/** Topics in one SQLite file. Any process may read and append; one at a time may consume. */
export class LocalTransport implements Transport {
  readonly retentionMs: number;
  readonly #folder: string;
  readonly #path: string;
  readonly #drainMs: number;
  readonly #subscriptions = new Subscriptions();
  readonly #groups = new Set<string>();
  /** Readers that have reached the end, and the topics that each waits for. */
  readonly #waiting = new Map<() => void, readonly Topic[]>();
  readonly #schemaIds = new Map<Topic, number>();
  #opened: LogFile | undefined;
  #claim: Disposable | undefined;
  #batch: { records: (readonly NewRecord[])[]; written: Promise<void> } | undefined;
  #closed = false;

  readonly schemas: SchemaDirectory = {
    idOf: async (topic) => {
      const id = this.#schemaIds.get(topic) ?? this.#file.schemaId(schemaText(topic));
      this.#schemaIds.set(topic, id);
      return id;
    },
    schemaOf: async (id) => this.#file.schema(id) ?? null,
  };

  constructor(settings: Settings, exclusive: boolean) {
    this.#folder = locationsOf(settings).checkpoints;
    this.#path = join(this.#folder, 'log.db');
    this.#drainMs = settings.drain_timeout_seconds * 1000;
    this.retentionMs = retentionOf(settings.topic_retention_days);
    if (exclusive) this.#claim = claim(this.#folder);
  }

  /** All that is appended in one turn of the event loop shares a transaction. */
  append(records: readonly NewRecord[]): Promise<void> {
    this.#batch ??= { records: [], written: nextTurn().then(() => this.#writeBatch()) };
    this.#batch.records.push(records);
    return this.#batch.written;
  }

  async consume(consumer: Consumer): Promise<Subscription> {
    const { group, topics } = consumer;
    this.#claimGroup(group);
    const next = new Map(topics.map((topic) => [topic, this.#file.committed(group, topic) ?? 0]));
    this.#groups.add(group);
    const handle: Consumer['handle'] = async (record, draining, owned) =>
      isErased(record) || consumer.handle(record, draining, owned);
    const dispatcher = new Dispatcher({ ...consumer, handle }, async (positions) =>
      this.#file.commit(group, positions),
    );
    return this.#subscriptions.start(async (stopping) => {
      using _ = onAbort(stopping, () => dispatcher.halt());
      await this.#feed(next, dispatcher.draining, (records) => {
        dispatcher.add(records);
        return dispatcher.room();
      }).catch((error: unknown) => dispatcher.crash(error));
      await dispatcher.drain(this.#drainMs).finally(() => this.#groups.delete(group));
    });
  }

  async follow(topic: Topic, onRecord: Parameters<Transport['follow']>[1]): Promise<Subscription> {
    const next = new Map([[topic, this.#file.range(topic).end]]);
    return this.#subscriptions.start((stopping) =>
      this.#feed(next, stopping, async (records) => {
        for (const record of records) if (!isErased(record)) await onRecord(record, stopping);
      }),
    );
  }

  async *read(ranges: readonly Range[]): AsyncIterable<StoredRecord> {
    for (const { topic, start, end } of ranges) {
      for (let next = start; next < end;) {
        const records = this.#file.page(topic, next, end);
        yield* records.filter((record) => !isErased(record));
        next = (records.at(-1)?.offset ?? end) + 1;
      }
    }
  }

  async ranges(topics: readonly Topic[]): Promise<Range[]> {
    return this.#exists ? topics.map((topic) => this.#file.range(topic)) : [];
  }

  async offsetsAt(topics: readonly Topic[], time: number): Promise<Position[]> {
    return this.#positions(topics, (topic) => this.#file.offsetAt(topic, time));
  }

  async committed(group: string, topics: readonly Topic[]): Promise<Position[]> {
    return this.#positions(topics, (topic) => this.#file.committed(group, topic));
  }

  async members(group: string): Promise<number> {
    return Number(this.#claim ? this.#groups.has(group) : isClaimed(this.#folder));
  }

  async moveGroup(group: string, positions: readonly Position[]): Promise<void> {
    this.#claimGroup(group);
    this.#file.commit(group, positions);
  }

  async dropBefore(positions: readonly Position[]): Promise<void> {
    for (const { topic, offset } of positions) this.#file.dropBefore(topic, offset);
  }

  async erase(positions: readonly Position[]): Promise<void> {
    if (this.#exists) this.#file.erase(positions);
  }

  async binding(): Promise<string | null> {
    return (await new FolderStore(this.#folder).get(BINDING_KEY))?.toString() ?? null;
  }

  async setBinding(text: string): Promise<void> {
    if (text !== (await this.binding())) await new FolderStore(this.#folder).put(BINDING_KEY, Buffer.from(text));
  }

  async prune(): Promise<number> {
    if (!this.#exists || this.retentionMs === Infinity) return 0;
    let dropped = 0;
    for (const topic of TOPICS.filter((name) => name !== 'dead-letters')) {
      const readers = STAGE_NAMES.filter((stage) => STAGE_INPUTS[stage].some((input) => input === topic));
      const fresh = this.#file.offsetAt(topic, Date.now() - this.retentionMs) ?? this.#file.range(topic).end;
      const unfinished = readers.map((stage) => this.#file.committed(stage, topic) ?? 0);
      dropped += this.#file.dropBefore(topic, Math.min(fresh, ...unfinished));
    }
    return dropped;
  }

  async close(): Promise<void> {
    await this.#subscriptions.stopAll();
    await this.#batch?.written.catch(() => undefined);
    if (this.#closed) return;
    this.#closed = true;
    this.#opened?.close();
    this.#claim?.[Symbol.dispose]();
  }

  /** Looking at a log that is not there must not create it. */
  get #exists(): boolean {
    return this.#opened !== undefined || existsSync(this.#path);
  }

  get #file(): LogFile {
    if (this.#closed) throw new PagelakeError('outage', 'bus_closed', 'The local log has been closed.');
    return (this.#opened ??= new LogFile(this.#path));
  }

  #claimGroup(group: string): void {
    this.#claim ??= claim(this.#folder);
    if (this.#groups.has(group)) throw new PagelakeError('halt', 'group_running', `${group} is still running.`);
  }

  #positions(topics: readonly Topic[], find: (topic: Topic) => number | undefined): Position[] {
    return (this.#exists ? topics : []).flatMap((topic) => {
      const offset = find(topic);
      return offset === undefined ? [] : [{ topic, partition: 0, offset }];
    });
  }

  #writeBatch(): void {
    const records = this.#batch?.records.flat() ?? [];
    this.#batch = undefined;
    this.#file.append(records);
    const grown = new Set(records.map(({ topic }) => topic));
    for (const [wake, topics] of this.#waiting) if (topics.some((topic) => grown.has(topic))) wake();
  }

  /** Hands over each topic's records from its offset in `next`, and waits for more until the signal fires. */
  async #feed(
    next: Map<Topic, number>,
    stopping: AbortSignal,
    take: (records: StoredRecord[]) => Promise<void>,
  ): Promise<void> {
    // Also lets timers and signals through while a backlog is worked off by handlers that never wait.
    for (await nextTurn(); !stopping.aborted; await nextTurn()) {
      const records = [...next].flatMap(([topic, offset]) => this.#file.page(topic, offset));
      for (const { topic, offset } of records) next.set(topic, offset + 1);
      await (records.length > 0 ? take(records) : this.#growth([...next.keys()], stopping));
    }
  }

  async #growth(topics: readonly Topic[], stopping: AbortSignal): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    using _ = onAbort(stopping, resolve);
    this.#waiting.set(resolve, topics);
    const poll = setTimeout(resolve, POLL_MS);
    await promise;
    clearTimeout(poll);
    this.#waiting.delete(resolve);
  }
}
