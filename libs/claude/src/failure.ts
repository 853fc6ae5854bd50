import { PagelakeError } from '@pagelake/errors';
import type { Provider } from './providers/provider.ts';
import type { Tokens } from './request.ts';

/**
 * A call that failed, and is not yet known to be the end of the matter.
 *
 * - `rate_limited`: a 429.
 * - `unavailable`: the service is overloaded or cannot be reached, whatever the input.
 * - `faulty`: a server error, a time-out or a broken connection, which one input alone can cause too.
 * - `rejected`: a 400 that does not say whether the input or the account is at fault.
 * - `filtered`: the content filter blocked the reply.
 */
export class CallFailure extends Error {
  readonly kind: 'rate_limited' | 'unavailable' | 'faulty' | 'rejected' | 'filtered';
  readonly retryAfterMs: number | null;
  /** Set when the reply had begun, so that the call is billed. The output is an estimate. */
  used?: Tokens;
  /** A gateway reported the failure, so the service behind it may have done the work. */
  isFromGateway?: boolean;

  constructor(kind: CallFailure['kind'], message: string, retryAfterMs: number | null = null) {
    super(message);
    this.kind = kind;
    this.retryAfterMs = retryAfterMs;
  }
}

export interface ErrorReply {
  /** Missing for an error within a stream or a batch, which has only a type. */
  status?: number;
  type?: string | null;
  code?: string | null;
  /** What the server said, without secrets. */
  text: string;
  headers?: Headers;
}

/** Those in camel case are Bedrock's. */
const STATUS_OF_TYPE: Record<string, number> = {
  invalid_request_error: 400,
  validationException: 400,
  authentication_error: 401,
  billing_error: 402,
  permission_error: 403,
  not_found_error: 404,
  request_too_large: 413,
  rate_limit_error: 429,
  throttlingException: 429,
  serviceUnavailableException: 503,
  overloaded_error: 529,
};

// The SDK's error codes, by what is to be done. Whatever their status, none of these is about the input.
const BILLING_CODES = /spend_limit_reached$|^linked_.*billing/;
const PASSING_CODES = ['cmek_context_unavailable', 'cmek_key_unreachable', 'storage_not_ready'];
const ACCOUNT_CODES: Record<string, string> = {
  inference_geo_required: "Set claude_inference_geo, or the workspace's default.",
  cmek_key_disabled: "Enable the workspace's encryption key again.",
  cmek_key_network_blocked: "Let Anthropic reach the workspace's encryption key.",
  organization_on_hold: 'Contact Anthropic.',
  organization_type_not_supported: 'Use a key of another organization.',
  parent_organization_required: 'Use a key of another organization.',
  claude_code_key_creator_not_member: 'Use another key.',
  sandbox_egress_restricted: 'Run pagelake outside the sandbox.',
};

// These errors have no code, so their words must do. One that is missed here counts as `rejected`.
const OUT_OF_CREDIT = /credit balance|usage limits/i;
const ACCOUNT_CLOSED = /organization has been disabled/i;
const BAD_MODEL =
  /^model\b|\b(?:invalid|unknown|unsupported) model|model.* (?:not (?:found|support.* image)|is invalid)/i;
const CONTENT_FILTER = /content filter/i;
const ABOUT_THE_INPUT =
  /could not process image|image (?:exceeds|dimensions|does not match)|messages\.\d+\.content|prompt is too long/i;
const SETTING_OF_PARAMETER = {
  temperature: 'claude_temperature',
  max_tokens: 'claude_max_tokens',
  effort: 'claude_effort',
  inference_geo: 'claude_inference_geo',
};

/** Limits are per minute. A 429 that lasts longer than this, or asks for a longer wait, is a quota that has run out. */
export const PATIENCE_MS = 10 * 60_000;

const UNAVAILABLE_STATUSES = [502, 503, 529];
/** The request never left: no connection, no such name, a proxy that refuses, or a certificate that is not trusted. */
const UNREACHABLE =
  /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(?:HOST|NET)UNREACH|CONNECT_TIMEOUT|CERT|SSL|TLS|SIGNATURE|bad port|Proxy response/;
const MAX_ERROR_LENGTH = 300;
/** A placeholder key for a local gateway, such as `test`, would be blanked out of ordinary words. */
const MIN_SECRET_LENGTH = 8;

/** Decides whether an error reply stops the stage (`halt`), fails the input (`input`) or needs another look. */
export function failureOfReply(reply: ErrorReply, provider: Provider): PagelakeError | CallFailure {
  const { text, headers } = reply;
  const code = reply.code ?? '';
  const status = reply.status ?? STATUS_OF_TYPE[reply.type ?? ''] ?? 500;
  const words = [code, text.replace(/\.$/, '')].filter(Boolean).join(': ');
  const said = `${provider.host} answered ${status}${words && `: ${words}`}`;
  const halt = (name: string, cause: string, next: string): PagelakeError =>
    new PagelakeError('halt', name, `${cause} (${said}). ${next}`);
  const asked = headers ? retryAfterMs(headers) : null;
  const waitMs = asked && Math.min(asked, PATIENCE_MS);

  if (status === 402 || BILLING_CODES.test(code) || (status < 500 && OUT_OF_CREDIT.test(text))) {
    return halt('claude_billing', 'The account cannot pay for more calls', 'Add credit or raise its spend limit.');
  }
  if (Object.hasOwn(ACCOUNT_CODES, code))
    return halt('claude_account', 'The account cannot be used', ACCOUNT_CODES[code]!);
  if (PASSING_CODES.includes(code)) return new CallFailure('unavailable', said, waitMs);
  if (status < 500 && text.includes('anthropic-workspace-id')) {
    return halt('claude_workspace_needed', 'The key needs a valid workspace', 'Set claude_workspace_id.');
  }
  if (status === 401 || status === 403 || ACCOUNT_CLOSED.test(text)) return credentialsRefused(said, provider);
  if (status === 404 || (status === 400 && BAD_MODEL.test(text))) {
    return halt(
      'claude_model_unknown',
      `The model ${provider.model} is not available`,
      `Check ${provider.modelSetting}.`,
    );
  }
  if (status === 429)
    return (asked ?? 0) > PATIENCE_MS ? quotaSpent(said) : new CallFailure('rate_limited', said, asked);
  if (CONTENT_FILTER.test(text)) return new CallFailure('filtered', said);
  if (UNAVAILABLE_STATUSES.includes(status)) {
    return Object.assign(new CallFailure('unavailable', said, waitMs), { isFromGateway: status !== 529 });
  }
  // Bedrock answers 424 for an error of the model.
  if (status >= 500 || [408, 409, 424].includes(status)) return new CallFailure('faulty', said, waitMs);
  if (![400, 413, 422].includes(status)) {
    return halt('claude_unexpected_reply', 'The address does not behave like the Messages API', 'Check the address.');
  }
  const setting = Object.entries(SETTING_OF_PARAMETER).find(([parameter]) => text.includes(parameter))?.[1];
  if (setting)
    return halt(`${setting}_refused`, `${provider.model} does not take this ${setting}`, 'Change or remove it.');
  return status === 413 || ABOUT_THE_INPUT.test(text) ? inputRefused(said) : new CallFailure('rejected', said);
}

export function inputRefused(said: string): PagelakeError {
  return new PagelakeError('input', 'claude_page_refused', `Claude could not take it (${said}).`);
}

export function everythingRefused(said: string): PagelakeError {
  const message = `Claude refuses every request, regardless of its content (${said}). Check the account and the settings.`;
  return new PagelakeError('halt', 'claude_requests_refused', message);
}

export function credentialsRefused(said: string, { credentialNames }: Provider): PagelakeError {
  const message = `The credentials for Claude were refused (${said}). Check ${credentialNames}.`;
  return new PagelakeError('halt', 'claude_credentials_refused', message);
}

export function quotaSpent(said: string): PagelakeError {
  const message = `Claude's rate limit is still exceeded after a long wait (${said}). Check the account's quota.`;
  return new PagelakeError('halt', 'claude_rate_limited', message);
}

export function failureOfConnection(reason: string, { host }: Provider): CallFailure {
  return UNREACHABLE.test(reason)
    ? new CallFailure('unavailable', `${host} cannot be reached: ${reason}`)
    : new CallFailure('faulty', `the connection to ${host} broke: ${reason}`);
}

export function redact(text: string, secrets: (string | undefined)[]): string {
  const blank = (rest: string, secret = ''): string =>
    secret.length >= MIN_SECRET_LENGTH ? rest.replaceAll(secret, '[redacted]') : rest;
  return secrets.reduce<string>(blank, text);
}

/** A server's words, fit for a message. */
export function quote(text: string, secrets: (string | undefined)[]): string {
  return redact(text, secrets).replace(/\s+/g, ' ').trim().slice(0, MAX_ERROR_LENGTH);
}

/** `retry-after` is in seconds, or a date. */
function retryAfterMs(headers: Headers): number | null {
  const value = headers.get('retry-after');
  if (!value) return null;
  const wait = Number.isNaN(Number(value)) ? Date.parse(value) - Date.now() : Number(value) * 1000;
  return Number.isFinite(wait) ? Math.max(0, wait) : null;
}
