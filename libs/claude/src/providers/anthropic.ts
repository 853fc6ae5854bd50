import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { modelOf, variable } from '../models.ts';
import { baseUrlFrom, EARLIER_API_VERSION, MAX_IMAGE_BYTES, sdkOptions, type Provider } from './provider.ts';

export function anthropic(settings: Settings): Provider {
  const apiKey = variable('ANTHROPIC_API_KEY');
  if (!apiKey) {
    const message =
      'Claude needs credentials. Set ANTHROPIC_API_KEY, or for Databricks set CLAUDE_ENDPOINT_NAME, DATABRICKS_HOST and ' +
      'DATABRICKS_TOKEN (or DATABRICKS_CLIENT_ID and DATABRICKS_CLIENT_SECRET). For Bedrock or Vertex, set claude_provider.';
    throw new PagelakeError('usage', 'claude_credentials_missing', message);
  }
  if (/[^!-~]/.test(apiKey)) {
    const message = 'ANTHROPIC_API_KEY holds a space or another character that no key has. Copy it again.';
    throw new PagelakeError('usage', 'claude_credentials_invalid', message);
  }
  const baseURL = baseUrlFrom('ANTHROPIC_BASE_URL', 'https://api.anthropic.com');
  const defaultHeaders = {
    'anthropic-version': settings.claude_temperature === undefined ? undefined : EARLIER_API_VERSION,
    'anthropic-workspace-id': settings.claude_workspace_id ?? variable('ANTHROPIC_WORKSPACE_ID'),
  };
  return {
    model: modelOf(settings),
    host: new URL(baseURL).host,
    maxImageBytes: MAX_IMAGE_BYTES,
    credentialNames: 'ANTHROPIC_API_KEY',
    modelSetting: 'claude_model',
    async connect() {
      const { Anthropic } = await import('@anthropic-ai/sdk');
      const { messages } = new Anthropic({ ...sdkOptions(settings), apiKey, authToken: null, baseURL, defaultHeaders });
      return { messages, batches: messages.batches, secrets: [apiKey] };
    },
  };
}
