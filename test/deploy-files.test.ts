import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ScaledObject } from '@kubernetes-models/keda/keda.sh/v1alpha1/ScaledObject';
import { ServiceMonitor } from '@kubernetes-models/prometheus-operator/monitoring.coreos.com/v1/ServiceMonitor';
import { settingsFrom } from '@pagelake/config';
import { STAGE_INPUTS, STAGE_NAMES } from '@pagelake/events';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { ROOT, run } from '../tools/peers/cache.ts';
import { fetchCompose, fetchHelm, fetchKubernetesValidate } from '../tools/peers/deploy-tools.ts';
import { CHART, FULL_VALUES, renderChart, renderCompose, type Chart } from './deployment/render.ts';
import { needs } from './support/needs.ts';
import { folderWith, scratch } from './support/scratch.ts';

const [helm, python, compose] = await Promise.all([
  needs('the Helm chart', fetchHelm),
  needs('the Helm chart', fetchKubernetesValidate),
  needs('the Compose file', fetchCompose),
]);

const COMPONENTS = ['console', 'file-discovery', ...STAGE_NAMES].sort();
const read = (path: string) => readFile(join(ROOT, path), 'utf8');
const { version } = JSON.parse(await read('package.json'));

describe.skipIf(!helm || !python)('the Helm chart', () => {
  const component = (object: Chart['objects'][number]) => object.metadata.labels['app.kubernetes.io/component'];
  const named = (chart: Chart, kind: string, name: string) => chart.ofKind(kind).find((one) => component(one) === name);
  const podsOf = (chart: Chart) => [
    ...chart.ofKind('Deployment').map(({ spec }) => spec.template.spec),
    ...chart.ofKind('CronJob').map(({ spec }) => spec.jobTemplate.spec.template.spec),
  ];

  describe.each([
    ['default', []],
    ['full', FULL_VALUES],
  ])('with the %s values', (_, values) => {
    test('passes helm lint', async () => {
      const { stdout } = await run(helm!, ['lint', '--strict', '--kube-version', '1.34.0', CHART, ...values]);
      expect(stdout).toContain('0 chart(s) failed');
    });

    test('is valid by the schemas of Kubernetes, KEDA and the Prometheus Operator', async () => {
      const chart = await renderChart(helm!, ...values);
      const path = join(scratch(), 'chart.yaml');
      await writeFile(path, chart.text);
      const { stdout } = await run(python!, ['-m', 'kubernetes_validate', '--strict', path]);
      const custom = [
        ...chart.ofKind('ScaledObject').map((object) => new ScaledObject(object)),
        ...chart.ofKind('ServiceMonitor').map((object) => new ServiceMonitor(object)),
      ];
      for (const object of custom) object.validate();
      expect(stdout.match(/^INFO/gm)).toHaveLength(chart.objects.length - custom.length);
    });

    test('holds valid settings, and gives every pod time to drain and a restricted context', async () => {
      const chart = await renderChart(helm!, ...values);
      const settings = settingsFrom(parse(chart.ofKind('ConfigMap')[0].data['pagelake.yaml']));
      expect(chart.ofKind('Deployment').map(component).sort()).toEqual(COMPONENTS);
      expect(chart.ofKind('PodDisruptionBudget').map(component).sort()).toEqual(COMPONENTS);
      for (const pod of podsOf(chart)) {
        expect(pod.terminationGracePeriodSeconds).toBeGreaterThan(settings.drain_timeout_seconds);
        expect(pod).toMatchObject({
          enableServiceLinks: false,
          securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
          containers: [
            {
              image: expect.stringContaining(`:${version}`),
              securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } },
            },
          ],
        });
      }
    });
  });

  test("scales each stage on its own group's lag, up to the partition count", async () => {
    const chart = await renderChart(helm!, ...FULL_VALUES, '--set', 'services.delta-sink.autoscaling.enabled=true');
    for (const stage of STAGE_NAMES) {
      const { spec } = named(chart, 'ScaledObject', stage);
      const deployment = named(chart, 'Deployment', stage);
      expect(spec.scaleTargetRef.name).toBe(deployment.metadata.name);
      expect(deployment.spec.replicas).toBeUndefined();
      expect(spec.triggers).toMatchObject(
        STAGE_INPUTS[stage].map((topic) => ({
          metadata: { topic: `papers.${topic}`, consumerGroup: `papers.${stage}`, tls: 'enable', sasl: 'scram_sha512' },
        })),
      );
    }
    expect(named(chart, 'ScaledObject', 'claude-ocr').spec).toMatchObject({ minReplicaCount: 0, maxReplicaCount: 8 });
  });

  test('gives a service its own replicas and Secrets', async () => {
    const chart = await renderChart(helm!, ...FULL_VALUES, '--set', 'services.file-discovery.replicas=0');
    const secretsOf = (name: string) => named(chart, 'Deployment', name).spec.template.spec.containers[0].envFrom;
    expect(secretsOf('claude-ocr')).toEqual([
      { secretRef: { name: 'kafka-password' } },
      { secretRef: { name: 'anthropic' } },
    ]);
    expect(secretsOf('profiler')).toEqual([{ secretRef: { name: 'kafka-password' } }]);
    expect(['file-discovery', 'delta-sink'].map((name) => named(chart, 'Deployment', name).spec.replicas)).toEqual([
      0, 1,
    ]);
    expect(chart.ofKind('Secret')).toEqual([]);
  });

  test('names brokers to KEDA so that they resolve from its own namespace', async () => {
    const trigger = async (...flags) => {
      const chart = await renderChart(helm!, '--namespace', 'data', '--set', 'keda.enabled=true', ...flags);
      return named(chart, 'ScaledObject', 'profiler').spec.triggers[0].metadata;
    };
    const mixed = await trigger('--set', 'settings.brokers={kafka:9092,b.example:9093}');
    expect(mixed.bootstrapServers).toBe('kafka.data.svc:9092,b.example:9093');
    const msk = 'settings.kafka_sasl_mechanism=aws-msk-iam,settings.kafka_aws_region=eu-west-1';
    expect(await trigger('--set', `keda.brokers={msk:9098},${msk}`)).toMatchObject({
      bootstrapServers: 'msk:9098',
      tls: 'enable',
      sasl: 'oauthbearer',
      saslTokenProvider: 'aws_msk_iam',
      awsRegion: 'eu-west-1',
    });
  });

  test('asks the default storage class for a disk, and keeps the pods on its node', async () => {
    const chart = await renderChart(helm!);
    expect(chart.ofKind('PersistentVolumeClaim')[0].spec.accessModes).toEqual(['ReadWriteOnce']);
    for (const { affinity } of podsOf(chart))
      expect(affinity.podAffinity.requiredDuringSchedulingIgnoredDuringExecution).toMatchObject([
        { topologyKey: 'kubernetes.io/hostname' },
      ]);
  });

  test('shares a volume of a named class among nodes, and sets its owner on request', async () => {
    const chart = await renderChart(helm!, '--set', 'persistence.storageClass=nfs,persistence.setOwner=true');
    expect(chart.ofKind('PersistentVolumeClaim')[0].spec.accessModes).toEqual(['ReadWriteMany']);
    for (const { affinity, initContainers } of podsOf(chart)) {
      expect(affinity).toBeUndefined();
      expect(initContainers[0].command.join(' ')).toBe('install -d -o 1000 -g 1000 /data /data/inbox');
    }
  });

  test('never replays by itself', async () => {
    expect(named(await renderChart(helm!), 'CronJob', 'replay').spec.suspend).toBe(true);
  });

  test.each([
    ['services.profiler.replica=2', /replica/],
    ['services.file-discovery.replicas=2', /file-discovery/],
    ['settings.kafka_sasl_password=hunter2', /kafka_sasl_password/],
    ['jobs.replay.stage=ocr', /stage/],
    ['persistence.enabled=false', /must share settings\.out/],
    ['persistence.enabled=false,settings.out=s3://lake', /no \/inbox/],
  ])('refuses %s', async (value, reason) => {
    await expect(renderChart(helm!, '--set', value)).rejects.toMatchObject({ stderr: expect.stringMatching(reason) });
  });
});

test('keeps LF line ends in a checkout that is set up as Git for Windows is', async () => {
  const cwd = folderWith({ '.gitattributes': await read('.gitattributes'), 'start.js': '#!/usr/bin/env node\n' });
  await run('sh', ['-c', 'git init -q && git add . && rm start.js && git -c core.autocrlf=true checkout .'], { cwd });
  expect(await readFile(join(cwd, 'start.js'), 'utf8')).toBe('#!/usr/bin/env node\n');
});

describe.skipIf(!compose)('the Compose file', () => {
  const everything = () => renderCompose(compose!, {}, '--profile', 'monitoring');

  test('is valid by Compose with no variable set, and keeps monitoring under a profile', async () => {
    const { services, warnings } = await renderCompose(compose!);
    expect(warnings).toBe('');
    expect(services.map(({ name }) => name).sort()).toEqual([...COMPONENTS, 'kafka', 'schema-registry'].sort());
    expect((await everything()).services).toHaveLength(services.length + 2);
  });

  test('pins its images, checks their health, binds ports to localhost and mounts only what exists', async () => {
    for (const { name, image, healthcheck, ports = [], volumes = [] } of (await everything()).services) {
      expect(image, name).toMatch(/:v?\d+\.\d+\.\d+$/);
      // pagelake's own image brings its check along.
      expect(healthcheck !== undefined || image === `pagelake:${version}`, name).toBe(true);
      for (const port of ports) expect(port.host_ip, name).toBe('127.0.0.1');
      for (const { type, source } of volumes) expect(type !== 'bind' || existsSync(source), source).toBe(true);
    }
  });

  test('switches every service to Claude by one variable', async () => {
    const { services } = await renderCompose(compose!, { PAGELAKE_ENGINE: 'claude', ANTHROPIC_API_KEY: 'key' });
    const onClaude = services.filter(
      ({ environment }) => environment.PAGELAKE_ENGINE === 'claude' && environment.ANTHROPIC_API_KEY,
    );
    expect(onClaude.map(({ name }) => name).sort()).toEqual(COMPONENTS);
  });

  test('gives no stage a name or port that would keep it from scaling', async () => {
    const stages = (await everything()).services.filter(({ name }) => STAGE_NAMES.includes(name));
    expect(stages.map(({ ports, container_name }) => ports ?? container_name)).toEqual(
      STAGE_NAMES.map(() => undefined),
    );
  });
});
