import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { TOPICS } from '@pagelake/events';
import { sha256 } from '@pagelake/storage';
import { pythonWith, run } from '../tools/peers/cache.ts';
import { startKafka } from '../tools/peers/kafka.ts';
import { startClaudeMock } from './support/claude-mock.ts';
import { pagelake, query } from './harness/cli.ts';
import { Fleet, SERVICES, until, type Member } from './harness/fleet.ts';
import { EACH_PAGE_ONCE, killedBatchRun } from './harness/killed-batch-run.ts';
import { differences, lastingRows } from './harness/lasting-rows.ts';
import { followRecipe, tutorialFolder } from './harness/recipes.ts';
import { tracesOf } from './harness/traces.ts';
import { needs } from './support/needs.ts';
import { SAMPLES_FOLDER, scannedPdf } from './pdf-fixtures/pdfs.ts';
import { scratch } from './support/scratch.ts';

const python = await needs('services on Kafka', () =>
  pythonWith('kafka', ['confluent-kafka==2.16.2', 'fastavro==1.14.0']),
);
const kafka = python ? await needs('services on Kafka', startKafka) : undefined;
afterAll(() => kafka?.stop());

const onKafka = () => ({ brokers: kafka!.brokers, schema_registry: kafka!.registry.url, topic_partitions: 3 });
const otherClient = (...args: string[]) =>
  run(python!, [join(import.meta.dirname, 'kafka/other_client.py'), kafka!.brokers, ...args], { maxBuffer: 1 << 26 });

// Each test goes on from where the one before it stopped.
describe.skipIf(!kafka)('six services on Kafka', { timeout: 400_000 }, () => {
  const [out, inbox] = [scratch(), scratch()];
  const services: Record<string, Member> = {};
  let fleet: Fleet;
  let bus: Awaited<ReturnType<Fleet['bus']>>;
  const stored = async () => (await Array.fromAsync(bus.read('files.stored', 'earliest'))).length;

  beforeAll(async () => {
    fleet = new Fleet({ ...onKafka(), out, commit_interval_seconds: 0.2 });
    const start = async (name: string) =>
      (services[name] = await fleet.service(name, { source_volume_path: SAMPLES_FOLDER }));
    await Promise.all(SERVICES.map(start));
    bus = await fleet.bus();
  });

  afterAll(async () => {
    await bus?.close();
    await fleet[Symbol.asyncDispose]();
  });

  it('give the same rows as a local run', async () => {
    const local = scratch();
    expect(await new Fleet({ out: local }).run('run', SAMPLES_FOLDER)).toMatchObject({ code: 0 });
    await until('the samples are stored', async () => (await stored()) >= 3 && bus.isIdle());
    const rows = await lastingRows(out);
    expect(differences(await lastingRows(local), rows)).toEqual([]);
    expect(rows.pdf_ocr_results.join()).toMatch(/"tesseract".*"text_layer"|"text_layer".*"tesseract"/);
  });

  it('set aside messages that are no events, and take the next: a document of over 1 MB of text', async () => {
    const codecs = ['none', 'gzip', 'snappy', 'lz4', 'zstd'];
    await otherClient('send', 'pagelake.files.discovered', ...codecs);
    const paragraphs = Array.from(
      { length: 1500 },
      (_, index) => `Paragraph ${index} ${'goes on and '.repeat(80)}ends.`,
    );
    writeFileSync(join(inbox, 'long.txt'), paragraphs.join('\n\n'));
    expect(await fleet.run('run', join(inbox, 'long.txt'), '--submit-only')).toMatchObject({ code: 0 });
    const sql = `SELECT count(*) AS n, sum(length(value)) AS characters FROM pdf_sections WHERE attachment_name = 'long.txt'`;
    expect(await query(out, sql)).toEqual([{ n: 1500, characters: paragraphs.join('').length }]);

    await until('all is handled', bus.isIdle);
    const letters = await Array.fromAsync(bus.read('dead-letters', 'earliest'), (entry) => entry.decode());
    expect(letters.map(({ event }) => String(event.value)).sort()).toEqual(
      codecs.map((codec) => `${codec} `.repeat(30_000)).sort(),
    );
    expect((await fleet.run('dlq', 'list')).stdout).toMatch(
      /profiler[^]*not in the Avro wire format[^]*5 dead letters/,
    );
  });

  it('write events that another client decodes, on every topic', async () => {
    const { stdout } = await otherClient('decode', kafka!.registry.url, ...TOPICS.map((topic) => `pagelake.${topic}`));
    const job = { file_id: expect.stringMatching(/^[0-9a-f]{64}$/) };
    expect(JSON.parse(stdout)).toMatchObject({
      'pagelake.files.discovered': { job },
      'pagelake.files.profiled': { job, pages: expect.arrayContaining([1]) },
      'pagelake.pages.rendered': { job: { name: 'scan.pdf' }, page_number: 1 },
      'pagelake.pages.extracted': { job, status: 'success' },
      'pagelake.documents.parsed': { job, status: 'completed' },
      'pagelake.files.status': { job, status: 'processing' },
      'pagelake.files.stored': { job, status: 'completed' },
      'pagelake.runs.finished': { files_succeeded: 1 },
      'pagelake.dead-letters': { stage: 'profiler', topic: 'files.discovered' },
    });
  });

  it('get dead letters back on request', async () => {
    const offsets = async () => (await bus.deadLetters()).map(({ offset }) => offset);
    const before = await offsets();
    expect((await fleet.run('dlq', 'retry')).stdout).toContain('Sent 5 dead letters back');
    await until('all is handled', bus.isIdle);
    const after = await offsets();
    expect(after).toHaveLength(5);
    expect(Math.min(...after)).toBeGreaterThan(Math.max(...before));
  });

  it('discard a dead letter on request, and record that', async () => {
    const [{ topic, partition, offset }] = await bus.deadLetters();
    const id = `${topic}/${partition}@${offset}`;
    expect(await fleet.run('dlq', 'discard', id, 'files.status/0@9')).toMatchObject({ code: 2 });
    expect((await fleet.run('dlq', 'discard', id)).stdout).toBe('Discarded 1 dead letter.\n');
    expect(await bus.deadLetters()).toHaveLength(4);
    const audited = await query(out, "SELECT details FROM pdf_audit_log WHERE action = 'discard'");
    expect(audited).toEqual([{ details: JSON.stringify({ dead_letters: 1, ids: [id] }) }]);
  });

  it('are not joined by a sink with another lake, and doctor says why', async () => {
    const elsewhere = { out: scratch() };
    const [sink, doctor] = [fleet.spawn(['service', 'delta-sink'], elsewhere), fleet.spawn(['doctor'], elsewhere)];
    await until('the sink has paused', () => sink.logged('delta-sink is paused: The topics') || sink.logged('started'));
    expect((await bus.flow())['delta-sink'].members).toBe(1);
    await sink.stop();
    expect(await doctor.done).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/FAIL +lake .*belong to the lake/),
    });
  });

  it('replay section-parser with new settings once it is stopped, and read no page again', async () => {
    const refused = await fleet.run('replay', '--stage', 'section-parser');
    expect(refused).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Stop every "pagelake service section-parser"'),
    });
    expect(await services['section-parser'].stop()).toMatchObject({ code: 0 });
    const before = await lastingRows(out);
    expect((await fleet.run('replay', '--stage', 'section-parser')).stdout).toContain('will redo 5 events of 4 files');

    services['section-parser'] = await fleet.service('section-parser', { min_paragraph_length: 2000 });
    await until('the replay is stored', bus.isIdle);
    const after = await lastingRows(out);
    const paragraphs = (rows: typeof after) => rows.pdf_sections.filter((row) => row.includes('"kind":"paragraph"'));
    expect(paragraphs(before).length).toBeGreaterThan(1500);
    expect(paragraphs(after)).toEqual([]);
    expect(after.pdf_sections.length).toBeGreaterThan(0);
    expect(after.pdf_ocr_results).toEqual(before.pdf_ocr_results);
    expect(services['claude-ocr'].logged('handled')).toBe(1);
  });

  it('keep a forgotten file out of a replay, and show replicas that disagree', async () => {
    const letters = (await bus.deadLetters()).length;
    expect((await fleet.run('forget', join(inbox, 'long.txt'))).stdout).toContain('Kafka keeps the events');
    await services['section-parser'].stop();
    await fleet.run('replay', '--stage', 'section-parser');
    const replicas = await Promise.all([7, 8].map((n) => fleet.service('section-parser', { min_paragraph_length: n })));
    services['section-parser'] = replicas[0];
    await until('the replay is stored', bus.isIdle);
    expect((await fleet.run('status')).stdout).toMatch(/replicas of section-parser disagree on min_paragraph_length/);
    await replicas[1].stop();

    expect(await query(out, "SELECT file_id FROM pdf_documents WHERE attachment_name = 'long.txt'")).toEqual([]);
    expect(await bus.deadLetters()).toHaveLength(letters);
    for (const folder of ['blobs', 'state']) expect(await tracesOf('goes on and', join(out, folder))).toEqual([]);
  });

  it('keep a replay when a section-parser that was frozen before it thaws', async () => {
    await services['section-parser'].stop();
    const frozen = await fleet.service('section-parser', { kafka_session_timeout_seconds: 2 });
    const pages = await Array.fromAsync(bus.read('pages.extracted', 'earliest'));
    const scan = [await pages.find(({ key }) => key === sha256(join(SAMPLES_FOLDER, 'scan.pdf')))!.decode()];
    // Once it has handled a page, its next fetch is waiting at the broker, and is answered during the freeze.
    await bus.publish(scan);
    await until('it has handled the page', bus.isIdle);
    frozen.child.kill('SIGSTOP');
    await bus.publish(scan);
    await until('it is evicted', async () => (await bus.flow())['section-parser'].members === 0);
    await bus.rewind('section-parser', 'earliest');
    services['section-parser'] = await fleet.service('section-parser', { min_paragraph_length: 2000 });
    await until('the replay is stored', bus.isIdle);
    const replayed = await lastingRows(out);

    frozen.child.kill('SIGCONT');
    await until('it has joined again', () => frozen.logged('Joined the group') > 1);
    await frozen.stop();
    await until('all is stored', bus.isIdle);
    expect(differences(replayed, await lastingRows(out))).toEqual([]);
    expect(frozen.logged('Evicted from the group')).toBe(1);
  });

  it('show their status while the registry is down', async () => {
    await kafka!.registry.suspend();
    const { code, stdout } = await fleet.run('status', '--json').finally(kafka!.registry.resume);
    const problems = [expect.stringContaining('Cannot reach the schema registry')];
    expect(JSON.parse(stdout)).toMatchObject({
      files: { completed: 3 },
      lag: { profiler: 0 },
      dead_letters: 4,
      problems,
    });
    expect(code).toBe(1);
  });

  it("read a page that outlasts the group's session timeout once, with no rebalance", async () => {
    const mock = await startClaudeMock({ delayMs: 7000 });
    await services['claude-ocr'].stop();
    await using slow = new Fleet({ ...onKafka(), out, engine: 'claude' }, { env: mock.env });
    const worker = await slow.service('claude-ocr', { kafka_session_timeout_seconds: 3 });
    writeFileSync(join(inbox, 'slow.pdf'), await scannedPdf([['This page takes its time.']]));
    expect(await fleet.run('run', join(inbox, 'slow.pdf'), '--submit-only')).toMatchObject({ code: 0 });
    await mock.close();
    expect([mock.calls, worker.logged('handled'), worker.logged('Joined the group')]).toEqual([1, 1, 1]);
  });

  it('leave their groups and exit with 0 on SIGTERM', async () => {
    const outcomes = await Promise.all(Object.values(services).map((service) => service.stop()));
    expect(outcomes.map(({ code }) => code)).toEqual([0, 0, 0, 0, 0, 0]);
    expect(await bus.flow()).toMatchObject({ profiler: { members: 0 }, 'delta-sink': { members: 0, lag: 0 } });
    const lines = outcomes.flatMap(({ stderr }) => stderr.split('\n'));
    expect(lines.filter((line) => !line.startsWith('{'))).toEqual([]);
  });

  it('name a frozen broker in logs, metrics, readiness and status', async () => {
    const profiler = await fleet.service('profiler', { port: 0 });
    const { port } = JSON.parse(profiler.lines.find((line) => line.includes('serving /healthz'))!);
    const get = async (path: string) => (await fetch(`http://127.0.0.1:${port}${path}`)).text();
    const silence = `Kafka at ${kafka!.brokers} gave no answer`;
    await until('it knows its lag', async () => (await get('/metrics')).includes('consumer_lag{stage="profiler"} 0'));
    await kafka!.signalBroker('SIGSTOP');
    try {
      const { code, stdout } = await fleet.run('status');
      expect([code, stdout]).toEqual([1, expect.stringMatching(`completed +[1-9][^]*Lag: unknown[^]*${silence}`)]);
      await until('the silence is logged', () => profiler.logged(silence));
      expect(await get('/readyz')).toMatch(new RegExp(`^not ready\n[^]*${silence}`));
      expect(await get('/metrics')).toContain('pagelake_dependency_up{dependency="broker"} 0');
      expect(await get('/metrics')).not.toContain('pagelake_consumer_lag{');
    } finally {
      await kafka!.signalBroker('SIGCONT');
    }
    await until('it is ready again', async () => (await get('/readyz')).startsWith('ready'));
  });
});

describe.skipIf(!kafka)('a run that hosts the services on Kafka', { timeout: 400_000 }, () => {
  it('picks its batches up after each of two kills, and asks for each page once', async () => {
    expect(await killedBatchRun({ ...onKafka(), topic_prefix: 'batches.', kafka_session_timeout_seconds: 2 })).toEqual(
      EACH_PAGE_ONCE,
    );
  });

  it('keeps to the modes, and leaves a true row each time', async () => {
    const out = scratch();
    const fleet = new Fleet({ ...onKafka(), topic_prefix: 'modes.', out });
    const scan = join(SAMPLES_FOLDER, 'scan.pdf');
    const codes = [];
    for (const flags of [['--ocr', 'never'], [], ['--file-id', scan], ['--mode', 'reprocess_all', '--max-docs', '2']]) {
      codes.push((await fleet.run('run', SAMPLES_FOLDER, ...flags)).code);
    }
    expect(codes).toEqual([3, 0, 0, 0]);
    const runs = await query(out, 'SELECT * FROM pdf_processing_state ORDER BY run_timestamp');
    expect(runs.map((row) => [row.processing_mode, row.files_succeeded, row.files_failed])).toEqual([
      ['incremental', 2, 1],
      ['incremental', 1, 0],
      ['reprocess_specific', 1, 0],
      ['reprocess_all', 2, 0],
    ]);
    expect(await query(out, "SELECT file_id FROM pdf_source WHERE processing_status = 'pending'")).toHaveLength(1);
  });
});

// This comes last, because it empties the registry that all these tests share.
it.skipIf(!kafka)('recovers from a lost registry by the recipe', { timeout: 400_000 }, async () => {
  const cwd = tutorialFolder();
  const env = {
    PAGELAKE_BROKERS: kafka!.brokers,
    PAGELAKE_SCHEMA_REGISTRY: kafka!.registry.url,
    PAGELAKE_TOPIC_PREFIX: 'recipe.',
    PAGELAKE_TOPIC_PARTITIONS: '1',
  };
  const newest = async () => (await query(join(cwd, 'lake'), 'SELECT max(updated_at) AS at FROM pdf_sections'))[0].at;
  expect(await pagelake(['run', 'pdfs'], { cwd, env })).toMatchObject({ code: 0 });
  const before = await newest();
  expect(await pagelake(['replay', '--stage', 'section-parser'], { cwd, env })).toMatchObject({ code: 0 });
  await kafka!.registry.empty();

  const [printed] = await followRecipe(/registry/, cwd, env);
  expect(printed).toMatch(/section-parser +0\ndelta-sink +0\n[^]*no dead letters/i);
  expect(Date.parse(await newest())).toBeGreaterThan(Date.parse(before));
});
