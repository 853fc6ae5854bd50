import type { Anthropic } from '@anthropic-ai/sdk';
import { codeOf } from '@pagelake/errors';
import { metrics } from '@pagelake/telemetry';
import { CallFailure, redact } from './failure.ts';
import type { Provider } from './providers/provider.ts';
import { CHARACTERS_PER_TOKEN, CONTENT_FILTER, type Reply, type Tokens } from './request.ts';
import { failureOf, replyOf } from './wire.ts';

type Params = Anthropic.MessageCreateParamsNonStreaming;

/** One call, with no retry but for a token that has lapsed. It throws a `CallFailure` or a `PagelakeError`. */
export async function call(params: Params, provider: Provider, signal: AbortSignal): Promise<Reply> {
  try {
    return await send(params, provider, signal);
  } catch (error) {
    if (!provider.forgetToken || codeOf(error) !== 'claude_credentials_refused') throw error;
    provider.forgetToken();
    return send(params, provider, signal);
  }
}

/** The reply is streamed, so that only silence times out and a long reply is never paid for and then dropped. */
async function send(params: Params, provider: Provider, signal: AbortSignal): Promise<Reply> {
  const connection = await provider.connect();
  const reply: Reply = { text: '', stopReason: null, inputTokens: 0, outputTokens: 0 };
  try {
    const { data: events, response } = await connection.messages
      .create({ ...params, stream: true }, { signal })
      .withResponse();
    reportHeadroom(response.headers);
    // A gateway may answer in one piece, whatever was asked.
    if (response.headers.get('content-type')?.includes('json'))
      return replyOf((await response.json()) as Anthropic.Message, connection);
    for await (const event of events) apply(event, reply);
    if (reply.stopReason === null) throw new CallFailure('faulty', `${provider.host} sent no whole message`);
  } catch (error) {
    signal.throwIfAborted();
    reportHeadroom((error as { headers?: Headers }).headers);
    const failure = failureOf(error, provider, connection);
    if (!(failure instanceof CallFailure)) throw failure;
    if (failure.kind === 'filtered') return { text: '', stopReason: CONTENT_FILTER, ...usedBy(reply) };
    // With its stop reason a reply is whole, even if the connection then breaks.
    if (reply.stopReason === null) throw Object.assign(failure, reply.inputTokens > 0 && { used: usedBy(reply) });
  }
  return { ...reply, text: redact(reply.text, connection.secrets) };
}

function apply(event: Anthropic.RawMessageStreamEvent, reply: Reply): void {
  if (event.type === 'message_start') reply.inputTokens = event.message.usage?.input_tokens ?? 0;
  else if (event.type === 'content_block_delta' && event.delta.type === 'text_delta') reply.text += event.delta.text;
  else if (event.type === 'message_delta') {
    reply.stopReason = event.delta.stop_reason;
    reply.inputTokens = event.usage?.input_tokens || reply.inputTokens;
    reply.outputTokens = event.usage?.output_tokens ?? 0;
  }
}

/** A stream states its output tokens only at the end. */
function usedBy({ inputTokens, text }: Reply): Tokens {
  return { inputTokens, outputTokens: Math.ceil(text.length / CHARACTERS_PER_TOKEN) };
}

function reportHeadroom(headers: Headers | undefined): void {
  for (const limit of ['requests', 'input-tokens', 'output-tokens']) {
    const [left, whole] = ['remaining', 'limit'].map((part) => headers?.get(`anthropic-ratelimit-${limit}-${part}`));
    if (left && Number(whole) > 0)
      metrics.rateLimitHeadroom.set({ limit: limit.replace('-', '_') }, +left / Number(whole));
  }
}
