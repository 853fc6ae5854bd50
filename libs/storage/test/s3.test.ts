import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { settingsFrom } from '@pagelake/config';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../tools/peers/cache.ts';
import { openStore } from '../src/index.ts';

// What moto cannot be made to do: refuse, fail, and lose an answer.

Object.assign(process.env, { AWS_ACCESS_KEY_ID: 'test', AWS_SECRET_ACCESS_KEY: 'test' });
const BYTES = Buffer.from('commit');

async function storeOn(answer: (request: IncomingMessage, response: ServerResponse) => void, settings = {}) {
  const server = createServer((request, response) => request.resume().on('end', () => answer(request, response)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const s3_endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return openStore('s3://bucket/lake', settingsFrom({ s3_endpoint, ...settings }));
}

function fail(response: ServerResponse, status: number, code: string): void {
  response.writeHead(status).end(`<Error><Code>${code}</Code><Message>${code}</Message></Error>`);
}

const isProbe = (request: IncomingMessage): boolean => request.url!.includes('conditional-write');

test.each([
  [403, 'InvalidAccessKeyId', 'halt', 's3_refused'],
  [400, 'ExpiredToken', 'halt', 's3_refused'],
  [400, 'KMS.DisabledException', 'halt', 's3_refused'],
  [404, 'NoSuchBucket', 'halt', 's3_bucket_missing'],
  [403, 'InvalidObjectState', 'input', 's3_object_archived'],
  [507, 'StorageFull', 'halt', 'store_failed'],
  [500, 'InternalError', 'outage', 'store_failed'],
])('%i %s is a %s error', async (status, name, kind, code) => {
  const store = await storeOn((_, response) => fail(response, status, name));
  const message = expect.stringContaining('s3://bucket/lake/key');
  await expect(store.get('key')).rejects.toMatchObject({ kind, code, message });
});

test('a store that does not answer is an outage', async () => {
  const store = await openStore('s3://bucket', settingsFrom({ s3_endpoint: `http://127.0.0.1:${await freePort()}` }));
  await expect(Array.fromAsync(store.list(''))).rejects.toMatchObject({ kind: 'outage' });
});

test('a conditional write whose answer was lost still counts as won', async () => {
  let writer: string | undefined;
  const store = await storeOn((request, response) => {
    if (request.method === 'HEAD') return response.writeHead(200, { 'x-amz-meta-writer': writer }).end();
    if (writer || isProbe(request)) return fail(response, 412, 'PreconditionFailed');
    writer = String(request.headers['x-amz-meta-writer']);
    response.destroy();
  });
  expect(await store.putIfAbsent('1.json', BYTES)).toBe(true);
  expect(await store.putIfAbsent('1.json', BYTES)).toBe(false);
});

test('a contested conditional write is tried again', async () => {
  let conflicts = 2;
  const store = await storeOn((request, response) => {
    if (isProbe(request)) fail(response, 412, 'PreconditionFailed');
    else if (conflicts-- > 0) fail(response, 409, 'ConditionalRequestConflict');
    else response.end();
  });
  expect(await store.putIfAbsent('1.json', BYTES)).toBe(true);
});

test('a store that ignores If-None-Match is refused before any commit is written', async () => {
  const commits: string[] = [];
  const store = await storeOn((request, response) => {
    if (!isProbe(request)) commits.push(request.url!);
    response.end();
  });
  await expect(store.putIfAbsent('1.json', BYTES)).rejects.toMatchObject({ code: 's3_conditional_writes_missing' });
  expect(commits).toEqual([]);
});

test('s3_kms_key_id asks for encryption with that key', async () => {
  const keys: unknown[] = [];
  const store = await storeOn(
    (request, response) => {
      keys.push(request.headers['x-amz-server-side-encryption-aws-kms-key-id']);
      response.end();
    },
    { s3_kms_key_id: 'alias/lake' },
  );
  await store.put('key', BYTES);
  expect(keys).toEqual(['alias/lake']);
});

test('a location that holds a key is refused without repeating it', async () => {
  const error = await openStore('s3://id:hunter2@bucket/lake', settingsFrom()).catch((thrown) => thrown);
  expect(error.kind).toBe('usage');
  expect(error.message).not.toContain('hunter2');
});

test('an unknown scheme is refused, not taken for a folder', async () => {
  await expect(openStore('gs://bucket', settingsFrom())).rejects.toMatchObject({ code: 'location_unsupported' });
});
