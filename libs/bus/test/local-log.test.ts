import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { explain } from '../src/local/sqlite.ts';
import { busContract } from './contract.ts';
import { deadLetter, discovered, extracted, steps } from './events.ts';
import { all, eventually, lagBecomes, profiler, rig, untilDraining } from './rig.ts';

const logIn = (out: string) => join(out, 'checkpoints/log.db');

describe('the bus contract on the local log', () => {
  busContract(() => ({}));
});

describe('the local log', () => {
  it('has one worker at a time, and keeps all it acknowledged when that is killed', async () => {
    const { out, open } = rig();
    const child = spawn(process.execPath, [join(import.meta.dirname, 'publisher.ts'), out]);
    onTestFinished(() => void child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    child.stdout.on('data', (text) => (output.stdout += text));
    child.stderr.on('data', (text) => (output.stderr += text));
    const acknowledged = () => Number(output.stdout.trim().split('\n').at(-1));
    await eventually(() => expect(acknowledged()).toBeGreaterThan(50));

    await expect(open({}, { exclusive: true })).rejects.toMatchObject({ kind: 'halt', code: 'log_in_use' });
    const visitor = await open();
    await expect(visitor.rewind('profiler', 'earliest')).rejects.toMatchObject({ code: 'log_in_use' });
    await visitor.publish([extracted('beside', 'the worker')]);
    expect(await visitor.flow()).toMatchObject({ profiler: { members: 1 }, 'section-parser': { lag: 1 } });

    child.kill('SIGKILL');
    await once(child, 'close');
    expect((await visitor.flow()).profiler.members).toBe(0);
    const heir = await open({}, { exclusive: true });
    expect((await heir.lag()).profiler).toBeGreaterThanOrEqual(acknowledged());
    expect(output.stderr).toBe('');
  });

  it('delivers what another connection publishes', async () => {
    const { open } = rig();
    const consumer = await profiler(await open());
    await sleep(50);
    await (await open()).publish([discovered('from outside')]);
    await consumer.sees(1);
    expect(consumer.seen[0]?.name).toBe('from outside');
  });

  it('is not created by looking at it', async () => {
    const { out, open } = rig();
    const bus = await open();
    await Promise.all([bus.flow(), bus.deadLetters(), bus.prune(), all(bus.read('files.stored', 0))]);
    expect(readdirSync(out)).toEqual([]);
  });

  it('prunes old events, but none that is unfinished and no dead letter, and a replay is told', async () => {
    const { open } = rig();
    const bus = await open({ topic_retention_days: 1e-8 });
    await bus.publish([...steps(10), deadLetter(0, Buffer.of(1))]);
    const consumer = await profiler(bus, (attempt, delivery) => attempt !== 7 || untilDraining(delivery));
    await lagBecomes(bus, 3);
    await consumer.stop();
    expect(await (await open({ topic_retention_days: 1 })).prune()).toBe(0);
    expect(await (await open({ topic_retention_days: 0 })).prune()).toBe(0);
    expect(await bus.prune()).toBe(7);
    expect(await bus.deadLetters()).toHaveLength(1);
    expect(await bus.rewind('profiler', 'earliest')).toEqual({ events: 0, waiting: 3, expired: 7 });
  });

  it('gives the space of pruned events back', async () => {
    const { out, open } = rig({ topic_retention_days: 1e-8 });
    const bus = await open();
    await bus.publish(steps(10_000));
    await profiler(bus);
    await lagBecomes(bus, 0);
    await bus.prune();
    await bus.close();
    expect(statSync(logIn(out)).size).toBeLessThan(100_000);
  });

  it('refuses a log of a later format, and says what to do with a damaged one', async () => {
    const { out, open } = rig();
    mkdirSync(join(out, 'checkpoints'));
    using database = new DatabaseSync(logIn(out));
    database.exec('PRAGMA user_version = 2');
    await expect((await open()).lag()).rejects.toMatchObject({ kind: 'halt', code: 'log_too_new' });
    writeFileSync(logIn(out), 'Something else wrote this. '.repeat(100));
    await expect((await open()).lag()).rejects.toThrow(/log\.db.*Move its folder away/);
  });

  it('names a full disk as such', () => {
    using database = new DatabaseSync(join(rig().out, 'small.db'));
    const overfill = () => {
      try {
        database.exec('PRAGMA max_page_count = 2; CREATE TABLE t AS SELECT zeroblob(100000)');
      } catch (error) {
        return explain('small.db', error);
      }
    };
    expect(overfill()).toMatchObject({ kind: 'halt', code: 'disk_full' });
  });
});

it('keeps a log from a second lake, but lets its own lake start afresh', async () => {
  const checkpoint_location = rig().out;
  const own = rig({ checkpoint_location });
  await (await own.open()).publish(steps(1));
  const stranger = rig({ checkpoint_location }).open({}, { exclusive: true });
  await expect(stranger).rejects.toMatchObject({ kind: 'halt', code: 'wrong_lake' });
  rmSync(`${own.out}/lake.json`);
  await (await profiler(await own.open())).sees(1);
});
