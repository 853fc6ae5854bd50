import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { Kafka, logLevel } from 'kafkajs';
import { onTestFinished } from 'vitest';
import type { KafkaPeer } from '../../../tools/peers/kafka.ts';
import type { Values } from './rig.ts';

/** Ways into a running Kafka that do not go through the bus. */
export function clusterOf(kafka: KafkaPeer) {
  return {
    /** The settings for empty topics. */
    fresh: () => ({
      brokers: kafka.brokers,
      schema_registry: kafka.registry.url,
      topic_prefix: `test-${randomUUID().slice(0, 8)}.`,
      topic_partitions: 4,
    }),

    async admin() {
      const client = new Kafka({ brokers: [kafka.brokers], logLevel: logLevel.NOTHING }).admin();
      await client.connect();
      onTestFinished(() => client.disconnect());
      return client;
    },

    registry(method: string, path: string, body?: Values) {
      const headers = { 'content-type': 'application/vnd.schemaregistry.v1+json' };
      return fetch(kafka.registry.url + path, { method, headers, ...(body && { body: JSON.stringify(body) }) });
    },

    /** Sets pagelake's fetch quota, or removes it. kafkajs lacks the request, AlterClientQuotas. */
    async limitFetches(bytesPerSecond: number | null) {
      const int = (value: number, size: number) => Buffer.from(value.toString(16).padStart(2 * size, '0'), 'hex');
      const text = (value: string) => Buffer.concat([int(value.length, 2), Buffer.from(value)]);
      const rate = Buffer.alloc(8);
      rate.writeDoubleBE(bytesPerSecond ?? 0);
      const header = [int(49, 2), int(0, 2), int(1, 4), text('test')];
      const entity = [int(1, 4), text('client-id'), text('pagelake')];
      const change = [int(1, 4), text('consumer_byte_rate'), rate, int(Number(bytesPerSecond === null), 1)];
      const request = Buffer.concat([...header, int(1, 4), ...entity, ...change, int(0, 1)]);
      const [host, port] = kafka.brokers.split(':');
      const socket = connect(Number(port), host);
      socket.write(Buffer.concat([int(request.length, 4), request]));
      const [answer] = await once(socket, 'data');
      socket.destroy();
      if (answer.readInt16BE(16) !== 0) throw new Error(`Kafka refused the quota: ${answer}`);
    },
  };
}
