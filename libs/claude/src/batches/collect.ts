import { codeOf, PagelakeError } from '@pagelake/errors';
import { CallFailure } from '../failure.ts';
import { costOf, countSpend } from '../prices.ts';
import type { Open } from './open-batches.ts';
import type { Keep, Parts } from './parts.ts';
import { pathOf, requestOf } from './records.ts';

/** The API keeps a batch's results for this long. */
const RESULTS_KEPT_MS = 29 * 24 * 3600_000;

/** Looks at one open batch. If it has ended, its replies are stored and its waiters are told. It may be repeated. */
export async function collect<T>(batch: Open<T>, keep: Keep<T>, parts: Parts<T>): Promise<void> {
  const { record } = batch;
  const { open, api, state } = parts;
  if (Date.now() - record.submittedAt > RESULTS_KEPT_MS) {
    parts.log.warn(
      `The results of the batch ${record.batchId} are more than 29 days old and have expired. Its pages are sent again.`,
    );
    return open.close(batch, record.mostCost);
  }
  const batchId = record.batchId ?? (await confirm(batch, parts));
  try {
    if (batchId && (await api.hasEnded(batchId))) await storeReplies(batch, batchId, keep, parts);
  } catch (error) {
    if (codeOf(error) !== 'claude_model_unknown') throw error;
    const next = `Use a key of the workspace that submitted it. To pay for its pages again, delete ${state.uri(pathOf(record.id))}.`;
    throw new PagelakeError('halt', 'claude_batch_missing', `Claude does not know the batch ${batchId}. ${next}`);
  }
}

/** For a batch whose upload ended in a crash or without an answer. It is sent again only if it surely does not exist. */
async function confirm<T>(batch: Open<T>, { open, api, settings }: Parts<T>): Promise<string | null> {
  const isOverdue = Date.now() > batch.record.uploadEndsAt + settings.claude_batch_poll_seconds * 1000;
  const found = await api.find(batch.record, new Set(open.all.map(({ record }) => record.batchId)));
  if (typeof found === 'object') {
    batch.record.batchId = found.id;
    await open.save(batch.record);
  } else if (found === 'none' && isOverdue) {
    await open.close(batch, 0, () => new CallFailure('unavailable', 'a batch did not arrive'));
  }
  return batch.record.batchId;
}

async function storeReplies<T>(batch: Open<T>, batchId: string, keep: Keep<T>, parts: Parts<T>): Promise<void> {
  const { price, requests } = batch.record;
  const outcomes = new Map<string, Error | undefined>();
  let cost = 0;
  for await (const { customId, outcome } of parts.api.results(batchId)) {
    if (parts.closing.aborted) return;
    const request = requestOf(batch.record, customId);
    if (!request) continue;
    outcomes.set(request.key, outcome instanceof Error ? outcome : undefined);
    if (outcome instanceof Error) continue;
    const costUsd = price && costOf(outcome, price);
    cost += costUsd ?? 0;
    if (await keep(request.ticket, { ...outcome, costUsd })) countSpend(outcome, price);
  }
  if (outcomes.size < requests.length) throw new CallFailure('faulty', `the results of ${batchId} ended early`);
  await parts.open.close(batch, cost, (key) => outcomes.get(key));
  parts.log.info({ batch: batchId, requests: requests.length }, 'Stored the replies of a batch');
}
