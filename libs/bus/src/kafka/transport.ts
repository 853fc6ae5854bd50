import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import type { Topic } from '@pagelake/events';
import type { Logger } from '@pagelake/telemetry';
import type { Subscription } from '../bus.ts';
import { onAbort, Subscriptions } from '../subscriptions.ts';
import { retentionOf, type Consumer, type NewRecord, type Position, type Range } from '../transport.ts';
import type { StoredRecord, Transport } from '../transport.ts';
import { clientConfig } from './client-config.ts';
import type { Connection } from './connection.ts';
import { tolerate } from './errors.ts';
import { readRange, stream } from './fetch.ts';
import { Link } from './link.ts';
import { Member } from './member.ts';
import { Producer } from './producer.ts';
import { Registry } from './registry.ts';
import { ensureTopics } from './topics.ts';

/** On a new cluster, the first question about a group waits for the topic of offsets to be created. */
const ADMIN_PATIENCE_MS = 15_000;
const REGISTRY_TIMEOUT_MS = { work: 15_000, glance: 3000 };
/**
 * The binding is the metadata of an offset, in a group that never has members. So it needs no topic and no right of
 * its own, and it goes when the topics are deleted.
 */
const BINDING = { group: 'lake', at: { topic: 'files.discovered', partition: 0, offset: 0 } } as const;

export class KafkaTransport implements Transport {
  readonly schemas: Registry;
  readonly retentionMs: number;
  readonly #settings: Settings;
  readonly #log: Logger;
  readonly #newLink: () => Link;
  readonly #admin: Link;
  readonly #producer: Producer;
  readonly #subscriptions = new Subscriptions();

  static async open(settings: Settings, log: Logger, { glance }: { glance: boolean }): Promise<KafkaTransport> {
    const transport = new KafkaTransport(settings, log, REGISTRY_TIMEOUT_MS[glance ? 'glance' : 'work']);
    const steps = await Promise.allSettled([
      ensureTopics(transport.#admin, settings),
      glance ? Promise.resolve() : transport.schemas.registerAll(),
    ]);
    const failed = steps.find((step) => step.status === 'rejected');
    if (!failed) return transport;
    await transport.close();
    throw failed.reason;
  }

  private constructor(settings: Settings, log: Logger, registryTimeoutMs: number) {
    const config = clientConfig(settings);
    this.schemas = new Registry(settings, log, registryTimeoutMs);
    this.retentionMs = retentionOf(settings.topic_retention_days);
    this.#settings = settings;
    this.#log = log;
    this.#newLink = () => new Link(config, log);
    this.#admin = this.#newLink();
    this.#producer = new Producer(this.#newLink());
  }

  append(records: readonly NewRecord[]): Promise<void> {
    return this.#producer.append(records);
  }

  async consume(consumer: Consumer): Promise<Subscription> {
    const member = new Member(consumer, this.#newLink, this.#settings, this.#log);
    const joined = Promise.withResolvers<void>();
    const subscription = this.#subscriptions.start((stopping) => member.run(stopping, joined.resolve));
    await Promise.race([joined.promise, subscription.ended]);
    return subscription;
  }

  async follow(topic: Topic, onRecord: Parameters<Transport['follow']>[1]): Promise<Subscription> {
    const [since, ranges] = [Date.now(), await this.ranges([topic])];
    const cursors = ranges.map(({ partition, end }) => ({ topic, partition, offset: end }));
    // The end of a partition without a leader is not known, so there the time tells what is new.
    const isNew = ({ partition, timestamp }: StoredRecord): boolean =>
      !ranges[partition]?.leaderless || timestamp >= since;
    return this.#subscriptions.start(async (stopping) => {
      using link = this.#newLink();
      using _ = onAbort(stopping, () => link.close());
      let taken = Promise.resolve();
      await stream(link, cursors, (records) => {
        taken = taken.then(async () => {
          for (const record of records?.filter(isNew) ?? []) await onRecord(record, stopping);
        });
        return taken.catch(() => link.close());
      });
      await taken;
    });
  }

  async *read(ranges: readonly Range[]): AsyncIterable<StoredRecord> {
    using link = this.#newLink();
    for (const range of ranges) yield* readRange(link, range, ADMIN_PATIENCE_MS);
  }

  ranges(topics: readonly Topic[]): Promise<Range[]> {
    return this.#ask((connection) => connection.ranges(connection.partitions(topics)));
  }

  offsetsAt(topics: readonly Topic[], time: number): Promise<Position[]> {
    const where = { fromTimestamp: Math.ceil(time) };
    return this.#ask((connection) => connection.listOffsets(connection.partitions(topics), where));
  }

  committed(group: string, topics: readonly Topic[]): Promise<Position[]> {
    return this.#ask((connection) => connection.committed(group, connection.partitions(topics)));
  }

  members(group: string): Promise<number> {
    return this.#ask(async (connection) => {
      const coordinator = await connection.coordinator(group);
      const { groups } = await coordinator.describeGroups({ groupIds: [connection.prefixed(group)] });
      return groups[0]?.members.length ?? 0;
    });
  }

  async moveGroup(group: string, positions: readonly Position[]): Promise<void> {
    // Kafka takes a commit from outside a group only while the group is empty, so no member can slip in between.
    const answer = await this.#ask(async (connection): Promise<unknown> => {
      const outsider = { groupId: connection.prefixed(group), groupGenerationId: -1, memberId: '' };
      return (await connection.coordinator(group))
        .offsetCommit({ ...outsider, topics: connection.offsets(positions) })
        .catch(tolerate('UNKNOWN_MEMBER_ID', 'ILLEGAL_GENERATION', 'REBALANCE_IN_PROGRESS'));
    });
    if (typeof answer !== 'string') return;
    const message =
      `${group} is still running. Stop every "pagelake service ${group}" and every "pagelake run" that hosts it, ` +
      'replay, then start them again. A process that was killed counts as running until its session times out.';
    throw new PagelakeError('halt', 'group_running', message);
  }

  async dropBefore(positions: readonly Position[]): Promise<void> {
    await this.#ask((connection) =>
      connection.atLeaders(positions, (leader, share) => leader.deleteRecords({ topics: connection.offsets(share) })),
    );
  }

  binding(): Promise<string | null> {
    return this.#ask(async (connection) => {
      const request = { groupId: connection.prefixed(BINDING.group), topics: connection.offsets([BINDING.at]) };
      const { responses } = await (await connection.coordinator(BINDING.group)).offsetFetch(request);
      return (responses[0]?.partitions[0] as { metadata?: string } | undefined)?.metadata || null;
    });
  }

  async setBinding(metadata: string): Promise<void> {
    await this.#ask(async (connection) => {
      const outsider = { groupId: connection.prefixed(BINDING.group), groupGenerationId: -1, memberId: '' };
      const topics = connection.byTopic([BINDING.at], ({ partition }) => ({ partition, offset: '0', metadata }));
      await (await connection.coordinator(BINDING.group)).offsetCommit({ ...outsider, topics });
    });
  }

  async prune(): Promise<number> {
    return 0;
  }

  async close(): Promise<void> {
    await this.#subscriptions.stopAll();
    await this.#producer.close();
    this.#admin.close();
  }

  #ask<T>(question: (connection: Connection) => Promise<T>): Promise<T> {
    return this.#admin.use(ADMIN_PATIENCE_MS, question);
  }
}
