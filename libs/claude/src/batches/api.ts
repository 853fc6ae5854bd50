import type { Anthropic } from '@anthropic-ai/sdk';
import { PagelakeError } from '@pagelake/errors';
import { CallFailure, failureOfReply, quote } from '../failure.ts';
import type { Connection, Provider } from '../providers/provider.ts';
import { CONTENT_FILTER, type Reply } from '../request.ts';
import { failureOf, replyOf } from '../wire.ts';
import { customIdOf, requestOf, type BatchRecord } from './records.ts';

type Sdk = NonNullable<Connection['batches']>;

/** How far this machine's clock may be from the API's. */
const CLOCK_SKEW_MS = 15 * 60_000;

/** The Message Batches API. Each method throws a `CallFailure` or a `PagelakeError`. */
export class BatchApi {
  readonly #provider: Provider;
  /** Pairs of a record and a batch that turned out not to be its own. */
  readonly #strangers = new Set<string>();

  constructor(provider: Provider) {
    this.#provider = provider;
  }

  create(record: BatchRecord, params: Anthropic.MessageCreateParamsNonStreaming[]): Promise<string> {
    const requests = params.map((each, index) => ({ custom_id: customIdOf(record, index), params: each }));
    return this.#use(async (sdk) => {
      const { id } = await sdk.create({ requests });
      if (!id) throw new CallFailure('faulty', `${this.#provider.host} answered with no batch`);
      return id;
    });
  }

  hasEnded(batchId: string): Promise<boolean> {
    return this.#use(async (sdk) => (await sdk.retrieve(batchId)).processing_status === 'ended');
  }

  async *results(batchId: string): AsyncIterable<{ customId: string; outcome: Reply | Error }> {
    const connection = await this.#provider.connect();
    try {
      for await (const { custom_id, result } of await connection.batches!.results(batchId)) {
        yield { customId: custom_id, outcome: this.#outcomeOf(result, connection, batchId) };
      }
    } catch (error) {
      throw failureOf(error, this.#provider, connection);
    }
  }

  /**
   * Looks for the batch of a record that was never confirmed. The API shows a batch's requests only when it has ended,
   * so while one of the same size and time is in progress the answer is `undecided`.
   */
  async find(record: BatchRecord, known: Set<string | null>): Promise<{ id: string } | 'undecided' | 'none'> {
    let undecided = false;
    for (const { id, processing_status } of await this.#lookalikesOf(record)) {
      if (known.has(id) || this.#strangers.has(record.id + id)) continue;
      if (processing_status !== 'ended') undecided = true;
      else if (await this.#belongsTo(record, id)) return { id };
      else this.#strangers.add(record.id + id);
    }
    return undecided ? 'undecided' : 'none';
  }

  #lookalikesOf({ submittedAt, uploadEndsAt, requests }: BatchRecord): Promise<Anthropic.Messages.MessageBatch[]> {
    return this.#use(async (sdk) => {
      const found = [];
      // Newest first.
      for await (const batch of sdk.list({ limit: 100 })) {
        const createdAt = Date.parse(batch.created_at);
        if (createdAt < submittedAt - CLOCK_SKEW_MS) break;
        const size = Object.values(batch.request_counts).reduce((sum: number, count: number) => sum + count, 0);
        if (size === requests.length && createdAt <= uploadEndsAt + CLOCK_SKEW_MS && !batch.archived_at)
          found.push(batch);
      }
      return found;
    });
  }

  async #belongsTo(record: BatchRecord, batchId: string): Promise<boolean> {
    for await (const { customId } of this.results(batchId)) return requestOf(record, customId) !== undefined;
    return false;
  }

  #outcomeOf(result: Anthropic.Messages.MessageBatchResult, connection: Connection, batchId: string): Reply | Error {
    if (result.type === 'succeeded') return replyOf(result.message, connection);
    if (result.type === 'canceled') {
      const message = `The batch ${batchId} was cancelled. Run again to send the pages that it had not read.`;
      return new PagelakeError('halt', 'claude_batch_cancelled', message);
    }
    if (result.type !== 'errored') return new CallFailure('unavailable', `the request expired in the batch ${batchId}`);
    const { type, message, details } = result.error.error as {
      type: string;
      message: string;
      details?: { error_code?: string };
    };
    const failure = failureOfReply(
      { type, code: details?.error_code, text: quote(message, connection.secrets) },
      this.#provider,
    );
    const isFiltered = failure instanceof CallFailure && failure.kind === 'filtered';
    return isFiltered ? { text: '', stopReason: CONTENT_FILTER, inputTokens: 0, outputTokens: 0 } : unhurried(failure);
  }

  async #use<T>(work: (sdk: Sdk) => Promise<T>): Promise<T> {
    const connection = await this.#provider.connect();
    try {
      return await work(connection.batches!);
    } catch (error) {
      throw unhurried(failureOf(error, this.#provider, connection));
    }
  }
}

/** A 429 is waited out by the pace of single calls, which batches do not have. So they back off as from an overload. */
function unhurried(failure: Error): Error {
  if (!(failure instanceof CallFailure) || failure.kind !== 'rate_limited') return failure;
  return new CallFailure('unavailable', failure.message, failure.retryAfterMs);
}
