import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import { text } from 'node:stream/consumers';
import { expect, it, onTestFinished, vi } from 'vitest';
import { settingsFrom } from '@pagelake/config';
import { scratch } from '../../../test/support/scratch.ts';
import { run } from '../../../tools/peers/cache.ts';
import type { KafkaPeer } from '../../../tools/peers/kafka.ts';
import { mskTokens } from '../src/kafka/bearer-tokens.ts';
import { clusterOf } from './cluster.ts';
import { discovered, steps } from './events.ts';
import { lagBecomes, profiler, rig } from './rig.ts';

const require = createRequire(import.meta.url);
const Broker = require('kafkajs/src/broker');
const policyViolation = () => require('kafkajs/src/protocol/error').createErrorFromCode(44);

async function serve(answer: (request: IncomingMessage, response: ServerResponse) => unknown) {
  const server = createServer(answer).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Stands in for a managed service: the request fails with POLICY_VIOLATION when `refuses` says so. */
function refuse(request: string, refuses: (asked: never) => boolean) {
  const real = Broker.prototype[request];
  const spy = vi.spyOn(Broker.prototype, request).mockImplementation(function (asked) {
    return refuses(asked) ? Promise.reject(policyViolation()) : real.call(this, asked);
  });
  onTestFinished(() => spy.mockRestore());
}

function unsignedToken(lifeSeconds: number) {
  const now = Math.floor(Date.now() / 1000);
  const parts = [{ alg: 'none' }, { sub: 'tester', iat: now - 7200, exp: now + lifeSeconds }];
  return `${parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.')}.`;
}

/** What managed services ask of a client. */
export function managedKafka(kafka: KafkaPeer) {
  const { fresh } = clusterOf(kafka);
  const overSasl = () => ({
    ...fresh(),
    brokers: kafka.secure!.saslBrokers,
    kafka_ssl_ca_file: kafka.secure!.certFile,
  });

  it("signs in with a token from the client's credentials or from a file, and says when it is refused", async () => {
    const asked: string[] = [];
    const kafka_oauth_token_url = await serve(async (request, response) => {
      asked.push(await text(request));
      const isKnown = request.headers.authorization === `Basic ${btoa('pagelake:made-up')}`;
      const grant = isKnown ? { access_token: unsignedToken(3600), expires_in: 3600 } : { error: 'invalid_client' };
      response.writeHead(isKnown ? 200 : 401).end(JSON.stringify(grant));
    });
    const { open } = rig({ ...overSasl(), kafka_sasl_mechanism: 'oauthbearer' });
    const client = { kafka_oauth_token_url, kafka_oauth_client_id: 'pagelake', kafka_oauth_scope: 'kafka' };
    const bus = await open({ ...client, kafka_oauth_client_secret: 'made-up', kafka_oauth_extensions: 'cluster=a' });
    await bus.publish([discovered('one')]);
    await (await profiler(bus)).sees(1);
    expect(asked).toEqual(['grant_type=client_credentials&scope=kafka']);
    await expect(open({ ...client, kafka_oauth_client_secret: 'wrong' })).rejects.toMatchObject({
      kind: 'halt',
      message: expect.stringContaining('401 (invalid_client)'),
    });

    const kafka_oauth_token_file = `${scratch()}/token`;
    writeFileSync(kafka_oauth_token_file, `${unsignedToken(3600)}\r\n`);
    await expect(open({ kafka_oauth_token_file })).resolves.toBeDefined();
    writeFileSync(kafka_oauth_token_file, unsignedToken(-3600));
    await expect(open({ kafka_oauth_token_file })).rejects.toMatchObject({ kind: 'halt', code: 'kafka_refused' });
    await expect(open()).rejects.toMatchObject({ kind: 'usage' });
  });

  it("offers MSK a request that is signed for the broker's region", async () => {
    vi.stubEnv('AWS_ACCESS_KEY_ID', 'MADEUPKEY').stubEnv('AWS_SECRET_ACCESS_KEY', 'made-up');
    onTestFinished(() => vi.unstubAllEnvs());
    const { value } = await mskTokens(settingsFrom({ brokers: 'b-1.lake.c2.kafka.eu-west-1.amazonaws.com:9098' }))();
    const signed = new URL(Buffer.from(value, 'base64url').toString()).searchParams;
    expect(signed.get('Action')).toBe('kafka-cluster:Connect');
    expect(signed.get('X-Amz-Credential')).toMatch(/^MADEUPKEY\/\d{8}\/eu-west-1\/kafka-cluster\/aws4_request$/);
    // Apache Kafka gets the token, and cannot check it.
    const opening = rig(overSasl()).open({ kafka_sasl_mechanism: 'aws-msk-iam', kafka_aws_region: 'eu-west-1' });
    await expect(opening).rejects.toMatchObject({ kind: 'halt', code: 'kafka_refused' });
  });

  it("trusts the system's certificate authorities", async () => {
    const { saslBrokers, certFile, username, password } = kafka.secure!;
    const sasl = { kafka_sasl_mechanism: 'plain', kafka_sasl_username: username, kafka_sasl_password: password };
    const values = { ...fresh(), ...sasl, brokers: saslBrokers, kafka_ssl: true, out: scratch() };
    const script = `
      const [{ openBus }, { settingsFrom }] = [await import('@pagelake/bus'), await import('@pagelake/config')];
      await (await openBus(settingsFrom(${JSON.stringify(values)}), null, null, { glance: true })).close();
      console.log('connected');`;
    // OpenSSL's name for the system's list. Node does not read it by itself.
    const env = { ...process.env, SSL_CERT_FILE: certFile, NODE_USE_SYSTEM_CA: '0', NODE_OPTIONS: '' };
    expect((await run(process.execPath, ['-e', script], { env, cwd: import.meta.dirname })).stdout).toBe('connected\n');
  });

  it('names the setting to change when a retention is refused', async () => {
    const isAllowed = ({ name, value }) =>
      name === 'retention.ms' ? value > 0 && value <= 7 * 86_400_000 : name !== 'max.message.bytes';
    refuse('createTopics', ({ topics }) => !topics.every(({ configEntries }) => configEntries.every(isAllowed)));
    const { open } = rig(fresh());
    await expect(open()).rejects.toThrow('Lower topic_retention_days');
    await expect(open({ topic_retention_days: 7 })).rejects.toThrow('Set dead_letter_retention_days');
    await expect(open({ topic_retention_days: 7, dead_letter_retention_days: 7 })).resolves.toBeDefined();
  });

  it('goes on when commits are refused, and names the setting that makes them rarer', async () => {
    let commits = 0;
    refuse('offsetCommit', ({ memberId }) => memberId !== '' && ++commits === 1);
    const { open, logged } = rig(fresh());
    const bus = await open();
    await bus.publish(steps(3));
    const consumer = await profiler(bus);
    await lagBecomes(bus, 0);
    expect(consumer.attempts()).toEqual([0, 1, 2]);
    expect(logged.find(({ code }) => code === 'commit_refused')?.msg).toContain('kafka_offset_commit_seconds');
  });

  it("reports a registry that refuses to set a subject's compatibility", async () => {
    const schema_registry = await serve(async (request, response) => {
      const { method, url } = request;
      const headers = { 'content-type': 'application/vnd.schemaregistry.v1+json' };
      if (method === 'PUT') return response.writeHead(403, headers).end('{"message":"Not allowed"}');
      const body = method === 'POST' ? await text(request) : undefined;
      const answer = await fetch(kafka.registry.url + url, { method, headers, ...(body && { body }) });
      return response.writeHead(answer.status, headers).end(await answer.text());
    });
    const { open, logged } = rig({ ...fresh(), schema_registry });
    await open();
    expect(logged).toMatchObject([{ level: 'warn', msg: expect.stringMatching(/refused PUT \/config.*403/) }]);
  });
}
