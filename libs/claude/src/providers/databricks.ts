import type { Settings } from '@pagelake/config';
import { credentialsFor } from '@pagelake/databricks-api/credentials';
import { messageOf, PagelakeError } from '@pagelake/errors';
import { CallFailure, redact } from '../failure.ts';
import { modelOf, variable } from '../models.ts';
import { EARLIER_API_VERSION, sdkOptions, type Provider } from './provider.ts';

const UNITY_GATEWAY = '/ai-gateway/anthropic';
const SERVING_ENDPOINTS = '/serving-endpoints/anthropic';
/** A request may have 4 MB. This leaves 200 kB of them for the prompt. */
const MAX_IMAGE_BYTES = (3.8e6 * 3) / 4;

export function databricks(settings: Settings): Provider {
  const named = variable('CLAUDE_ENDPOINT_NAME');
  const credentials = credentialsFor(named ? 'CLAUDE_ENDPOINT_NAME' : 'claude_provider: databricks');
  const renewable = variable('DATABRICKS_CLIENT_ID') && variable('DATABRICKS_CLIENT_SECRET');
  const model = modelOf(settings);
  const modelSetting = named ? 'CLAUDE_ENDPOINT_NAME' : 'claude_model';
  // The gateway's models are objects of Unity Catalog: catalog.schema.name.
  const path = settings.claude_databricks_path ?? (model.split('.').length === 3 ? UNITY_GATEWAY : SERVING_ENDPOINTS);
  const gatewayHint = `. Where Unity Gateway is enforced, set ${modelSetting} to a name such as system.ai.claude-sonnet-5-5`;
  return {
    model,
    host: new URL(credentials.host).host,
    maxImageBytes: MAX_IMAGE_BYTES,
    credentialNames:
      (renewable ? 'DATABRICKS_CLIENT_ID and its right to query the model' : 'DATABRICKS_TOKEN') +
      (path === SERVING_ENDPOINTS ? gatewayHint : ''),
    modelSetting,
    async connect() {
      const { Anthropic } = await import('@anthropic-ai/sdk');
      const authToken = await credentials.token().catch(signInFailed);
      const { messages } = new Anthropic({
        ...sdkOptions(settings),
        // Left out, it would be taken from the environment and sent to the workspace.
        apiKey: null,
        authToken,
        baseURL: `${credentials.host}/${path.replace(/^\/+|(?:\/v1\/messages)?\/*$/g, '')}`,
        defaultHeaders: { ...credentials.routing, 'anthropic-version': EARLIER_API_VERSION },
      });
      return { messages, secrets: [authToken] };
    },
    ...(renewable && { forgetToken: () => credentials.invalidate() }),
  };
}

function signInFailed(error: unknown): never {
  const message = redact(messageOf(error), [variable('DATABRICKS_CLIENT_SECRET')]);
  if (error instanceof PagelakeError && error.kind === 'halt') throw new PagelakeError('halt', error.code, message);
  throw new CallFailure('unavailable', message);
}
