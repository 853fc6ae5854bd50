import type { IncomingMessage, ServerResponse } from 'node:http';
import * as z from 'zod';
import { errorOf, fail, messageOf, send, type Answer } from './claude-wire.ts';

// The Message Batches API of the mock of Claude.

export const BATCHES = '/v1/messages/batches';

const createBody = z.strictObject({
  requests: z
    .array(
      z.strictObject({
        custom_id: z.string().regex(/^[a-zA-Z0-9_-]{1,64}$/),
        params: z.looseObject({ model: z.string(), stream: z.undefined().optional() }),
      }),
    )
    .min(1)
    .max(100_000)
    .refine((requests) => new Set(requests.map(({ custom_id }) => custom_id)).size === requests.length),
});

interface Batch {
  id: string;
  createdAt: Date;
  ended: boolean;
  results: { custom_id: string; result: { type: string; [more: string]: unknown } }[];
}

export function mockBatches(
  url: string,
  answerTo: (params: unknown, headers: IncomingMessage['headers']) => Promise<Answer>,
  onPaid: () => void,
) {
  const batches = {
    all: [] as Batch[],
    /** While it is set, new batches stay in progress. */
    slow: false,
    /** Decides what the client hears of a new batch. With a `fault` the batch exists all the same, unless it is `lost`. */
    onCreate: undefined as ((size: number) => (Answer & { lost?: boolean }) | undefined) | undefined,
    /** The results stop after this many lines, and the connection stays open or breaks. */
    interruptResults: undefined as { after: number; fault: 'stall' | 'cut' } | undefined,
    resultReads: 0,
    endAll() {
      batches.slow = false;
      for (const batch of batches.all) batch.ended = true;
    },
    serve,
  };

  async function serve(request: IncomingMessage, raw: string, response: ServerResponse): Promise<void> {
    if (request.method === 'POST') return create(request, raw, response);
    const [, id, part] = new URL(request.url ?? '', url).pathname.slice(BATCHES.length).split('/');
    if (!id) return send(response, 200, { data: batches.all.toReversed().map(describe), has_more: false });
    const batch = batches.all.find((each) => each.id === id);
    if (!batch || (part && !batch.ended)) return fail(response, 'anthropic', { status: 404, message: 'Not found' });
    if (!part) return send(response, 200, describe(batch));

    batches.resultReads++;
    // The API gives them in any order.
    const lines = batch.results.toReversed().map((line) => `${JSON.stringify(line)}\n`);
    const { after, fault } = batches.interruptResults ?? {};
    response.writeHead(200, { 'content-type': 'application/x-jsonl' }).write(lines.slice(0, after).join(''));
    if (fault === 'cut') response.socket?.end();
    else if (!fault) response.end();
  }

  async function create({ headers }: IncomingMessage, raw: string, response: ServerResponse): Promise<void> {
    const { requests } = createBody.parse(JSON.parse(raw));
    const answer = batches.onCreate?.(requests.length) ?? {};
    if (answer.status) return fail(response, 'anthropic', answer);
    if (answer.lost) return void response.destroy();
    const results: Batch['results'] = [];
    for (const { custom_id, params } of requests)
      results.push({ custom_id, result: resultOf(params.model, await answerTo(params, headers)) });
    const batch = {
      id: `msgbatch_mock_${batches.all.length + 1}`,
      createdAt: new Date(),
      ended: !batches.slow,
      results,
    };
    batches.all.push(batch);
    if (answer.fault === 'reset') response.destroy();
    else if (!answer.fault) send(response, 200, describe({ ...batch, ended: false }));
  }

  function resultOf(model: string, answer: Answer): Batch['results'][number]['result'] {
    if (answer.unrun) return { type: answer.unrun };
    if (answer.status) return { type: 'errored', error: errorOf('anthropic', answer) };
    onPaid();
    return { type: 'succeeded', message: messageOf(model, { text: '', ...answer }) };
  }

  function describe({ id, createdAt, ended, results }: Batch): object {
    const counts: Record<string, number> = { processing: 0, succeeded: 0, errored: 0, canceled: 0, expired: 0 };
    for (const { result } of results) counts[ended ? result.type : 'processing']!++;
    return {
      id,
      type: 'message_batch',
      processing_status: ended ? 'ended' : 'in_progress',
      request_counts: counts,
      created_at: createdAt.toISOString(),
      archived_at: null,
      results_url: ended ? `${url}${BATCHES}/${id}/results` : null,
    };
  }

  return batches;
}
