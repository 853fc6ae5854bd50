import type { Anthropic, ClientOptions } from '@anthropic-ai/sdk';
import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { variable } from '../models.ts';

export interface Connection {
  messages: Omit<Anthropic['messages'], 'batches'>;
  /** Only Anthropic's own API has them. */
  batches?: Anthropic['messages']['batches'];
  /** To be blanked out of whatever the server sends back. */
  secrets: (string | undefined)[];
}

/** One way to Claude. All speak the Messages API. */
export interface Provider {
  model: string;
  host: string;
  /** The largest image that a request can carry, before base64. */
  maxImageBytes: number;
  /** For messages: what to check when the credentials or the model are refused. */
  credentialNames: string;
  modelSetting: string;
  /** Loads the SDK on first use. It is called before each request, so that a token can be renewed. */
  connect(): Promise<Connection>;
  /** Set where a refused token can be replaced. */
  forgetToken?(): void;
}

/** Every platform takes 5 MB of base64. */
export const MAX_IMAGE_BYTES = (5e6 * 3) / 4;

/** The versions after this one refuse `temperature` for every model, and are not documented for Databricks. */
export const EARLIER_API_VERSION = '2023-06-01';

type SdkOptions = Pick<ClientOptions, 'maxRetries' | 'timeout' | 'streamIdleTimeout' | 'logLevel' | 'openTelemetry'>;

export function sdkOptions(settings: Settings): SdkOptions {
  const timeout = Math.ceil(settings.claude_timeout_seconds * 1000);
  // Its log and its traces could hold a page's content.
  return { maxRetries: 0, timeout, streamIdleTimeout: timeout, logLevel: 'off', openTelemetry: false };
}

/** The address in a variable, or else the provider's own. */
export function baseUrlFrom(name: string, otherwise: string): string {
  const address = variable(name) ?? otherwise;
  const url = URL.parse(address);
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return address;
  const message = `${name} must be an http or https address, with no user or password in it.`;
  throw new PagelakeError('usage', 'claude_url_invalid', message);
}
