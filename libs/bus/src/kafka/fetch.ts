import { setTimeout as sleep } from 'node:timers/promises';
import { PagelakeError } from '@pagelake/errors';
import { labelOf, nameOf, noLeader, resumeAt, type Position, type Range, type StoredRecord } from '../transport.ts';
import { readAllCompressions } from './compression.ts';
import { LEADER_CHECK_MS, type Connection } from './connection.ts';
import { tolerate } from './errors.ts';
import type { Broker } from './kafkajs.ts';
import type { Link } from './link.ts';

/** The broker answers as soon as there is a message, so a long wait costs no latency. */
const LONG_POLL_MS = 5000;
const FETCH_BYTES = 4 << 20;
const PARTITION_BYTES = 1 << 20;
/** A broker that throttles a client answers with nothing, for as long as the client is over its quota. */
const EMPTY_ANSWERS_MS = 300_000;
const EMPTY_ANSWER_PAUSE_MS = 200;

readAllCompressions();

/**
 * Fetches what follows the cursors from their leader, and moves them on.
 * Null means that some cursor lay outside its partition, and has been moved to the oldest event there.
 */
async function fetchOnce(
  connection: Connection,
  leader: Broker,
  cursors: Position[],
  maxWaitTime: number,
): Promise<StoredRecord[] | null> {
  const topics = connection.byTopic(cursors, ({ partition, offset }) => ({
    partition,
    fetchOffset: String(offset),
    maxBytes: PARTITION_BYTES,
  }));
  const fetched = await leader
    .fetch({ topics, maxWaitTime, maxBytes: FETCH_BYTES })
    .catch(tolerate('OFFSET_OUT_OF_RANGE'));
  const cursorOf = new Map(cursors.map((cursor) => [nameOf(cursor), cursor]));
  if (fetched === 'OFFSET_OUT_OF_RANGE') {
    for (const range of await connection.ranges(cursors)) {
      const cursor = cursorOf.get(nameOf(range));
      if (cursor && !range.leaderless) cursor.offset = resumeAt(cursors, range);
    }
    return null;
  }
  const records: StoredRecord[] = [];
  for (const { topicName, partitions } of fetched.responses) {
    for (const { partition, messages } of partitions) {
      const cursor = cursorOf.get(nameOf({ topic: connection.topicOf(topicName), partition }));
      for (const message of messages) {
        const offset = Number(message.offset);
        // The broker sends whole batches, which can begin before the cursor.
        if (!cursor || offset < cursor.offset) continue;
        cursor.offset = offset + 1;
        if (message.isControlRecord) continue;
        const key = message.key?.toString() ?? null;
        const value = message.value ?? Buffer.of();
        records.push({ topic: cursor.topic, partition, offset, key, value, timestamp: Number(message.timestamp) });
      }
    }
  }
  return records;
}

/**
 * Hands over what `fetchOnce` yields until the link is closed. Each leader is asked again once `take` resolves.
 * A partition without a leader waits for one, and holds up no other.
 */
export async function stream(
  link: Link,
  cursors: Position[],
  take: (records: StoredRecord[] | null) => Promise<void>,
): Promise<void> {
  await link.persist(async (connection) => {
    while (!connection.destroyed) {
      await connection.ready();
      const led = cursors.filter(connection.hasLeader);
      const isWhole = led.length === cursors.length;
      if (cursors.length === 0) return;
      if (led.length === 0) await sleep(LEADER_CHECK_MS);
      const until = isWhole ? Infinity : Date.now() + LEADER_CHECK_MS;
      await connection.atLeaders(led, async (leader, share) => {
        while (!connection.destroyed && Date.now() < until) {
          await take(await fetchOnce(connection, leader, share, isWhole ? LONG_POLL_MS : LEADER_CHECK_MS));
        }
      });
    }
  });
}

/** All records of a range. An empty answer is not its end: only the partition's offsets say where that is. */
export async function* readRange(link: Link, range: Range, patienceMs: number): AsyncIterable<StoredRecord> {
  const cursor = { topic: range.topic, partition: range.partition, offset: range.start };
  for (let { end } = range, movedAt = Date.now(); cursor.offset < end;) {
    const before = cursor.offset;
    const [records] = await link.use(patienceMs, (connection) => {
      if (!connection.hasLeader(cursor)) throw noLeader([cursor]);
      return connection.atLeaders([cursor], (leader, share) => fetchOnce(connection, leader, share, 0));
    });
    yield* records?.filter(({ offset }) => offset < end) ?? [];
    if (cursor.offset !== before) {
      movedAt = Date.now();
      continue;
    }
    if (Date.now() - movedAt > EMPTY_ANSWERS_MS) {
      const message = `Kafka returns no events from ${labelOf(range)} from offset ${before} on. Check this client's fetch quota.`;
      throw new PagelakeError('outage', 'kafka_throttled', message);
    }
    await sleep(EMPTY_ANSWER_PAUSE_MS);
    const [now] = await link.use(patienceMs, (connection) => connection.ranges([cursor]));
    if (now && !now.leaderless) end = Math.min(end, now.end);
  }
}
