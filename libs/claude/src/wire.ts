// Between this library's terms and the SDK's. It imports only the SDK's types, so that loading it costs nothing.
import type { Anthropic, APIError } from '@anthropic-ai/sdk';
import type { Settings } from '@pagelake/config';
import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import { CallFailure, credentialsRefused, failureOfConnection, failureOfReply, quote, redact } from './failure.ts';
import { providerNameOf } from './models.ts';
import type { Connection, Provider } from './providers/provider.ts';
import type { Reply, Request } from './request.ts';

export function paramsOf(
  request: Request,
  { model }: Provider,
  settings: Settings,
): Anthropic.MessageCreateParamsNonStreaming {
  const effort = settings.claude_effort ?? request.effort;
  const format = request.schema && { type: 'json_schema' as const, schema: request.schema };
  const content = request.content.map((part): Anthropic.ContentBlockParam =>
    part.type === 'text'
      ? part
      : { type: 'image', source: { type: 'base64', media_type: part.mediaType, data: part.base64 } },
  );
  return {
    model,
    max_tokens: request.maxTokens,
    system: request.system,
    messages: [{ role: 'user', content }],
    // Current models refuse a temperature, and older ones an effort.
    ...(settings.claude_temperature !== undefined && { temperature: settings.claude_temperature }),
    ...((effort || format) && { output_config: { effort, format } }),
    ...(providerNameOf(settings) === 'anthropic' && { inference_geo: settings.claude_inference_geo }),
  };
}

export function replyOf(message: Anthropic.Message, { secrets }: Connection): Reply {
  return {
    text: redact(message.content.map((block) => (block.type === 'text' ? block.text : '')).join(''), secrets),
    stopReason: message.stop_reason,
    inputTokens: message.usage?.input_tokens ?? 0,
    outputTokens: message.usage?.output_tokens ?? 0,
  };
}

/** What the SDK threw, as a `CallFailure` or a `PagelakeError`. It is not kept as the cause, since it may hold a secret. */
export function failureOf(error: unknown, provider: Provider, { secrets }: Connection): CallFailure | PagelakeError {
  if (error instanceof CallFailure || error instanceof PagelakeError) return error;
  // By shape and name: a cloud's package may bring its own copy of the SDK's classes.
  const { name, message = '', status, headers, type, errorCode, apiMessage, error: body } = error as Partial<APIError>;
  if (headers) {
    // Databricks puts its code at the top of the body.
    const code = errorCode ?? (body as { error_code?: string } | undefined)?.error_code;
    const text = quote(apiMessage ?? message.replace(/^\d+ /, ''), secrets);
    return failureOfReply({ status, type, code, text, headers }, provider);
  }
  if (name === 'APIConnectionTimeoutError') {
    return new CallFailure('faulty', `the call to ${provider.host} timed out; see claude_timeout_seconds`);
  }
  let root = error;
  while (root instanceof Error && root.cause) root = root.cause;
  // The clouds' packages report credentials that cannot be found as a connection error, with no code.
  if (/^Failed to .* credentials/.test(message)) return credentialsRefused(quote(messageOf(root), secrets), provider);
  const reason = codeOf(root) === 'UND_ERR_ABORTED' ? messageOf(root) : (codeOf(root) ?? messageOf(root));
  return failureOfConnection(quote(reason, secrets), provider);
}
