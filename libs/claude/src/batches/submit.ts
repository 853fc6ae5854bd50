import { randomBytes } from 'node:crypto';
import type { Anthropic } from '@anthropic-ai/sdk';
import { codeOf, kindOf, messageOf, PagelakeError } from '@pagelake/errors';
import { CallFailure, everythingRefused } from '../failure.ts';
import { costOf, priceOf } from '../prices.ts';
import { expectedTokens } from '../request.ts';
import { paramsOf } from '../wire.ts';
import type { Open, Waiter } from './open-batches.ts';
import type { BatchItem, Parts } from './parts.ts';
import type { BatchRecord } from './records.ts';

/** The API takes 256 MB, but a batch is held in memory several times over while it is sent. */
const MAX_BYTES = 32 << 20;
const MAX_REQUESTS = 100_000;

export type Queued<T> = Waiter & BatchItem<T>;

interface Draft<T> {
  items: Queued<T>[];
  params: Anthropic.MessageCreateParamsNonStreaming[];
  mostCost: number;
}

/**
 * Sends the first of the queued items as one batch, and moves them to that batch's waiters. Items that an open batch has
 * already wait for that one. It resolves to false if nothing could be sent for now.
 */
export async function submit<T>(queue: Set<Queued<T>>, parts: Parts<T>): Promise<boolean> {
  const { open, budget, api, settings, provider, log } = parts;
  await open.refresh();
  await joinOpenBatches(queue, parts);
  const { items, params, mostCost } = await draftFrom(queue, parts);
  if (items.length === 0) return queue.size === 0;

  // The record is written first, so that no batch can exist without one.
  const now = Date.now();
  const record: BatchRecord<T> = {
    id: randomBytes(12).toString('hex'),
    batchId: null,
    submittedAt: now,
    uploadEndsAt: now + settings.claude_timeout_seconds * 1000,
    model: provider.model,
    price: priceOf(settings, { batch: true }),
    mostCost,
    requests: items.map(({ key, ticket }) => ({ key, ticket })),
  };
  const own = await open.save(record);
  own.isUploading = true;
  let isSent = false;
  try {
    const fits = (await budget?.hold(record.id, mostCost)) ?? true;
    if (!fits || !(await isOnlyClaim(items, own, parts)) || !items.every((item) => queue.has(item))) return false;
    await joinOpenBatches(queue, parts);
    try {
      record.batchId = await api.create(record, params);
    } catch (error) {
      // After a time-out, a broken connection or a gateway's error the batch may exist. The collector finds out.
      isSent = error instanceof CallFailure && (error.kind === 'faulty' || error.isFromGateway === true);
      if (isSent)
        log.warn(
          `A batch was not confirmed (${messageOf(error)}). pagelake checks whether it exists before sending it again.`,
        );
      else await open.close(own, 0, () => refusalOf(error));
      return true;
    }
    isSent = true;
    await open.save(record);
    log.info({ batch: record.batchId, requests: items.length }, 'Submitted a batch to Claude');
    return true;
  } finally {
    own.isUploading = false;
    if (!isSent && open.all.includes(own)) await open.close(own, 0);
  }
}

async function joinOpenBatches<T>(queue: Set<Queued<T>>, { open }: Parts<T>): Promise<void> {
  for (const item of queue) {
    const [batch] = open.holding(item.key);
    if (!batch) continue;
    queue.delete(item);
    await open.join(batch, item);
  }
}

/** Of two workers that claim the same key at once, at least one sees the other's record here, and steps back. */
async function isOnlyClaim<T>(items: Queued<T>[], own: Open<T>, { open }: Parts<T>): Promise<boolean> {
  await open.refresh();
  if (items.some(({ key }) => open.holding(key).some((batch) => batch !== own))) return false;
  const answered = await Promise.all(items.map((item) => item.isAnswered()));
  for (const item of items.filter((_, index) => answered[index])) item.done();
  return !answered.includes(true);
}

async function draftFrom<T>(queue: Set<Queued<T>>, { budget, settings, provider }: Parts<T>): Promise<Draft<T>> {
  const price = priceOf(settings, { batch: true });
  const { left = Infinity, mayGrow = false } = (await budget?.room()) ?? {};
  const draft: Draft<T> = { items: [], params: [], mostCost: 0 };
  const keys = new Set<string>();
  let bytes = 0;
  for (const item of queue) {
    if (keys.has(item.key)) continue;
    const request = await item.build().catch((error: unknown) => item.done(error));
    if (!request) continue;
    const expected = expectedTokens(request);
    let most = price ? costOf({ ...expected, outputTokens: request.maxTokens }, price) : 0;
    const isLast = draft.mostCost + most > left;
    if (isLast && budget && price) {
      if (keys.size > 0 || mayGrow) break;
      // As with single calls, the end of the budget is spent one request at a time.
      if (costOf(expected, price) > left) throw await budget.reached();
      most = costOf(expected, price);
    }
    const params = paramsOf(request, provider, settings);
    keys.add(item.key);
    draft.items.push(item);
    draft.params.push(params);
    draft.mostCost += most;
    bytes += JSON.stringify(params).length;
    if (isLast || bytes >= MAX_BYTES || keys.size >= MAX_REQUESTS) break;
  }
  return draft;
}

/** The API checks each request only later, so a refusal of the whole batch is never the fault of one. */
function refusalOf(error: unknown): unknown {
  if (codeOf(error) === 'claude_model_unknown') {
    const message = 'The address of Claude has no Message Batches API. Run without --claude-batch.';
    return new PagelakeError('halt', 'claude_batch_unsupported', message, { cause: error });
  }
  const isRefusal = kindOf(error) === 'input' || (error instanceof CallFailure && error.kind !== 'unavailable');
  return isRefusal ? everythingRefused(messageOf(error)) : error;
}
