import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { connect, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { expect, it, onTestFinished } from 'vitest';
import { resultOf, WarehouseMock } from '../libs/databricks/test/warehouse-mock.ts';
import { pagelake } from './harness/cli.ts';
import { inboxWith } from './harness/inbox.ts';
import { textPdf } from './pdf-fixtures/pdfs.ts';
import { startClaudeMock } from './support/claude-mock.ts';
import { scratch } from './support/scratch.ts';
import { serve } from './support/serve.ts';

/** A proxy that leads made-up host names, which nothing else can resolve, to servers on loopback. It adds their TLS. */
async function startProxy(targets: Record<string, string>) {
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(scratch(), name));
  const names = `subjectAltName=${Object.keys(targets).map((host) => `DNS:${host}`)}`;
  const options = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test'.split(' ');
  execFileSync('openssl', [...options, '-addext', names, '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const seen = new Set<string>();
  const portOf = (host: string) => (seen.add(host), Number(new URL(targets[host]).port));
  const splice = (socket, host: string) => {
    const target = connect(portOf(host), '127.0.0.1').on('error', () => socket.destroy());
    socket
      .on('error', () => target.destroy())
      .pipe(target)
      .pipe(socket);
  };
  const tls = createTlsServer({ key: readFileSync(key), cert: readFileSync(cert) }, (socket) =>
    splice(socket, String(socket.servername)),
  );
  const proxy = createServer((request, response) => {
    const { hostname, pathname, search } = new URL(request.url!);
    const sent = {
      host: '127.0.0.1',
      port: portOf(hostname),
      path: pathname + search,
      method: request.method,
      headers: request.headers,
    };
    request.pipe(forward(sent, (answer) => answer.pipe(response.writeHead(answer.statusCode!, answer.headers))));
  }).on('connect', (request, socket) => {
    const [host, port] = request.url!.split(':');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    if (port === '443') tls.emit('connection', socket);
    else splice(socket, host);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());
  const address = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  return {
    seen,
    env: { https_proxy: address, http_proxy: address, no_proxy: 'other.invalid', NODE_EXTRA_CA_CERTS: cert },
  };
}

it('reaches Claude, S3 and a warehouse through the proxy, and doctor --live shows what a page costs', async () => {
  const claude = await startClaudeMock({ script: () => ({ text: 'Test page 42' }) });
  const warehouse = await WarehouseMock.start(() => resultOf());
  onTestFinished(() => Promise.all([claude.close(), warehouse.workspace.stop()]));
  const s3 = await serve((request, response) =>
    request.method === 'HEAD' ? response.writeHead(404).end() : response.end('<ListBucketResult></ListBucketResult>'),
  );
  const proxy = await startProxy({
    'claude.invalid': claude.url,
    's3.invalid': s3,
    'workspace.invalid': warehouse.workspace.host,
  });
  const env = {
    ...proxy.env,
    ...claude.env,
    ...warehouse.workspace.env,
    ANTHROPIC_BASE_URL: 'https://claude.invalid',
    DATABRICKS_HOST: 'https://workspace.invalid',
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
    PAGELAKE_S3_ENDPOINT: 'https://s3.invalid',
    PAGELAKE_SOURCE_VOLUME_PATH: 's3://bucket/in',
    PAGELAKE_WAREHOUSE_ID: 'abc123',
    PAGELAKE_CATALOG: 'main',
    PAGELAKE_DEST_SCHEMA: 'docs',
  };
  const { stdout } = await pagelake(['doctor', '--live', '--engine', 'claude', '--out', scratch()], { env });
  expect(stdout).toMatch(/ok +live +Claude read .* as "Test page 42": 2,000 input and 500 output tokens, \$0\.0090/);
  expect(stdout).toMatch(/ok +input .*ok +tables .*warehouse/s);
  expect([proxy.seen.size, claude.calls]).toEqual([3, 1]);
});

it("sends a processor's requests through the proxy, but not those to loopback", async () => {
  const paths: string[] = [];
  const server = await serve((request, response) => (paths.push(request.url!), response.end()));
  const proxy = await startProxy({ 'hook.invalid': server });
  const { root, inbox, out } = inboxWith({ 'a.pdf': await textPdf([['This page has a sound text layer.']]) });
  const calls = `await fetch('http://hook.invalid/far'); await fetch('${server}/near');`;
  mkdirSync(join(root, 'processors'));
  writeFileSync(
    join(root, 'processors/hook.ts'),
    `export class Hook { async process(rows) { ${calls} return rows; } }`,
  );
  const config = join(root, 'pagelake.yaml');
  writeFileSync(config, 'process_df: { phase_2: [{ class: hook.Hook }] }');
  expect(await pagelake(['run', inbox, '--out', out, '--config', config], { env: proxy.env })).toMatchObject({
    code: 0,
  });
  expect([paths, [...proxy.seen]]).toEqual([['/far', '/near'], ['hook.invalid']]);
});
