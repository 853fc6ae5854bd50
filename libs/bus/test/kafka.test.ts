import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigResourceTypes } from 'kafkajs';
import { afterAll, describe, expect, it } from 'vitest';
import { TOPICS } from '@pagelake/events';
import { needs } from '../../../test/support/needs.ts';
import { freePort } from '../../../tools/peers/cache.ts';
import { startKafka } from '../../../tools/peers/kafka.ts';
import { clusterOf } from './cluster.ts';
import { busContract } from './contract.ts';
import { deadLetter, discovered, extracted, files, rendered, steps } from './events.ts';
import { kafkaFaults } from './kafka-faults.ts';
import { managedKafka } from './managed-kafka.ts';
import { all, eventually, gate, lagBecomes, profiler, rig, untilDraining, type Values } from './rig.ts';

const started = await needs('the bus on Kafka', () => startKafka({ secure: true }));
const kafka = started!;
afterAll(() => started?.stop());

const { fresh, admin, registry } = clusterOf(kafka);

const joins = (logged: Values[]) => logged.filter(({ msg }) => msg === 'Joined the group.');

describe.skipIf(!started)('the bus contract on Kafka', () => {
  busContract(fresh);
});

describe.skipIf(!started)('starting on Kafka', () => {
  it('creates topics and subjects as configured, while other replicas do the same', async () => {
    const values = { ...fresh(), topic_partitions: 3, topic_retention_days: 2 };
    const { open } = rig(values);
    await Promise.all([open(), open(), open()]);
    const name = `${values.topic_prefix}pages.rendered`;
    const client = await admin();
    const { topics } = await client.fetchTopicMetadata({ topics: [name] });
    const { resources } = await client.describeConfigs({
      includeSynonyms: false,
      resources: [{ type: ConfigResourceTypes.TOPIC, name, configNames: ['retention.ms'] }],
    });
    expect(topics[0]?.partitions).toHaveLength(3);
    expect(resources[0]?.configEntries[0]?.configValue).toBe('172800000');
    const subjects = TOPICS.map((topic) => `${values.topic_prefix}${topic}-value`);
    expect(await (await registry('GET', '/subjects')).json()).toEqual(expect.arrayContaining(subjects));
  });

  it('says what is wrong with an address or a setting', async () => {
    const { open } = rig(fresh());
    const nobody = `127.0.0.1:${await freePort()}`;
    await expect(open({ topic_replication_factor: 2 })).rejects.toThrow('Check topic_replication_factor');
    await expect(open({ brokers: nobody })).rejects.toThrow(`Cannot reach Kafka at ${nobody}`);
    await expect(open({ schema_registry: `http://user:hidden@${nobody}` })).rejects.toThrow(
      `Cannot reach the schema registry at http://${nobody}: connect ECONNREFUSED`,
    );
    await expect(open({ schema_registry: undefined })).rejects.toMatchObject({ kind: 'usage' });
    await expect(open({ brokers: 'a:b:c' })).rejects.toMatchObject({ kind: 'usage' });
    await expect(open({ kafka_sasl_mechanism: 'plain' })).rejects.toMatchObject({ kind: 'usage' });
    await expect(profiler(await open({ kafka_session_timeout_seconds: 9999 }))).rejects.toThrow('session_timeout');
    await expect(open({ brokers: [nobody, kafka.brokers] })).resolves.toBeDefined();
  });

  it("keeps a subject's compatibility level, and stops at a subject that holds something else", async () => {
    const values = fresh();
    const subject = `${values.topic_prefix}files.discovered-value`;
    const schema = JSON.stringify({ type: 'record', name: 'Other', fields: [{ name: 'x', type: 'int' }] });
    await registry('POST', `/subjects/${subject}/versions`, { schema });
    await registry('PUT', `/config/${subject}`, { compatibility: 'BACKWARD' });
    await expect(rig(values).open()).rejects.toMatchObject({ kind: 'halt', code: 'schema_incompatible' });
    await registry('PUT', `/config/${subject}`, { compatibility: 'NONE' });
    await expect(rig(values).open()).resolves.toBeDefined();
  });

  it('works over TLS with a client certificate, and with each SASL mechanism', async () => {
    const { tlsBrokers, saslBrokers, certFile, keyFile, username, password } = kafka.secure!;
    const { open } = rig({ ...fresh(), kafka_ssl_ca_file: certFile });
    const tls = { brokers: tlsBrokers, kafka_ssl_cert_file: certFile, kafka_ssl_key_file: keyFile };
    const sasl = ['plain', 'scram-sha-256', 'scram-sha-512'].map((kafka_sasl_mechanism) => ({
      brokers: saslBrokers,
      kafka_sasl_mechanism,
      kafka_sasl_username: username,
      kafka_sasl_password: password,
    }));
    for (const values of [tls, ...sasl]) {
      const bus = await open(values);
      await bus.publish([discovered('secure')]);
      const consumer = await profiler(bus);
      await consumer.sees(1);
      await bus.close();
    }
    for (const values of sasl) {
      await expect(open({ ...values, kafka_sasl_password: 'wrong' })).rejects.toThrow('Check kafka_sasl_username');
    }
    await expect(open({ ...tls, kafka_ssl_ca_file: undefined })).rejects.toThrow('self-signed certificate');
    await expect(open({ brokers: tlsBrokers })).rejects.toThrow('kafka_ssl');
  });
});

describe.skipIf(!started)('on a managed service, the bus', () => {
  managedKafka(kafka);
});

describe.skipIf(!started)('a consumer group', () => {
  it('does work that outlasts the session timeout once, with no rebalance', async () => {
    const { open, logged } = rig({ ...fresh(), kafka_session_timeout_seconds: 3 });
    const bus = await open();
    await bus.publish(steps(2));
    const consumer = await profiler(bus, (attempt) => attempt > 0 || sleep(7000, true), 1);
    await lagBecomes(bus, 0);
    expect(consumer.attempts()).toEqual([0, 1]);
    expect(joins(logged)).toHaveLength(1);
  });

  it('drains and commits before it hands partitions over, however long that takes', async () => {
    const { open } = rig({ ...fresh(), kafka_session_timeout_seconds: 3 });
    const bus = await open();
    await bus.publish(files(40));
    const slowly = (delivery: Parameters<typeof untilDraining>[0]) =>
      untilDraining(delivery).then(() => sleep(4000, true));
    let held = 0;
    const first = await profiler(bus, (_, delivery) => ++held > 8 || slowly(delivery));
    await first.sees(8);
    expect(new Set(first.seen.map(({ delivery }) => delivery.partition)).size).toBe(4);
    const second = await profiler(await open());
    await lagBecomes(bus, 0);
    const names = [...first.seen, ...second.seen].map(({ name }) => name);
    expect(names.sort()).toEqual(
      files(40)
        .map(({ event }) => event.job.file_id)
        .sort(),
    );
    expect(new Set(second.seen.map(({ delivery }) => delivery.partition)).size).toBe(2);
  });

  it('commits nothing for work that finishes after its partition has moved on', async () => {
    const { open } = rig({ ...fresh(), drain_timeout_seconds: 0.1 });
    const bus = await open();
    const late = gate();
    await bus.publish(files(12));
    let started = 0;
    const first = await profiler(bus, (_, delivery) => (++started <= 12 ? late.wait() : untilDraining(delivery)), 12);
    await first.sees(12);
    const second = await profiler(await open(), (_, delivery) => untilDraining(delivery), 12);
    await eventually(() => expect(first.seen.length + second.seen.length).toBe(24));
    late.open();
    await sleep(500);
    expect((await bus.lag()).profiler).toBe(12);
  });

  it("spreads one file's pages evenly, and a copy's in the same way", async () => {
    const bus = await rig(fresh()).open();
    const pages = Array.from({ length: 100 }, (_, index) => rendered('large', index + 1));
    const copies = pages.map(({ topic, event }) => ({
      topic,
      event: { ...event, job: { ...event.job, file_id: 'copy' } },
    }));
    await bus.publish([...pages, ...copies]);
    const partitions = Map.groupBy(await all(bus.read('pages.rendered', 'earliest')), ({ partition }) => partition);
    for (const entries of partitions.values()) {
      expect(entries).toHaveLength(50);
      expect(new Set(entries.map(({ key }) => key)).size).toBe(25);
    }
  });

  it('goes on at the oldest event when retention has overtaken it, and says so', async () => {
    const values = { ...fresh(), topic_partitions: 1 };
    const { open, logged } = rig(values);
    const bus = await open();
    await bus.publish(steps(5));
    await bus.rewind('profiler', 'earliest');
    const topic = `${values.topic_prefix}files.discovered`;
    const client = await admin();
    await client.fetchTopicOffsets(topic);
    await client.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: '3' }] });
    expect(await bus.rewind('profiler', 'earliest', { dryRun: true })).toEqual({ events: 0, waiting: 2, expired: 3 });
    const consumer = await profiler(bus);
    await lagBecomes(bus, 0);
    expect(consumer.attempts()).toEqual([3, 4]);
    expect(logged).toContainEqual(expect.objectContaining({ msg: expect.stringContaining('Retention removed 3') }));
  });

  it.each(['gzip', 'snappy', 'lz4', 'zstd'])('reads a topic that the broker compresses with %s', async (value) => {
    const values = { ...fresh(), topic_partitions: 1 };
    const bus = await rig(values).open();
    const name = `${values.topic_prefix}pages.extracted`;
    const resource = { type: ConfigResourceTypes.TOPIC, name, configEntries: [{ name: 'compression.type', value }] };
    await (await admin()).alterConfigs({ validateOnly: false, resources: [resource] });
    await sleep(200);
    const pages = [extracted(value, 'short'), extracted(value, [...Array(60_000).keys()].join(' word '))];
    await bus.publish(pages);
    const entries = await all(bus.read('pages.extracted', 'earliest'));
    expect(await Promise.all(entries.slice(-2).map((entry) => entry.decode()))).toEqual(pages);
  });

  it('fails only the call that holds an event too large for the broker', async () => {
    const bus = await rig(fresh()).open();
    const calls = ['before', 'x'.repeat(400_000), 'after'].map((name) => bus.publish([discovered(name)]));
    expect(await Promise.allSettled(calls)).toMatchObject([
      { status: 'fulfilled' },
      { reason: { kind: 'input', code: 'event_too_large' } },
      { status: 'fulfilled' },
    ]);
  });
});

describe.skipIf(!started)('an outage', () => {
  it('of the registry is no verdict on a message', async () => {
    const bus = await rig(fresh()).open();
    await bus.publish([deadLetter(0, Buffer.of(0, 0, 15, 66, 63))]);
    await bus.retryDeadLetters();
    const [unknownSchema] = await all(bus.read('files.discovered', 'earliest'));
    await kafka.registry.suspend();
    await expect(unknownSchema?.decode()).rejects.toMatchObject({ kind: 'outage' });
    await expect(bus.publish([discovered('needs no registry')])).resolves.toBeUndefined();
    await kafka.registry.resume();
    await expect(unknownSchema?.decode()).rejects.toMatchObject({ kind: 'input' });
  });

  it('of the broker is waited out, and work in flight is not done again', async () => {
    const { open, logged } = rig({ ...fresh(), kafka_session_timeout_seconds: 120 });
    const bus = await open();
    const work = gate();
    await bus.publish(steps(3));
    const consumer = await profiler(bus, work.wait);
    const tailed: unknown[] = [];
    await bus.tail('files.discovered', (message) => tailed.push(message));
    await consumer.sees(3);

    await kafka.stopBroker();
    work.open();
    await expect(bus.publish([discovered('one', 3)])).rejects.toMatchObject({ kind: 'outage' });
    await kafka.startBroker();
    await eventually(() => bus.publish([discovered('one', 4)]));
    await lagBecomes(bus, 0);
    expect(consumer.attempts()).toEqual([0, 1, 2, 4]);
    await eventually(() => expect(tailed).toHaveLength(1));
    expect(joins(logged)).toHaveLength(1);
  });
});

describe.skipIf(!started)('through a fault, the bus', () => {
  kafkaFaults(kafka);
});
