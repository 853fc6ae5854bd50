import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { importPeer } from '@pagelake/errors/peer';
import { modelOf, thinksByDefault, variable } from '../models.ts';
import { baseUrlFrom, MAX_IMAGE_BYTES, sdkOptions, type Connection, type Provider } from './provider.ts';

/** Older models on Bedrock refuse the SDK's own version of the API. */
const EARLIER_API_VERSION = 'bedrock-2023-05-31';

export async function bedrock(settings: Settings): Promise<Provider> {
  const awsRegion = variable('AWS_REGION') ?? variable('AWS_DEFAULT_REGION');
  if (!awsRegion) {
    throw new PagelakeError('usage', 'claude_region_missing', 'Claude on Bedrock needs a region. Set AWS_REGION.');
  }
  const baseURL = baseUrlFrom('ANTHROPIC_BEDROCK_BASE_URL', `https://bedrock-runtime.${awsRegion}.amazonaws.com`);
  const model = modelOf(settings);
  const isCurrent = thinksByDefault(model) && settings.claude_temperature === undefined;
  const { AnthropicBedrock } = await importPeer(
    '@anthropic-ai/bedrock-sdk',
    'claude_provider: bedrock',
    () => import('@anthropic-ai/bedrock-sdk'),
  );
  const defaultHeaders = { 'anthropic-version': isCurrent ? undefined : EARLIER_API_VERSION };
  // One client for all calls, since it keeps the temporary credentials of a role.
  const connection: Connection = {
    messages: new AnthropicBedrock({ ...sdkOptions(settings), awsRegion, baseURL, defaultHeaders }).messages,
    secrets: ['AWS_BEARER_TOKEN_BEDROCK', 'AWS_SECRET_ACCESS_KEY', 'AWS_SESSION_TOKEN'].map(variable),
  };
  return {
    model,
    host: new URL(baseURL).host,
    maxImageBytes: MAX_IMAGE_BYTES,
    credentialNames: 'the AWS credentials, and that they allow bedrock:InvokeModelWithResponseStream for this model',
    modelSetting: 'claude_model and AWS_REGION',
    connect: async () => connection,
  };
}
