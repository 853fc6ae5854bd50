import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';

// How the mock of Claude puts an answer on the wire: as JSON, as server-sent events, or as Bedrock's event stream.

export const USAGE = { input_tokens: 2000, output_tokens: 500 };

export type Route = 'anthropic' | 'databricks' | 'gateway' | 'bedrock' | 'vertex';

/** What to answer. Anything left out is as in a good reply. */
export interface Answer {
  text?: string;
  stop_reason?: string;
  /** Opens the reply with a thinking block. */
  thinking?: boolean;
  usage?: typeof USAGE;
  status?: number;
  message?: string;
  error_code?: string;
  /** The error comes as an event, after the reply has begun with status 200. */
  midStream?: boolean;
  headers?: Record<string, string>;
  delayMs?: number;
  /** The wait between the events of a stream. */
  dripMs?: number;
  /** Ignores `stream`, as some gateways do. */
  whole?: boolean;
  /** The result of a request in a batch that was never run. */
  unrun?: 'expired' | 'canceled';
  /** Breaks the connection or falls silent, before or in the middle of the reply, or answers with a web page. */
  fault?: 'reset' | 'cut' | 'hang' | 'stall' | 'html';
}

const ERROR_TYPES: Record<number, string> = {
  400: 'invalid_request_error',
  401: 'authentication_error',
  402: 'billing_error',
  403: 'permission_error',
  404: 'not_found_error',
  413: 'request_too_large',
  429: 'rate_limit_error',
  504: 'timeout_error',
  529: 'overloaded_error',
};

export function messageOf(model: string, answer: Answer & { text: string }) {
  return {
    id: 'msg_mock',
    type: 'message',
    role: 'assistant',
    model,
    content: [
      ...(answer.thinking ? [{ type: 'thinking', thinking: 'A thought, not the page.', signature: 'mock' }] : []),
      ...(answer.text ? [{ type: 'text', text: answer.text }] : []),
    ],
    stop_reason: answer.stop_reason ?? 'end_turn',
    stop_sequence: null,
    usage: answer.usage ?? USAGE,
  };
}

export function errorOf(route: Route | undefined, { status = 500, message = 'Scripted error', error_code }: Answer) {
  const type = ERROR_TYPES[status] ?? 'api_error';
  if (route === 'databricks' || route === 'gateway') return { error_code: error_code ?? type.toUpperCase(), message };
  if (route === 'bedrock') return { message };
  return { type: 'error', error: { type, message, details: error_code && { error_code } } };
}

export async function stream(
  response: ServerResponse,
  route: Route,
  message: ReturnType<typeof messageOf>,
  answer: Answer,
) {
  const { content, stop_reason, usage } = message;
  const start = { ...message, content: [], stop_reason: null, usage: { ...usage, output_tokens: 1 } };
  const events: Record<string, unknown>[] = [{ type: 'message_start', message: start }, { type: 'ping' }];
  content.forEach((block, index) => {
    const { type } = block;
    const words = (block.text ?? block.thinking ?? '').match(/[^]{1,20}/g) ?? [];
    events.push(
      { type: 'content_block_start', index, content_block: { type, [type]: '' } },
      ...words.map((part) => ({ type: 'content_block_delta', index, delta: { type: `${type}_delta`, [type]: part } })),
      { type: 'content_block_stop', index },
    );
  });
  if (answer.status) events.push(errorOf('anthropic', answer));
  else if (!answer.fault) {
    const delta = { stop_reason, stop_sequence: null };
    events.push(
      { type: 'message_delta', delta, usage: { output_tokens: usage.output_tokens } },
      { type: 'message_stop' },
    );
  }
  const type = route === 'bedrock' ? 'application/vnd.amazon.eventstream' : 'text/event-stream';
  response.writeHead(200, { 'content-type': type, ...answer.headers });
  for (const event of events) {
    const json = JSON.stringify(event);
    await new Promise((sent) =>
      response.write(route === 'bedrock' ? frameOf(json) : `event: ${event.type}\ndata: ${json}\n\n`, sent),
    );
    if (answer.dripMs) await sleep(answer.dripMs);
  }
  if (answer.fault === 'cut') response.socket?.end();
  else if (answer.fault !== 'stall') response.end();
}

/** One message of AWS's binary event stream: lengths, a checksum, headers, the payload and another checksum. */
function frameOf(json: string): Buffer {
  const word = (value: number) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const headers = Buffer.concat(
    Object.entries({ ':event-type': 'chunk', ':content-type': 'application/json', ':message-type': 'event' }).map(
      ([name, value]) => Buffer.from([name.length, ...Buffer.from(name), 7, 0, value.length, ...Buffer.from(value)]),
    ),
  );
  const payload = Buffer.from(JSON.stringify({ bytes: Buffer.from(json).toString('base64') }));
  const lengths = Buffer.concat([word(16 + headers.length + payload.length), word(headers.length)]);
  const frame = Buffer.concat([lengths, word(crc32(lengths)), headers, payload]);
  return Buffer.concat([frame, word(crc32(frame))]);
}

export function fail(response: ServerResponse, route: Route | undefined, answer: Answer): void {
  send(response, answer.status ?? 500, errorOf(route, answer), answer.headers);
}

export function send(
  response: ServerResponse,
  status: number,
  body: object,
  headers: Record<string, string> = {},
): void {
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
}
