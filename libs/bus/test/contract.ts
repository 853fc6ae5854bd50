import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import type { Message } from '@pagelake/events';
import { deadLetter, discovered, extracted, files, steps } from './events.ts';
import { all, eventually, gate, lagBecomes, profiler, rig, untilDraining, type Values } from './rig.ts';

/** What a stage may rely on, whichever transport it runs on. `fresh` gives the settings for empty topics. */
export function busContract(fresh: () => Values) {
  const open = (values?: Values) => rig(fresh()).open(values);

  it('delivers what was published before and after joining, once, and in order for one file', async () => {
    const bus = await open();
    const events = steps(1200);
    await bus.publish(events.slice(0, 700));
    await lagBecomes(bus, 700);
    const consumer = await profiler(bus);
    await Promise.all(events.slice(700).map((event) => bus.publish([event])));
    await lagBecomes(bus, 0);
    expect(consumer.attempts()).toEqual([...events.keys()]);
    expect((await bus.flow()).profiler).toEqual({ done: 1200, lag: 0, members: 1 });
    expect((await bus.flow())['delta-sink']).toEqual({ done: 0, lag: 0, members: 0 });
  });

  it('keeps as many events of one partition in flight as it may, and no more', async () => {
    const bus = await open();
    const work = gate();
    await bus.publish(steps(20));
    const consumer = await profiler(bus, work.wait, 5);
    await consumer.sees(5);
    await sleep(200);
    expect(consumer.seen).toHaveLength(5);
    work.open();
    await consumer.sees(20);
  });

  it('commits only the unbroken run of finished events, and the next owner gets the rest', async () => {
    const bus = await open();
    await bus.publish(steps(10));
    const first = await profiler(bus, (attempt, delivery) => attempt !== 4 || untilDraining(delivery));
    await first.sees(10);
    await lagBecomes(bus, 6);
    await first.stop();
    const second = await profiler(bus);
    await lagBecomes(bus, 0);
    expect(second.attempts()).toEqual([4, 5, 6, 7, 8, 9]);
  });

  it('on stop, finishes and commits what is in flight and starts nothing more', async () => {
    const bus = await open();
    await bus.publish(steps(10));
    const consumer = await profiler(bus, (_, delivery) => untilDraining(delivery).then(() => sleep(100, true)), 3);
    await consumer.sees(3);
    await consumer.stop();
    await consumer.ended;
    expect(consumer.seen).toHaveLength(3);
    expect((await bus.flow()).profiler).toEqual({ done: 3, lag: 7, members: 0 });
  });

  it('commits nothing for work that outlasts the drain', async () => {
    const bus = await open({ drain_timeout_seconds: 0.05 });
    const work = gate();
    await bus.publish(steps(1));
    const consumer = await profiler(bus, work.wait);
    await consumer.sees(1);
    await consumer.stop();
    work.open();
    await sleep(300);
    expect((await bus.lag()).profiler).toBe(1);
  });

  it('reports a handler that rejects as a crash, and keeps its event', async () => {
    const bus = await open();
    await bus.publish(steps(3));
    const consumer = await profiler(bus, (attempt) => attempt < 2 || Promise.reject(new Error('broken')), 1);
    await expect(consumer.ended).rejects.toThrow('broken');
    expect((await bus.lag()).profiler).toBe(1);
  });

  it('carries any text: megabytes by reference, NULs, and halves of surrogate pairs', async () => {
    const { open, blobs } = rig(fresh());
    const bus = await open();
    const large = extracted('large', 'ä word '.repeat(400_000));
    const nearLimit = ['a', 'b', 'c'].map((letter) => extracted('large', letter.repeat(850_000)));
    await bus.publish([large, ...nearLimit, extracted('large', 'nul\0 half\ud83d whole😀')]);
    const entries = await all(bus.read('pages.extracted', 'earliest'));
    const messages = await Promise.all(entries.map((entry) => entry.decode()));
    expect(entries[0]?.value.length).toBeLessThan(1000);
    expect(messages.slice(0, 4)).toEqual([large, ...nearLimit]);
    expect(messages[4]?.event.body?.text).toBe('nul\0 half\ufffd whole😀');

    for (const { key } of await all(blobs.store.list(''))) await blobs.store.delete(key);
    await expect(entries[0]?.decode()).rejects.toMatchObject({ kind: 'input', code: 'blob_missing' });
  });

  it('hands over bytes that are no event, so that they can be set aside', async () => {
    const bus = await open();
    await bus.publish([extracted('ab'.repeat(32), 'of another topic')]);
    const [other] = await all(bus.read('pages.extracted', 'earliest'));
    const unknownSchema = Buffer.of(0, 0, 15, 66, 63, 2);
    const garbage = [Buffer.of(), Buffer.from('not Avro'), unknownSchema, other!.value.subarray(0, 20), other!.value];
    await bus.publish(garbage.map((value, offset) => deadLetter(offset, value)));
    await bus.retryDeadLetters();
    const entries = await all(bus.read('files.discovered', 'earliest'));
    expect(entries.map(({ value }) => value)).toEqual(garbage);
    for (const entry of entries) {
      await expect(entry.decode()).rejects.toMatchObject({ kind: 'input', code: 'undecodable_event' });
    }
  });

  it('tails only what is published later, and commits nothing', async () => {
    const bus = await open();
    await bus.publish(files(5, 'before'));
    const shown: Message<'files.discovered'>[] = [];
    await bus.tail('files.discovered', (message) => shown.push(message));
    await bus.publish(steps(3));
    await eventually(() => expect(shown).toEqual(steps(3)));
    expect((await bus.lag()).profiler).toBe(8);
  });

  it('rewinds a stopped stage to a time or to the start, and never forward', async () => {
    const bus = await open();
    await bus.publish(files(6, 'old'));
    await sleep(20);
    const between = Date.now();
    await bus.publish(files(4, 'new'));
    expect(await bus.rewind('profiler', between)).toEqual({ events: 0, waiting: 10, expired: 0 });
    const first = await profiler(bus);
    await lagBecomes(bus, 0);

    await expect(bus.rewind('profiler', between)).rejects.toMatchObject({ kind: 'halt', code: 'group_running' });
    expect(await bus.rewind('profiler', 'earliest', { dryRun: true })).toEqual({ events: 10, waiting: 0, expired: 0 });
    await first.stop();
    expect(await bus.rewind('profiler', Date.now() + 60_000)).toMatchObject({ events: 0 });
    expect(await all(bus.read('files.discovered', between))).toHaveLength(4);
    expect(await bus.rewind('profiler', between)).toEqual({ events: 4, waiting: 0, expired: 0 });

    const second = await profiler(bus);
    await lagBecomes(bus, 0);
    expect(second.seen.map(({ name }) => name).sort()).toEqual(['new-0', 'new-1', 'new-2', 'new-3']);
    await second.stop();
    await bus.rewind('profiler', 'earliest');
    expect((await bus.lag()).profiler).toBe(10);
  });

  it('lists each dead letter once, and sends back the chosen ones as they were', async () => {
    const bus = await open();
    await bus.publish([discovered('again')]);
    const [{ value }] = await all(bus.read('files.discovered', 'earliest'));
    const large = Buffer.alloc(1_040_000);
    await bus.publish([deadLetter(1, value), deadLetter(1, value), deadLetter(2, large, 'other')]);
    expect(await bus.deadLetters()).toMatchObject([{ offset: 1, cause: 'why' }, { offset: 2 }]);

    expect(await bus.retryDeadLetters(({ stage }) => stage === 'profiler')).toMatchObject([{ offset: 1 }]);
    expect(await bus.deadLetters()).toMatchObject([{ offset: 2 }]);
    expect(await all(bus.read('files.discovered', 'earliest'))).toMatchObject([{ value }, { value }]);
    expect(await bus.retryDeadLetters()).toMatchObject([{ offset: 2 }]);
    expect(await bus.retryDeadLetters()).toEqual([]);
    expect(await bus.deadLetters()).toEqual([]);
  });

  it('discards the chosen dead letters without sending them back', async () => {
    const bus = await open();
    await bus.publish([1, 2, 3].map((offset) => deadLetter(offset, Buffer.from('hopeless'))));
    expect(await bus.discardDeadLetters(({ offset }) => offset === 2)).toMatchObject([{ offset: 2 }]);
    expect(await bus.deadLetters()).toMatchObject([{ offset: 1 }, { offset: 3 }]);
    expect((await bus.lag()).profiler).toBe(0);
  });
}
