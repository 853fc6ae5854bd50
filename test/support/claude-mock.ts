import { createHash } from 'node:crypto';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import sharp from 'sharp';
import * as z from 'zod';
import { BATCHES, mockBatches } from './claude-batches.ts';
import { checkSchema } from './claude-schemas.ts';
import { fail, messageOf, send, stream, type Answer, type Route } from './claude-wire.ts';

export { USAGE, type Answer } from './claude-wire.ts';

// A loopback stand-in for the Messages API, at the paths of Anthropic, Databricks, Bedrock and Vertex, written from
// their documentation. It refuses what they refuse, and cannot read: its reply names the image's hash.

export const API_KEY = 'sk-ant-mock-4f9c1e7ab2d84c06';
export const DATABRICKS_TOKEN = 'dapi-mock-83be5d10c7a94f22';
export const CLIENT_SECRET = 'dose-mock-5a7720e1bc3d4968';
export const ENDPOINT = 'databricks-claude-sonnet-5-5';

const CLIENT_ID = 'mock-service-principal';
const AWS_KEY_ID = 'AKIAMOCK';
const GOOGLE_TOKEN = 'ya29.mock-6d1b0c84';
const PATHS: Record<Route, RegExp> = {
  anthropic: /^\/v1\/messages$/,
  databricks: /^\/serving-endpoints\/anthropic\/v1\/messages$/,
  gateway: /^\/ai-gateway\/anthropic\/v1\/messages$/,
  bedrock: /^\/model\/(.+)\/invoke-with-response-stream$/,
  vertex: /^\/v1\/projects\/mock-project\/locations\/[\w-]+\/publishers\/anthropic\/models\/(.+):streamRawPredict$/,
};
const MODELS: Record<Route, RegExp> = {
  anthropic: /^claude-(sonnet|opus|haiku|fable)-\d/,
  databricks: /^databricks-claude-sonnet-5-5$/,
  gateway: /^\w+\.\w+\.[\w-]+$/,
  bedrock: /^(global|eu)\.anthropic\.claude-/,
  vertex: /^claude-(sonnet|opus|haiku|fable)-\d/,
};
const MAX_BYTES: Record<Route, number> = {
  anthropic: 32e6,
  databricks: 4e6,
  gateway: 4e6,
  bedrock: 20e6,
  vertex: 30e6,
};
const LATEST_VERSION = '2026-10-21';
const EARLIER_VERSIONS: Record<Route, string> = {
  anthropic: '2023-06-01',
  databricks: '2023-06-01',
  gateway: '2023-06-01',
  bedrock: 'bedrock-2023-05-31',
  vertex: 'vertex-2023-10-16',
};
/** These take a temperature, and only in the earlier version. */
const OLDER_MODEL = /-4-[56]/;

const imageBlock = z.strictObject({
  type: z.literal('image'),
  source: z.strictObject({
    type: z.literal('base64'),
    media_type: z.enum(['image/jpeg', 'image/png', 'image/gif', 'image/webp']),
    data: z.base64().max(5 * 2 ** 20),
  }),
});
const textBlock = z.strictObject({ type: z.literal('text'), text: z.string().min(1) });
const requestBody = z.strictObject({
  model: z.string(),
  max_tokens: z.int().min(1).max(128_000),
  system: z.string().optional(),
  temperature: z.number().min(0).max(1).optional(),
  stream: z.boolean().optional(),
  inference_geo: z.enum(['global', 'us']).optional(),
  output_config: z
    .strictObject({
      effort: z.enum(['low', 'medium', 'high', 'xhigh', 'max']).optional(),
      format: z.strictObject({ type: z.literal('json_schema'), schema: z.looseObject({}) }).optional(),
    })
    .optional(),
  messages: z.tuple([
    z.strictObject({ role: z.literal('user'), content: z.array(z.union([imageBlock, textBlock])).min(1) }),
  ]),
});

export interface SeenRequest {
  route: Route;
  headers: IncomingMessage['headers'];
  body: z.infer<typeof requestBody>;
  /** For a request that begins with text, that text's hash and no size. */
  image: { hash: string; width: number; height: number };
  /** Counted from 1: among all requests, among the distinct images, and among the requests for this image. */
  number: number;
  imageNumber: number;
  attempt: number;
  at: number;
}

export type Script = (request: SeenRequest) => Answer | undefined;

export type ClaudeMock = Awaited<ReturnType<typeof startClaudeMock>>;

export async function startClaudeMock(options: { delayMs?: number; script?: Script; tokenSeconds?: number } = {}) {
  const attempts = new Map<string, { imageNumber: number; attempt: number }>();
  const oauthTokens = new Map<string, number>();
  let inFlight = 0;

  const server = createServer((request, response) => {
    serve(request, response).catch((error) => fail(response, undefined, { status: 400, message: String(error) }));
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const workspace = { DATABRICKS_HOST: url, CLAUDE_ENDPOINT_NAME: ENDPOINT };

  const batches = mockBatches(
    url,
    (params, headers) => answerTo(params, 'anthropic', headers),
    () => mock.paid++,
  );

  const mock = {
    url,
    /** The variables that lead pagelake here, by each way in. */
    env: { ANTHROPIC_BASE_URL: url, ANTHROPIC_API_KEY: API_KEY },
    databricksEnv: { ...workspace, DATABRICKS_TOKEN },
    oauthEnv: { ...workspace, DATABRICKS_CLIENT_ID: CLIENT_ID, DATABRICKS_CLIENT_SECRET: CLIENT_SECRET },
    gatewayEnv: { ...workspace, DATABRICKS_TOKEN, CLAUDE_ENDPOINT_NAME: 'system.ai.claude-sonnet-5-5' },
    /** With these credentials neither cloud's SDK looks for its own. They go with `claude_provider`. */
    bedrockEnv: {
      ANTHROPIC_BEDROCK_BASE_URL: url,
      AWS_REGION: 'eu-west-1',
      AWS_ACCESS_KEY_ID: AWS_KEY_ID,
      AWS_SECRET_ACCESS_KEY: 'mock-secret-7e41a9',
      AWS_EC2_METADATA_DISABLED: 'true',
    },
    vertexEnv: {
      ANTHROPIC_VERTEX_BASE_URL: `${url}/v1`,
      ANTHROPIC_VERTEX_PROJECT_ID: 'mock-project',
      GOOGLE_OAUTH_ACCESS_TOKEN: GOOGLE_TOKEN,
    },
    script: options.script,
    batches,
    /** As a new Databricks workspace does. */
    enforcesGateway: false,
    /** Set for a key that belongs to no single workspace. */
    workspaceId: '',
    /** Every single call, also those refused for their credentials or shape. */
    calls: 0,
    /** The requests that were in order, those in batches too. */
    requests: [] as SeenRequest[],
    /** The replies that would be billed. */
    paid: 0,
    mostInFlight: 0,
    issuedTokens: [] as string[],
    revokeTokens: () => oauthTokens.clear(),
    async close() {
      server.closeAllConnections();
      await new Promise((closed) => server.close(closed));
    },
  };

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const raw = await text(request);
    const path = decodeURIComponent(request.url ?? '');
    if (path === '/oidc/v1/token') return signIn(request, new URLSearchParams(raw), response);
    if (path.startsWith(BATCHES)) {
      const refusal = checkHeaders(request, 'anthropic');
      return refusal ? fail(response, 'anthropic', refusal) : batches.serve(request, raw, response);
    }
    mock.calls++;
    const [route, pattern] =
      (Object.entries(PATHS).find(([, each]) => each.test(path)) as [Route, RegExp] | undefined) ?? [];
    if (!route || request.method !== 'POST') return fail(response, route, { status: 404, message: 'Not found' });
    const refusal = checkHeaders(request, route) ?? (raw.length > MAX_BYTES[route] ? { status: 413 } : undefined);
    if (refusal) return fail(response, route, refusal);

    // The clouds have the model in the path and the version in the body.
    const { anthropic_version, ...sent } = JSON.parse(raw);
    const model = pattern?.exec(path)?.[1] ?? sent.model;
    const params = { ...sent, model, ...(route === 'bedrock' && { stream: true }) };
    const answer = await answerTo(params, route, { 'anthropic-version': anthropic_version, ...request.headers });
    mock.mostInFlight = Math.max(mock.mostInFlight, ++inFlight);
    await sleep(answer.delayMs ?? options.delayMs ?? 0);
    inFlight--;
    if (answer.fault === 'hang') return;
    if (answer.fault === 'reset') return void response.destroy();
    if (answer.fault === 'html')
      return void response.writeHead(200, { 'content-type': 'text/html' }).end('<h1>Sign in</h1>');
    if (answer.status && !answer.midStream) return fail(response, route, answer);
    if (!answer.fault && !answer.status) mock.paid++;
    const message = messageOf(model, { text: '', ...answer });
    if (params.stream && !answer.whole) await stream(response, route, message, answer);
    else send(response, 200, message, answer.headers);
  }

  async function answerTo(params: unknown, route: Route, headers: IncomingMessage['headers']): Promise<Answer> {
    const at = performance.now();
    const body = requestBody.parse(params);
    if (body.output_config?.format) checkSchema(body.output_config.format.schema);
    const unfit = checkModel(body, route, String(headers['anthropic-version']));
    if (unfit) return unfit;
    const [first] = body.messages[0].content;
    const image =
      first?.type === 'image'
        ? await checkImage(first.source)
        : { hash: hashOf(first?.text ?? ''), width: 0, height: 0 };
    const count = attempts.get(image.hash) ?? { imageNumber: attempts.size + 1, attempt: 0 };
    attempts.set(image.hash, count);
    count.attempt++;
    const seen = { route, headers, body, image, number: mock.requests.length + 1, ...count, at };
    mock.requests.push(seen);
    return { text: `# Mock page\n\nThis is the transcription of image ${image.hash}.`, ...mock.script?.(seen) };
  }

  function checkHeaders({ headers }: IncomingMessage, route: Route): Answer | undefined {
    const bearer = headers.authorization?.replace(/^Bearer /, '') ?? '';
    const ofWorkspace = bearer === DATABRICKS_TOKEN || (oauthTokens.get(bearer) ?? 0) > Date.now();
    const known = {
      anthropic: (headers['x-api-key'] ?? bearer) === API_KEY,
      databricks: ofWorkspace,
      gateway: ofWorkspace,
      bedrock: new RegExp(`^AWS4-HMAC-SHA256 Credential=${AWS_KEY_ID}/\\d+/eu-west-1/bedrock/`).test(bearer),
      vertex: bearer === GOOGLE_TOKEN,
    }[route];
    // Real services do not echo a secret, but a gateway in front of one may.
    if (!known) return { status: 401, message: `invalid credentials: ${headers['x-api-key'] ?? bearer}` };
    if (route === 'databricks' && mock.enforcesGateway) return { status: 403, message: 'Use Unity Gateway' };
    if (mock.workspaceId && headers['anthropic-workspace-id'] !== mock.workspaceId) {
      return {
        status: 400,
        message: 'anthropic-workspace-id is required when authenticating with an identity-linked API key',
      };
    }
    return undefined;
  }

  function signIn({ headers }: IncomingMessage, form: URLSearchParams, response: ServerResponse): void {
    const client = Buffer.from(headers.authorization?.replace(/^Basic /, '') ?? '', 'base64').toString();
    const wellFormed = form.get('grant_type') === 'client_credentials' && form.get('scope') === 'all-apis';
    if (client !== `${CLIENT_ID}:${CLIENT_SECRET}` || !wellFormed) {
      return send(response, 401, { error: 'invalid_client', error_description: `unknown client ${client}` });
    }
    const token = `oauth-mock-${mock.issuedTokens.length}-91d3f6`;
    const seconds = options.tokenSeconds ?? 3600;
    mock.issuedTokens.push(token);
    oauthTokens.set(token, Date.now() + seconds * 1000);
    send(response, 200, { access_token: token, token_type: 'Bearer', expires_in: seconds });
  }

  return mock;
}

function checkModel(
  { model, temperature, output_config }: SeenRequest['body'],
  route: Route,
  version: string,
): Answer | undefined {
  const refusal = (message: string): Answer => ({ status: 400, message });
  if (!MODELS[route].test(model)) return { status: 404, message: `model: ${model}` };
  const isEarlier = version === EARLIER_VERSIONS[route];
  if (!isEarlier && (version !== LATEST_VERSION || (route === 'bedrock' && OLDER_MODEL.test(model)))) {
    return refusal('anthropic-version: unknown');
  }
  if (temperature !== undefined && !(isEarlier && OLDER_MODEL.test(model)))
    return refusal('`temperature` is deprecated for this model.');
  if (output_config?.effort && /(sonnet|haiku)-4-5/.test(model))
    return refusal('This model does not support the effort parameter.');
  return undefined;
}

const hashOf = (bytes: Buffer | string): string => createHash('sha256').update(bytes).digest('hex').slice(0, 12);

async function checkImage(source: z.infer<typeof imageBlock>['source']): Promise<SeenRequest['image']> {
  const bytes = Buffer.from(source.data, 'base64');
  const { format, width, height } = await sharp(bytes).metadata();
  if (`image/${format}` !== source.media_type) throw new Error(`The image is not ${source.media_type}`);
  if (Math.max(width, height) > 8000) throw new Error('The image exceeds 8000 pixels');
  return { hash: hashOf(bytes), width, height };
}
