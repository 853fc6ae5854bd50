import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { settingsFrom } from '@pagelake/config';
import { FolderStore } from '@pagelake/storage';
import { createLogger } from '@pagelake/telemetry';
import { startClaudeMock, type Script } from '../../../test/support/claude-mock.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { estimate, openClaude } from '../src/index.ts';
import { Ledger } from '../src/limits/ledger.ts';
import { Share } from '../src/limits/share.ts';

const { signal } = new AbortController();
const ASKER = { subject: 'note', stage: 'test', log: createLogger('silent'), signal, draining: signal };
const REQUEST = {
  system: 'Answer.',
  content: [{ type: 'text', text: 'Who wrote?' }],
  maxTokens: 1000,
  expectedOutputTokens: 500,
};

async function mockAt(way: 'env' | 'bedrockEnv' | 'vertexEnv', script?: Script) {
  const mock = await startClaudeMock({ script });
  for (const [name, value] of Object.entries(mock[way])) vi.stubEnv(name, value);
  onTestFinished(() => (vi.unstubAllEnvs(), mock.close()));
  const out = scratch();
  async function open(values = {}) {
    const claude = await openClaude(settingsFrom({ out, retry_delay_seconds: 0.02, ...values }));
    onTestFinished(() => claude.close());
    return claude;
  }
  return { mock, open };
}

it('sends text with a schema, and gives all users of the same settings one client', async () => {
  const { mock } = await mockAt('env', () => ({ text: '{"author":null}' }));
  const settings = settingsFrom({ out: scratch(), claude_inference_geo: 'us' });
  const schema = { type: 'object', properties: {}, additionalProperties: false };
  const reply = await (await openClaude(settings)).ask({ ...REQUEST, schema }, ASKER);
  expect(reply).toMatchObject({ text: '{"author":null}', costUsd: expect.closeTo(0.0099, 6) });
  expect(mock.requests[0]?.body).toMatchObject({ inference_geo: 'us', output_config: { format: { schema } } });
  expect(await openClaude(settings)).toBe(await openClaude(settings));
});

describe.each([
  [
    'bedrock',
    'bedrockEnv',
    'global.anthropic.claude-sonnet-5-5',
    'eu.anthropic.claude-sonnet-4-5-20250929-v1:0',
    'AWS_ACCESS_KEY_ID',
  ],
  ['vertex', 'vertexEnv', 'claude-sonnet-5-5', 'claude-sonnet-4-5@20250929', 'GOOGLE_OAUTH_ACCESS_TOKEN'],
] as const)('%s', (claude_provider, way, model, older, credential) => {
  it('streams a reply from the default model, after an overload and a 429', async () => {
    const { mock, open } = await mockAt(
      way,
      ({ number }) => [{ status: 503 }, { status: 429 }][number - 1] ?? { text: 'Ann.' },
    );
    expect(await (await open({ claude_provider })).ask(REQUEST, ASKER)).toMatchObject({ text: 'Ann.', costUsd: 0.009 });
    expect(mock.requests.at(-1)).toMatchObject({ route: claude_provider, number: 3, body: { model } });
  });

  it('takes an older model, and charges more in a region', async () => {
    const { open } = await mockAt(way);
    vi.stubEnv('CLOUD_ML_REGION', 'europe-west1');
    const claude = await open({ claude_provider, claude_model: older, claude_temperature: 0 });
    expect((await claude.ask(REQUEST, ASKER)).costUsd).toBeCloseTo(0.0135 * 1.1, 6);
  });

  it('pauses on wrong credentials, and does not start without a region or a project', async () => {
    const { open } = await mockAt(way);
    vi.stubEnv(credential, 'made-up-and-wrong');
    await expect((await open({ claude_provider })).ask(REQUEST, ASKER)).rejects.toMatchObject({
      code: 'claude_credentials_refused',
    });
    for (const name of ['AWS_REGION', 'ANTHROPIC_VERTEX_PROJECT_ID']) vi.stubEnv(name, '');
    await expect(open({ claude_provider })).rejects.toMatchObject({ kind: 'usage' });
  });
});

it.each([
  ['claude-opus-4-8', 5],
  ['claude-haiku-4-5-20251001', 1],
  ['system.ai.claude-fable-5-1', 10],
  ['databricks-claude-sonnet-5', 2],
  ['arn:aws:bedrock:us-east-1:1:inference-profile/global.anthropic.claude-opus-4-6-v1', 5],
  ['claude-haiku-5-5', 0.5],
  ['main.ml.my-model', null],
])('prices a million input tokens of %s at %s', (claude_model, cost) => {
  const million = { system: 'x'.repeat(3.5e6), content: [], maxTokens: 1, expectedOutputTokens: 0 };
  expect(estimate(settingsFrom({ claude_model }), [million]).costUsd).toBe(cost);
});

describe('claude_shared_limits', () => {
  const SHARED = { claude_shared_limits: 'december', max_cost: 0.2 };
  const ask = (claude) =>
    claude.ask(REQUEST, ASKER).then(
      () => 'answered',
      (error) => error.code,
    );

  it('holds replicas, and those that come later, to one max_cost', async () => {
    const { mock, open } = await mockAt('env', () => ({ delayMs: 10 }));
    const replicas = await Promise.all([1, 2, 3].map(() => open(SHARED)));
    const results = await Promise.all(replicas.flatMap((claude) => Array.from({ length: 20 }, () => ask(claude))));
    expect(new Set(results)).toEqual(new Set(['answered', 'max_cost']));
    expect(mock.paid * 0.009).toSatisfy((spent: number) => spent > 0.18 && spent < 0.2 + 3 * 0.009);

    await Promise.all(replicas.map((claude) => claude.close()));
    expect(await ask(await open({ ...SHARED, max_cost: 0.18 }))).toBe('max_cost');
    expect(await ask(await open({ ...SHARED, claude_shared_limits: 'january' }))).toBe('answered');
  });

  it('counts the replicas that are making calls', async () => {
    const store = new FolderStore(scratch());
    const [first, second] = [1, 2].map(() => new Share(new Ledger({ store, name: 'pace' }), 500));
    const working = Promise.withResolvers<void>();
    const calls = [first.during(true, () => working.promise), second.during(true, () => working.promise)];
    await vi.waitUntil(() => first.members === 2 && second.members === 2, 60_000);
    await second.leave();
    await vi.waitUntil(() => first.members === 1, 60_000);
    working.resolve();
    await Promise.all([...calls, first.leave()]);
    expect(await new Ledger({ store, name: 'pace' }).besides('')).toMatchObject([
      { calling: false },
      { calling: false },
    ]);
  });

  it('divides the requests a minute between them', async () => {
    const { mock, open } = await mockAt('env');
    const values = { claude_shared_limits: 'pace' };
    await ask(await open(values));
    const second = await open({ ...values, claude_requests_per_minute: 240 });
    await Promise.all([ask(second), ask(second), ask(second), ask(second)]);
    // Alone, it would space its calls by 250 ms.
    expect(mock.requests[4].at - mock.requests[1].at).toBeGreaterThan(1000);
  });
});
