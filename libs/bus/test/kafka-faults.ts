import { cpSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, it, onTestFinished, vi } from 'vitest';
import { TOPICS } from '@pagelake/events';
import { released } from '@pagelake/events/released';
import { scratch } from '../../../test/support/scratch.ts';
import type { KafkaPeer } from '../../../tools/peers/kafka.ts';
import { compile, schemaText } from '../src/avro-types.ts';
import { clusterOf } from './cluster.ts';
import { deadLetter, discovered, files, job } from './events.ts';
import { all, eventually, gate, lagBecomes, profiler, rig } from './rig.ts';

const Broker = createRequire(import.meta.url)('kafkajs/src/broker');

/** Faults around the bus that must lose nothing. */
export function kafkaFaults(kafka: KafkaPeer) {
  const { fresh, admin, registry, limitFetches } = clusterOf(kafka);

  it('counts and sends back every dead letter while the broker throttles it', async () => {
    const bus = await rig(fresh()).open();
    const letters = Array.from({ length: 5 }, (_, offset) => deadLetter(offset, Buffer.alloc(900_000)));
    await bus.publish(letters);
    const fetches = vi.spyOn(Broker.prototype, 'fetch');
    onTestFinished(() => (fetches.mockRestore(), limitFetches(null)));
    await limitFetches(800_000);
    expect(await bus.deadLetters()).toHaveLength(5);
    expect(await bus.retryDeadLetters()).toHaveLength(5);
    expect(fetches.mock.settledResults.filter(({ value }) => value?.responses.length === 0)).not.toEqual([]);
    expect((await bus.lag()).profiler).toBe(5);
  });

  it('tells work in flight that its partition is gone, after a freeze past the session timeout', async () => {
    const { open, logged } = rig({ ...fresh(), kafka_session_timeout_seconds: 1.5 });
    const bus = await open();
    const work = gate();
    await bus.publish([discovered('one')]);
    const consumer = await profiler(bus, work.wait);
    await consumer.sees(1);
    const [{ delivery }] = consumer.seen;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000);
    await expect(delivery.owned()).rejects.toThrow('aborted');
    work.open();
    await lagBecomes(bus, 0);
    expect(consumer.seen.length).toBeGreaterThan(1);
    expect(logged).toContainEqual(expect.objectContaining({ code: 'evicted', level: 'warn' }));
  });

  it('serves one lake, also after that has moved, and refuses any other', async () => {
    const values = fresh();
    const own = rig(values);
    const first = await own.open();
    await first.publish([discovered('one')]);
    const stranger = await rig(values).open();
    const refusal = { kind: 'halt', code: 'wrong_lake', message: expect.stringContaining(own.out) };
    await expect(profiler(stranger)).rejects.toMatchObject(refusal);
    await expect(stranger.publish([discovered('two')])).rejects.toMatchObject(refusal);
    await expect(stranger.rewind('profiler', 'earliest')).rejects.toMatchObject(refusal);

    const moved = scratch();
    cpSync(own.out, moved, { recursive: true });
    const bus = await own.open({ out: moved });
    await (await profiler(bus)).sees(1);
    expect(await bus.checkLake()).toBe(await first.checkLake());
  });

  it('binds topics that already hold events to a lake that exists, and never to an empty one', async () => {
    const values = fresh();
    await (await rig(values).open()).publish([discovered('one')]);
    await (await admin()).deleteGroups([`${values.topic_prefix}lake`]);
    const { open, out } = rig(values);
    await expect(open({}, { exclusive: true })).rejects.toMatchObject({ code: 'wrong_lake' });
    mkdirSync(`${out}/tables`);
    expect(await (await open({}, { exclusive: true })).checkLake()).toMatch(/^[0-9a-f-]{36}$/);
  });

  it('reads on when the registry comes back empty, and waits at an event that only a newer version can read', async () => {
    const values = { ...fresh(), topic_partitions: 1 };
    const { open, logged } = rig(values);
    const before = await open();
    const event = { job: job('ab'.repeat(32)) };
    const today = JSON.parse(schemaText('files.discovered'));
    const newer = { ...today, fields: [...today.fields, { name: 'added', type: 'string', default: '' }] };
    const written = (schema: unknown, id: number) =>
      Buffer.concat([Buffer.of(0, 0, 0, 255, id), compile(JSON.stringify(schema)).toBuffer({ ...event, added: 'x' })]);
    await before.publish([{ topic: 'files.discovered', event }]);
    await before.publish([
      deadLetter(1, written(released('files.discovered')[0], 1)),
      deadLetter(2, written(newer, 2)),
    ]);
    await kafka.registry.empty();

    const after = await open();
    expect(await after.retryDeadLetters()).toHaveLength(2);
    const [recent, oldest, future] = await all(after.read('files.discovered', 'earliest'));
    expect([(await recent.decode()).event, (await oldest.decode()).event]).toMatchObject([event, event]);
    await expect(future.decode()).rejects.toMatchObject({ kind: 'halt', code: 'schema_lost' });
    expect(logged).toContainEqual(expect.objectContaining({ code: 'schema_id_lost' }));

    // A process that ran all along stops writing the lost ids, which other clients could not read.
    await before.checkSchemas();
    await before.publish([discovered('later')]);
    const id = (await all(after.read('files.discovered', 'earliest'))).at(-1)!.value.readInt32BE(1);
    expect((await (await registry('GET', `/schemas/ids/${id}`)).json()).schema).toContain('FileDiscovered');
  });

  it('works around partitions without a leader, and takes them up when it is back', { timeout: 400_000 }, async () => {
    const values = fresh();
    const second = await kafka.startSecondBroker();
    onTestFinished(() => second.stop('SIGTERM'));
    const leaders = (topic: string) => (topic === 'dead-letters' ? [2] : topic === 'files.discovered' ? [1, 2] : [1]);
    const topics = TOPICS.map((topic) => ({
      topic: values.topic_prefix + topic,
      replicaAssignment: leaders(topic).map((leader, partition) => ({ partition, replicas: [leader] })),
    }));
    await (await admin()).createTopics({ topics, waitForLeaders: false });
    const { open } = rig(values);
    await eventually(async () => (await open()).publish(files(10, 'before')));
    await second.stop('SIGTERM');

    const bus = await open();
    expect(await bus.leaderless()).toEqual(['files.discovered/1', 'dead-letters/0']);
    const consumer = await profiler(bus);
    const [letter, others] = [bus.publish([deadLetter(0, Buffer.of())]), bus.publish(files(10, 'during'))];
    await expect(letter).rejects.toMatchObject({ kind: 'outage', code: 'no_leader' });
    await others;
    await expect(bus.retryDeadLetters()).rejects.toMatchObject({ code: 'no_leader' });
    const seen = (stem: string) =>
      new Set(consumer.seen.map(({ name }) => name).filter((name) => name.startsWith(stem)));
    await eventually(() => expect(seen('during').size).toBe(10));
    await lagBecomes(bus, 1);
    expect(seen('before').size).toBeLessThan(10);

    const again = await kafka.startSecondBroker();
    onTestFinished(() => again.stop('SIGTERM'));
    await lagBecomes(bus, 0);
    expect(seen('before').size).toBe(10);
  });
}
