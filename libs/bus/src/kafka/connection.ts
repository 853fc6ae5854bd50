import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import kafkajs, { type Cluster, type ISocketFactoryArgs, type Kafka, type TopicOffsets } from 'kafkajs';
import { TOPICS, type Topic } from '@pagelake/events';
import { inTime } from '@pagelake/telemetry';
import { offsetIn, type Partition, type Position, type Range } from '../transport.ts';
import type { ClientConfig } from './client-config.ts';
import { clusterOf, type Broker } from './kafkajs.ts';

const CONNECT_TIMEOUT_MS = 10_000;
const KEEP_ALIVE_MS = 60_000;
/** How soon added partitions are noticed. */
const METADATA_AGE_MS = 30_000;
/** How soon it is noticed that a partition has a leader again. */
export const LEADER_CHECK_MS = 1000;

/** Sockets to a cluster, and what is known of it. It tries nothing twice: after an error its `Link` makes a new one. */
export class Connection {
  readonly kafka: Kafka;
  readonly #cluster: Cluster;
  readonly #prefix: string;
  readonly #title: string;
  readonly #sockets = new Set<Socket>();
  readonly #coordinators = new Map<string, number>();
  #connected: Promise<void> | undefined;
  #destroyed = false;
  #leadersCheckedAt = 0;

  constructor({ brokers, prefix, ssl, sasl }: ClientConfig) {
    this.#prefix = prefix;
    this.#title = `Kafka at ${brokers.join(', ')}`;
    this.kafka = new kafkajs.Kafka({
      clientId: 'pagelake',
      brokers,
      ssl,
      sasl,
      connectionTimeout: CONNECT_TIMEOUT_MS,
      retry: { retries: 0 },
      logLevel: kafkajs.logLevel.NOTHING,
      socketFactory: (args) => this.#openSocket(args),
    });
    this.#cluster = clusterOf(this.kafka, METADATA_AGE_MS);
  }

  /** Connects if need be, and knows the partitions of all topics afterwards. */
  async ready(): Promise<void> {
    await (this.#connected ??= this.#connect());
    await this.#cluster.refreshMetadataIfNecessary();
    if (Date.now() - this.#leadersCheckedAt < LEADER_CHECK_MS) return;
    this.#leadersCheckedAt = Date.now();
    if (!this.partitions(TOPICS).every(this.hasLeader)) await this.#cluster.refreshMetadata();
  }

  readonly hasLeader = (partition: Partition): boolean => (this.#leaderOf(partition) ?? -1) >= 0;

  get destroyed(): boolean {
    return this.#destroyed;
  }

  /** Fails every open request at once, where kafkajs would wait for a long poll to return. */
  destroy(): void {
    this.#destroyed = true;
    for (const socket of this.#sockets) socket.destroy(new Error('the connection was given up'));
  }

  prefixed(name: string): string {
    return this.#prefix + name;
  }

  topicOf(prefixed: string): Topic {
    return prefixed.slice(this.#prefix.length) as Topic;
  }

  partitions(topics: readonly Topic[]): Partition[] {
    return topics.flatMap((topic) =>
      this.#cluster.findTopicPartitionMetadata(this.prefixed(topic)).map((_, partition) => ({ topic, partition })),
    );
  }

  /** The shape in which requests list partitions. */
  byTopic<T extends Partition, R>(items: readonly T[], entry: (item: T) => R): { topic: string; partitions: R[] }[] {
    return [...Map.groupBy(items, ({ topic }) => topic)].map(([topic, some]) => ({
      topic: this.prefixed(topic),
      partitions: some.map(entry),
    }));
  }

  offsets(positions: readonly Position[]): TopicOffsets[] {
    return this.byTopic(positions, ({ partition, offset }) => ({ partition, offset: String(offset) }));
  }

  /** Calls each leader with its share of the partitions. */
  atLeaders<T extends Partition, R>(
    items: readonly T[],
    call: (leader: Broker, share: T[]) => Promise<R>,
  ): Promise<R[]> {
    const shares = [...Map.groupBy(items, (item) => this.#leaderOf(item))];
    return Promise.all(shares.map(async ([leader, share]) => call(await this.#broker(leader), share)));
  }

  async coordinator(group: string): Promise<Broker> {
    if (!this.#coordinators.has(group)) {
      const any = await this.#broker(this.#cluster.getNodeIds()[0]);
      const { coordinator } = await any.findGroupCoordinator({ groupId: this.prefixed(group), coordinatorType: 0 });
      this.#coordinators.set(group, coordinator.nodeId);
    }
    return this.#broker(this.#coordinators.get(group));
  }

  async committed(group: string, partitions: readonly Partition[]): Promise<Position[]> {
    const topics = this.offsets(partitions.map((partition) => ({ ...partition, offset: 0 })));
    const { responses } = await (await this.coordinator(group)).offsetFetch({ groupId: this.prefixed(group), topics });
    return this.#positions(responses);
  }

  async ranges(partitions: readonly Partition[]): Promise<Range[]> {
    const starts = await this.listOffsets(partitions, { fromBeginning: true });
    const ends = await this.listOffsets(partitions, { fromBeginning: false });
    return partitions.map(({ topic, partition }) => ({
      topic,
      partition,
      start: offsetIn(starts, { topic, partition }) ?? 0,
      end: offsetIn(ends, { topic, partition }) ?? 0,
      leaderless: [starts, ends].some((offsets) => offsetIn(offsets, { topic, partition }) === undefined),
    }));
  }

  /** Partitions without a leader are left out. */
  async listOffsets(
    partitions: readonly Partition[],
    where: { fromBeginning: boolean } | { fromTimestamp: number },
  ): Promise<Position[]> {
    const topics = this.byTopic(partitions.filter(this.hasLeader), ({ partition }) => ({ partition }));
    return this.#positions(await this.#cluster.fetchTopicsOffset(topics.map((topic) => ({ ...topic, ...where }))));
  }

  /** A frozen broker's machine still accepts connections, so the first answer has a deadline too. */
  #connect(): Promise<void> {
    const names = TOPICS.map((topic) => this.prefixed(topic));
    const known = this.#cluster.connect().then(() => this.#cluster.addMultipleTargetTopics(names));
    return inTime(this.#title, CONNECT_TIMEOUT_MS / 1000, known);
  }

  #leaderOf({ topic, partition }: Partition): number | undefined {
    const all = this.#cluster.findTopicPartitionMetadata(this.prefixed(topic));
    return all.find(({ partitionId }) => partitionId === partition)?.leader;
  }

  /** Kafka says -1 for "none". */
  #positions(topics: TopicOffsets[]): Position[] {
    return topics
      .flatMap(({ topic, partitions }) =>
        partitions.map(({ partition, offset }) => ({ topic: this.topicOf(topic), partition, offset: Number(offset) })),
      )
      .filter(({ offset }) => offset >= 0);
  }

  async #broker(nodeId: number | undefined): Promise<Broker> {
    return (await this.#cluster.findBroker({ nodeId: String(nodeId) })) as Broker;
  }

  #openSocket({ host, port, ssl, onConnect }: ISocketFactoryArgs): Socket {
    if (this.#destroyed) throw new Error('the connection was given up');
    const socket = ssl
      ? connectTls({ host, port, servername: isIP(host) ? undefined : host, ...ssl }, onConnect)
      : connect({ host, port }, onConnect);
    this.#sockets.add(socket);
    return socket
      .setNoDelay()
      .setKeepAlive(true, KEEP_ALIVE_MS)
      .once('close', () => this.#sockets.delete(socket));
  }
}
