import type { ClientOptions } from '@anthropic-ai/vertex-sdk';
import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { importPeer } from '@pagelake/errors/peer';
import { modelOf, thinksByDefault, variable, vertexRegion } from '../models.ts';
import { MAX_IMAGE_BYTES, sdkOptions, type Provider } from './provider.ts';

/** The version that Vertex documents for older models. */
const EARLIER_API_VERSION = 'vertex-2023-10-16';

export async function vertex(settings: Settings): Promise<Provider> {
  const projectId = variable('ANTHROPIC_VERTEX_PROJECT_ID') ?? variable('GOOGLE_CLOUD_PROJECT');
  if (!projectId) {
    const message = 'Claude on Vertex needs a project. Set ANTHROPIC_VERTEX_PROJECT_ID.';
    throw new PagelakeError('usage', 'claude_project_missing', message);
  }
  const model = modelOf(settings);
  const isCurrent = thinksByDefault(model) && settings.claude_temperature === undefined;
  const token = variable('GOOGLE_OAUTH_ACCESS_TOKEN');
  const { AnthropicVertex } = await importPeer(
    '@anthropic-ai/vertex-sdk',
    'claude_provider: vertex',
    () => import('@anthropic-ai/vertex-sdk'),
  );
  const client = new AnthropicVertex({
    ...sdkOptions(settings),
    projectId,
    region: vertexRegion(),
    defaultHeaders: { 'anthropic-version': isCurrent ? undefined : EARLIER_API_VERSION },
    ...(token && { authClient: bearerOf(token) }),
  });
  return {
    model,
    host: URL.parse(client.baseURL)?.host ?? 'ANTHROPIC_VERTEX_BASE_URL',
    maxImageBytes: MAX_IMAGE_BYTES,
    credentialNames: token ? 'GOOGLE_OAUTH_ACCESS_TOKEN' : "Google's application default credentials, and their roles",
    modelSetting: 'claude_model and CLOUD_ML_REGION',
    connect: async () => ({ messages: client.messages, secrets: [token] }),
  };
}

/** The SDK's own `accessToken` option is not used for requests. Of an auth client it asks only for the headers. */
function bearerOf(token: string): ClientOptions['authClient'] {
  const getRequestHeaders = async (): Promise<Headers> => new Headers({ authorization: `Bearer ${token}` });
  return { getRequestHeaders } as unknown as ClientOptions['authClient'];
}
