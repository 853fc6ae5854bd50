import type { Settings } from '@pagelake/config';
import { kindOf, PagelakeError } from '@pagelake/errors';
import { metrics, type Logger } from '@pagelake/telemetry';
import { Dispatcher } from '../dispatcher.ts';
import { Lease, now } from '../lease.ts';
import { onAbort, pause } from '../subscriptions.ts';
import { offsetIn, resumeAt, type Consumer, type Partition, type Position } from '../transport.ts';
import { assign, decodeShare, encodeShare, protocolFor } from './assignment.ts';
import type { Connection } from './connection.ts';
import { BEYOND_LIMITS, reasonOf, tolerate, typeOf } from './errors.ts';
import { stream } from './fetch.ts';
import type { Link } from './link.ts';

/** Also how soon a member learns of a rebalance. */
const HEARTBEAT_MS = 1000;
const COMMIT_PATIENCE_MS = 3000;
/** What a rebalance allows on top of the drain, for noticing it, committing and joining. */
const REJOIN_MARGIN_MS = 20_000;
const WARN_EVERY_MS = 60_000;

/** The coordinator's ways of saying that a generation is over. */
const ifGenerationOver = tolerate('REBALANCE_IN_PROGRESS', 'ILLEGAL_GENERATION', 'UNKNOWN_MEMBER_ID');

interface Generation {
  id: number;
  /** Where each owned partition goes on. */
  cursors: Position[];
  /** How many partitions the group's topics had. */
  partitionCount: number;
  lease: Lease;
}

/**
 * One member of a consumer group. The consumer of kafkajs ties heartbeats to the handler and rejoins without waiting
 * for work in flight, so this speaks the group protocol itself: join, work, drain, commit, and only then join again.
 */
export class Member {
  readonly #consumer: Consumer;
  readonly #newLink: () => Link;
  readonly #log: Logger;
  readonly #sessionMs: number;
  readonly #drainMs: number;
  readonly #commitDelayMs: number;
  #id = '';
  #warnedAt = 0;

  constructor(consumer: Consumer, newLink: () => Link, settings: Settings, log: Logger) {
    this.#consumer = consumer;
    this.#newLink = newLink;
    this.#log = log.child({ group: consumer.group });
    this.#sessionMs = Math.ceil(settings.kafka_session_timeout_seconds * 1000);
    this.#drainMs = Math.ceil(settings.drain_timeout_seconds * 1000);
    this.#commitDelayMs = settings.kafka_offset_commit_seconds * 1000;
    metrics.evictions.inc({ stage: consumer.group }, 0);
  }

  async run(stopping: AbortSignal, onJoin: () => void): Promise<void> {
    try {
      while (!stopping.aborted) {
        using link = this.#newLink();
        const generation = await this.#join(link, stopping);
        if (!generation) continue;
        const partitions = [...new Set(generation.cursors.map(({ partition }) => partition))];
        this.#log.info({ generation: generation.id, partitions }, 'Joined the group.');
        onJoin();
        await this.#work(link, generation, stopping);
      }
    } finally {
      await this.#leave();
    }
  }

  /** Undefined when stopped, or when the group changed again meanwhile. */
  async #join(link: Link, stopping: AbortSignal): Promise<Generation | undefined> {
    using _ = onAbort(stopping, () => link.close());
    const generation = await link.persist((connection) => this.#joinAndSync(connection).catch(ifGenerationOver));
    if (generation === 'UNKNOWN_MEMBER_ID') this.#id = '';
    return typeof generation === 'object' ? generation : undefined;
  }

  async #joinAndSync(connection: Connection): Promise<Generation> {
    const { group, topics } = this.#consumer;
    await this.#consumer.admit?.();
    const coordinator = await connection.coordinator(group);
    const { generationId, memberId, members } = await coordinator.joinGroup({
      ...this.#identity(connection),
      sessionTimeout: this.#sessionMs,
      rebalanceTimeout: this.#drainMs + REJOIN_MARGIN_MS,
      groupProtocols: [protocolFor(topics.map((topic) => connection.prefixed(topic)))],
    });
    this.#id = memberId;
    // Only the group's leader is told the members, so the others propose nothing.
    const partitions = connection.partitions(topics);
    const seats = members.map((member) => member.memberId);
    const lease = new Lease(this.#sessionMs);
    const { memberAssignment } = await coordinator.syncGroup({
      ...this.#identity(connection),
      generationId,
      groupAssignment: [...assign(partitions, seats)].map(([seat, share]) => ({
        memberId: seat,
        memberAssignment: encodeShare(connection, share),
      })),
    });
    const cursors = await this.#cursors(connection, decodeShare(connection, memberAssignment));
    return { id: generationId, cursors, partitionCount: partitions.length, lease };
  }

  async #cursors(connection: Connection, owned: Partition[]): Promise<Position[]> {
    if (owned.length === 0) return [];
    const committed = await connection.committed(this.#consumer.group, owned);
    return (await connection.ranges(owned)).map((range) => {
      const { topic, partition, start } = range;
      // If that offset is gone by the time there is a leader, the fetch says so.
      if (range.leaderless) return { topic, partition, offset: offsetIn(committed, range) ?? 0 };
      const lost = start - (offsetIn(committed, range) ?? start);
      if (lost > 0) this.#log.warn({ topic, partition }, `Retention removed ${lost} events before they were handled.`);
      return { topic, partition, offset: resumeAt(committed, range) };
    });
  }

  async #work(link: Link, generation: Generation, stopping: AbortSignal): Promise<void> {
    const { lease } = generation;
    const onOver = (why: string): void => {
      // In a rebalance the partitions stay this member's until it joins again. Otherwise they are gone already.
      if (why !== 'REBALANCE_IN_PROGRESS' && !lease.hasEnded) this.#reportEviction(lease);
      dispatcher.halt();
    };
    const commit = async (positions: Position[]): Promise<void> => {
      const refusal = await this.#commit(link, generation, positions);
      if (refusal) onOver(refusal);
    };
    const dispatcher = new Dispatcher(this.#consumer, commit, { lease, commitDelayMs: this.#commitDelayMs });
    const crash = (error: unknown): void => dispatcher.crash(error);
    const fetching = this.#newLink();
    using _ = onAbort(stopping, () => dispatcher.halt());
    stream(fetching, generation.cursors, async (records) => {
      if (records) dispatcher.add(records);
      else dispatcher.halt();
      await dispatcher.room();
    }).catch(crash);
    const drained = new AbortController();
    this.#beat(link, generation, drained.signal, onOver).catch(crash);

    await new Promise<void>((draining) => onAbort(dispatcher.draining, draining));
    fetching.close();
    await dispatcher.drain(this.#drainMs).finally(() => drained.abort());
  }

  #reportEviction(lease: Lease): void {
    const seconds = Math.round(lease.silenceMs / 1000);
    lease.end();
    metrics.evictions.inc({ stage: this.#consumer.group });
    this.#log.warn(
      { code: 'evicted' },
      `Evicted from the group, ${seconds} s after its last heartbeat (kafka_session_timeout_seconds is ` +
        `${this.#sessionMs / 1000}). Its unfinished work is dropped, and the next owner of its partitions does it again.`,
    );
  }

  /** Goes on through a rebalance, which keeps the member's seat while it drains. */
  async #beat(link: Link, generation: Generation, until: AbortSignal, onOver: (why: string) => void): Promise<void> {
    const interval = Math.min(HEARTBEAT_MS, this.#sessionMs / 3);
    const beat = async (connection: Connection): Promise<void> => {
      const coordinator = await connection.coordinator(this.#consumer.group);
      const asked = now();
      const answer = await coordinator
        .heartbeat({ ...this.#identity(connection), groupGenerationId: generation.id })
        .catch(ifGenerationOver);
      if (typeof answer !== 'string' || answer === 'REBALANCE_IN_PROGRESS') generation.lease.renew(asked);
      const grown = connection.partitions(this.#consumer.topics).length > generation.partitionCount;
      if (typeof answer === 'string') onOver(answer);
      else if (grown) onOver('REBALANCE_IN_PROGRESS');
    };
    for (await pause(interval, until); !until.aborted; await pause(interval, until)) {
      try {
        await link.use(interval, beat);
      } catch (error) {
        if (kindOf(error) !== 'outage') throw error;
      }
    }
  }

  /** Returns the coordinator's reason when the generation is over. A commit that is merely refused is an outage. */
  async #commit(link: Link, generation: Generation, positions: Position[]): Promise<string | undefined> {
    let refusal: unknown;
    const answer: unknown = await link.use(COMMIT_PATIENCE_MS, async (connection) => {
      const coordinator = await connection.coordinator(this.#consumer.group);
      const request = { groupGenerationId: generation.id, topics: connection.offsets(positions) };
      return coordinator.offsetCommit({ ...this.#identity(connection), ...request }).catch((error: unknown) => {
        if (![...BEYOND_LIMITS, 'REQUEST_TIMED_OUT'].includes(typeOf(error))) return ifGenerationOver(error);
        refusal = error;
        return undefined;
      });
    });
    if (!refusal) return typeof answer === 'string' ? answer : undefined;
    const message =
      `Kafka refused a commit of offsets: ${reasonOf(refusal)}. It is tried again, and nothing is lost. ` +
      'If the service limits the rate of commits, set kafka_offset_commit_seconds to 1.';
    if (Date.now() - this.#warnedAt > WARN_EVERY_MS) {
      this.#log.warn({ code: 'commit_refused' }, message);
      this.#warnedAt = Date.now();
    }
    throw new PagelakeError('outage', 'commit_refused', message);
  }

  /** Spares the others the wait for the session to time out. If Kafka is away, that happens anyway. */
  async #leave(): Promise<void> {
    if (this.#id === '') return;
    using link = this.#newLink();
    await link
      .use(0, async (connection) =>
        (await connection.coordinator(this.#consumer.group)).leaveGroup(this.#identity(connection)),
      )
      .catch(() => undefined);
  }

  #identity(connection: Connection): { groupId: string; memberId: string } {
    return { groupId: connection.prefixed(this.#consumer.group), memberId: this.#id };
  }
}
