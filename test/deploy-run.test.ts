import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { ROOT } from '../tools/peers/cache.ts';
import { readWithDeltaRs } from '../tools/peers/delta-rs.ts';
import { fetchCompose, fetchHelm } from '../tools/peers/deploy-tools.ts';
import { startKafka } from '../tools/peers/kafka.ts';
import {
  startContainer,
  translate,
  type Container,
  type ContainerSpec,
  type StandIns,
} from './deployment/container.ts';
import { layOutImage, type Image } from './deployment/image.ts';
import { renderChart, renderCompose } from './deployment/render.ts';
import { needs } from './support/needs.ts';
import { scratch } from './support/scratch.ts';

// No Docker engine or cluster is needed: the containers' own commands and variables run as local processes.

const SUITE = 'the deployments as local processes';
const [helm, compose] = await Promise.all([needs(SUITE, fetchHelm), needs(SUITE, fetchCompose)]);
const kafka = helm && compose && (await needs(SUITE, () => startKafka()));
afterAll(() => (kafka ? kafka.stop() : undefined));

const PATIENTLY = { timeout: 240_000, interval: 500 };

describe.skipIf(!kafka)('the deployments as local processes', { timeout: 600_000 }, () => {
  let image: Image;
  const running: Container[] = [];
  beforeAll(async () => void (image = await layOutImage(scratch())));
  afterEach(() => running.splice(0).forEach(({ child }) => child.kill('SIGKILL')));

  async function start(spec: ContainerSpec, standIns: StandIns): Promise<Container> {
    const container = await startContainer(image, spec, standIns);
    running.push(container);
    return container;
  }

  function standInsFor(brokers: string, registry: string) {
    const peers = kafka ? { [brokers]: kafka.brokers, [registry]: kafka.registry.url } : {};
    return { ...peers, '/data': scratch(), '/inbox': scratch(), '/etc/pagelake': scratch() };
  }

  async function answers({ url, child, output }: Container, path: string): Promise<void> {
    const status = async () => child.exitCode ?? (await fetch(url + path).catch(() => null))?.status;
    await vi.waitUntil(async () => child.exitCode !== null || (await status()) === 200, PATIENTLY);
    expect(await status(), output.stderr).toBe(200);
  }

  async function sectionsOnceCompleted(console: Container, standIns: StandIns, files: number) {
    const sql = "SELECT file_id FROM pdf_source WHERE processing_status = 'completed'";
    await vi.waitFor(
      async () => {
        const { stdout } = await console.exec(['pagelake', 'query', sql, '--format', 'json']);
        expect(JSON.parse(stdout), running.map(({ output }) => output.stderr).join('')).toHaveLength(files);
      },
      { ...PATIENTLY, interval: 2000 },
    );
    return (await readWithDeltaRs(join(standIns['/data']!, 'lake/tables/pdf_sections'))).rows;
  }

  async function stopAll(containers: Container[]): Promise<unknown[]> {
    for (const { child } of containers) child.kill('SIGTERM');
    return (await Promise.all(containers.map(({ done }) => done))).map(({ code, stderr }) => code === 0 || stderr);
  }

  const statusOf = async (url: string, token?: string) =>
    (await fetch(`${url}/api/overview`, { headers: token ? { authorization: `Bearer ${token}` } : {} })).status;

  test('the image runs as a user other than root', () => {
    expect(image.user).toMatch(/^[1-9]\d*:/);
  });

  test('Compose, with claude-ocr scaled to two, reads a digital and a scanned PDF from the inbox', async () => {
    const standIns = standInsFor('kafka:19092', 'http://schema-registry:8081');
    const services = (await renderCompose(compose!)).services.filter((service) =>
      service.image.startsWith('pagelake:'),
    );
    const containers: Container[] = [];
    for (const service of [...services, services.find(({ name }) => name === 'claude-ocr')]) {
      const volumes: { source: string; target: string }[] = service.volumes;
      expect(volumes.map(({ target }) => target)).toEqual(['/data', '/inbox', '/etc/pagelake']);
      const settings = await readFile(join(volumes[2]!.source, 'pagelake.yaml'), 'utf8');
      if (containers.length === 0)
        await writeFile(join(standIns['/etc/pagelake'], 'pagelake.yaml'), translate(settings, standIns));
      const env = Object.fromEntries(Object.entries<string>(service.environment).filter(([, value]) => value !== null));
      const container = await start(
        { entrypoint: service.entrypoint ?? undefined, args: service.command, env },
        standIns,
      );
      for (const { target } of service.ports ?? []) expect(target).toBe(container.declaredPort);
      containers.push(container);
    }
    for (const container of containers) {
      await answers(container, '/readyz');
      expect((await container.exec(image.healthcheck)).code).toBe(0);
    }

    const console = containers[services.findIndex(({ name }) => name === 'console')]!;
    for (const name of ['paper.pdf', 'scan.pdf'])
      await copyFile(join(ROOT, 'samples', name), join(standIns['/inbox'], name));
    const sections = await sectionsOnceCompleted(console, standIns, 2);
    expect(new Set(sections.map((row) => row.attachment_name))).toEqual(new Set(['paper.pdf', 'scan.pdf']));

    const token = /token=([\w-]+)/.exec(console.output.stdout + console.output.stderr)?.[1];
    expect([await statusOf(console.url), await statusOf(console.url, token)]).toEqual([401, 200]);
    expect(await stopAll(containers)).toEqual(containers.map(() => true));
    expect((await console.exec(image.healthcheck)).code).toBe(1);
  });

  test('the chart passes its probes, reads a PDF with a processor of its values, and runs its jobs', async () => {
    const standIns = standInsFor('kafka:9092', 'http://schema-registry:8081');
    const values = {
      settings: { topic_prefix: 'chart.', topic_partitions: 2, process_df: { phase_2: [{ class: 'mark.Mark' }] } },
      processors: {
        'mark.ts':
          'export class Mark { process = (rows: object[]) => rows.map((row) => ({ ...row, section_name: "marked" })) }',
      },
      jobs: { runs: { once: { schedule: '@daily', inputs: ['/data/archive'] } } },
    };
    const valuesFile = join(scratch(), 'values.json');
    await writeFile(valuesFile, JSON.stringify(values));
    const chart = await renderChart(helm!, '--values', valuesFile);
    const token = atob(chart.ofKind('Secret')[0].data.token);
    const pods = chart.ofKind('Deployment').map(({ spec }) => spec.template.spec);

    const { name: configMap, items } = pods[0].volumes[0].configMap;
    const { data } = chart.ofKind('ConfigMap').find(({ metadata }) => metadata.name === configMap);
    for (const { key, path } of items) {
      await mkdir(dirname(join(standIns['/etc/pagelake'], path)), { recursive: true });
      await writeFile(join(standIns['/etc/pagelake'], path), translate(data[key], standIns));
    }
    const startPod = ({ containers: [{ args, env, volumeMounts }] }: (typeof pods)[number]) => {
      const mounted = volumeMounts.map(({ mountPath }: { mountPath: string }) => mountPath);
      expect(mounted).toEqual(['/etc/pagelake', '/tmp', '/data', '/inbox']);
      const variables = env.map(({ name, value }: { name: string; value?: string }) => [name, value ?? token]);
      return start({ args, env: Object.fromEntries(variables) }, standIns);
    };

    const containers = await Promise.all(pods.map(startPod));
    for (const [index, container] of containers.entries()) {
      const { ports, startupProbe, livenessProbe, readinessProbe } = pods[index].containers[0];
      for (const { httpGet } of [startupProbe, livenessProbe, readinessProbe]) {
        expect(ports).toEqual([{ name: httpGet.port, containerPort: container.declaredPort }]);
        await answers(container, httpGet.path);
      }
      await answers(container, '/metrics');
    }
    const console = containers[pods.findIndex((pod) => pod.containers[0].name === 'console')]!;
    expect([await statusOf(console.url), await statusOf(console.url, token)]).toEqual([401, 200]);

    await copyFile(join(ROOT, 'samples/paper.pdf'), join(standIns['/inbox'], 'paper.pdf'));
    await mkdir(join(standIns['/data'], 'archive'));
    await copyFile(join(ROOT, 'samples/report.pdf'), join(standIns['/data'], 'archive/report.pdf'));
    const runJob = async (name: string) => {
      const { spec } = chart.ofKind('CronJob').find(({ metadata }) => metadata.name.endsWith(name));
      const { code, stderr } = await (await startPod(spec.jobTemplate.spec.template.spec)).done;
      expect(code, stderr).toBe(0);
    };
    await runJob('run-once');
    const sections = await sectionsOnceCompleted(console, standIns, 2);
    expect(new Set(sections.map((row) => row.section_name))).toEqual(new Set(['marked']));

    await runJob('maintain');
    // As docs/replay.md says: scale the stage to zero, run the job, scale it up again.
    const parser = pods.findIndex((pod) => pod.containers[0].name === 'section-parser');
    expect(await stopAll([containers[parser]!])).toEqual([true]);
    await runJob('replay');
    containers[parser] = await startPod(pods[parser]);
    const newest = (rows: typeof sections) => Math.max(...rows.map((row) => Date.parse(row.updated_at as string)));
    await vi.waitFor(async () => {
      const replayed = await sectionsOnceCompleted(console, standIns, 2);
      expect(newest(replayed)).toBeGreaterThan(newest(sections));
      expect(replayed).toHaveLength(sections.length);
    }, PATIENTLY);
    expect(await stopAll(containers)).toEqual(containers.map(() => true));
  });
});
