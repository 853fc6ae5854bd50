import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { modelFolder, modelPath, pullModel } from '../src/index.ts';

const BYTES = randomBytes(200_000);
const sha256 = createHash('sha256').update(BYTES).digest('hex');
const MODEL = { repository: 'maker/model', file: 'onnx/weights.onnx', revision: 'abc123', sha256 };

afterEach(() => vi.unstubAllEnvs());

async function listen(handle) {
  const server = createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Like the real hub, it redirects to a storage server. `cuts` are the offsets at which the answers break off. */
async function hub({ bytes = BYTES, cuts = [], ranges = true, revision = 'abc123', stated = sha256 } = {}) {
  const seen = { hub: [], storage: [] };
  const storage = await listen((request, response) => {
    seen.storage.push(request.headers);
    const from = ranges ? Number(/\d+/.exec(request.headers.range ?? '0')[0]) : 0;
    if (from >= bytes.length) return response.writeHead(416).end();
    response.writeHead(from ? 206 : 200, { 'content-length': bytes.length - from });
    const cut = cuts.shift();
    if (cut === undefined) return response.end(bytes.subarray(from));
    response.write(bytes.subarray(from, cut), () => setTimeout(() => response.destroy(), 100));
  });
  const url = await listen((request, response) => {
    seen.hub.push(request.headers);
    if (request.url !== `/maker/model/resolve/${revision}/onnx/weights.onnx`) return response.writeHead(404).end();
    response.writeHead(302, { location: `${storage}/blob`, 'x-linked-etag': `"${stated}"` }).end();
  });
  vi.stubEnv('HF_ENDPOINT', `${url}/`);
  vi.stubEnv('HF_HUB_OFFLINE', '');
  const settings = { model_location: scratch() };
  const [path, lines] = [modelPath(MODEL, settings), []];
  const pull = (model = MODEL) => pullModel([model], settings, { report: (line) => lines.push(line) });
  const leavePart = async (part) => {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(`${path}.killed.part`, part);
  };
  const holds = async () => {
    expect((await readFile(path)).equals(BYTES)).toBe(true);
    expect(await readdir(dirname(path))).toEqual(['weights.onnx']);
  };
  return { seen, settings, path, lines, pull, leavePart, holds };
}

it('downloads once, with progress, and gives the token to the hub alone', async () => {
  const { seen, settings, lines, pull, holds } = await hub();
  vi.stubEnv('HF_TOKEN', 'made-up');
  expect(await pull()).toEqual([join(settings.model_location, 'maker/model/onnx/weights.onnx')]);
  await pull();
  await holds();
  expect(lines.at(-1)).toBe('Downloading maker/model/onnx/weights.onnx: 0.2 of 0.2 MB');
  expect(seen.hub.map((headers) => headers.authorization)).toEqual(['Bearer made-up']);
  expect(seen.storage.map((headers) => headers.authorization)).toEqual([undefined]);
});

it.each([true, false])('goes on after a broken connection (the server takes ranges: %s)', async (ranges) => {
  const { seen, pull, holds } = await hub({ cuts: [50_000], ranges });
  await pull();
  await holds();
  expect(seen.storage.at(-1).range).toMatch(/^bytes=[1-9]\d*-$/);
});

it.each([
  ['a part', BYTES.subarray(0, 70_000), ['bytes=70000-']],
  ['all bytes', BYTES, ['bytes=200000-']],
  ['wrong bytes', randomBytes(70_000), ['bytes=70000-', undefined]],
])('finishes when a killed process left %s', async (_, part, asked) => {
  const { seen, pull, leavePart, holds } = await hub();
  await leavePart(part);
  await pull();
  await holds();
  expect(seen.storage.map((headers) => headers.range)).toEqual(asked);
});

it('lets several downloads share a folder', async () => {
  const { pull, holds } = await hub();
  expect(new Set((await Promise.all([pull(), pull(), pull()])).flat()).size).toBe(1);
  await holds();
});

it.each([
  ['its own', MODEL],
  ["the hub's", { ...MODEL, sha256: undefined }],
])('keeps nothing of a file that fails %s checksum', async (_, model) => {
  const { path, pull } = await hub({ bytes: Buffer.from('<html>Please sign in</html>') });
  await expect(pull(model)).rejects.toMatchObject({ kind: 'usage', message: expect.stringContaining('checksum') });
  expect(await readdir(dirname(path))).toEqual([]);
});

it('checks a small file by its id in Git, on a mirror without history', async () => {
  const stated = createHash('sha1').update(`blob ${BYTES.length}\0`).update(BYTES).digest('hex');
  const { pull, holds } = await hub({ stated, revision: 'main' });
  expect(await pull({ ...MODEL, sha256: undefined })).toHaveLength(1);
  await holds();
});

it('says what to do when the file cannot be had', async () => {
  const { seen, pull } = await hub({ revision: 'other' });
  await expect(pull()).rejects.toThrow(/HTTP 404.*models pull.*model_location/);
  seen.hub.length = 0;
  vi.stubEnv('HF_HUB_OFFLINE', '1');
  await expect(pull()).rejects.toMatchObject({ kind: 'usage', code: 'model_missing' });
  expect(seen.hub).toEqual([]);
});

it("keeps models in the user's cache by default", () => {
  vi.stubEnv('XDG_CACHE_HOME', '/home/someone/cache');
  expect(modelFolder({})).toBe('/home/someone/cache/pagelake/models');
});
