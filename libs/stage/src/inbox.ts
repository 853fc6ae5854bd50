// How a watcher tells other processes, through the state store, how many files it has found and not yet submitted.
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@pagelake/errors';
import { sha256, type Store } from '@pagelake/storage';
import { metrics } from '@pagelake/telemetry';
import type { StageResources } from './stage.ts';

const FOLDER = 'v1/inbox/';
const LOOK_EVERY_MS = 1000;
const RENEW_MS = 20_000;
/** A watcher that has missed three renewals has been killed. */
const GONE_AFTER_MS = 3 * RENEW_MS;

/**
 * Keeps the notice and the metric up to date until it is disposed of. `waiting` gives undefined while the count is not
 * known. Watchers of the same inputs share one notice, as they count the same files.
 */
export function announceInbox(
  inputs: readonly string[],
  waiting: () => number | undefined,
  { state, log }: Pick<StageResources, 'state' | 'log'>,
): AsyncDisposable {
  const key = `${FOLDER}${sha256(JSON.stringify(inputs.toSorted()))}.json`;
  // The notice only informs, so no failure here may stop the watcher.
  const ignore = (error: unknown): void => log.debug(`The inbox's notice was not updated: ${messageOf(error)}`);
  let last = { files: -1, at: 0 };
  let writing: Promise<unknown> | undefined;
  const timer = setInterval(() => {
    const [files, at] = [waiting(), Date.now()];
    if (files === undefined) return;
    metrics.inbox.set(files);
    if (writing || (files === last.files && at - last.at < RENEW_MS)) return;
    writing = state
      .put(key, Buffer.from(JSON.stringify({ files })))
      .then(() => (last = { files, at }), ignore)
      .finally(() => (writing = undefined));
  }, LOOK_EVERY_MS).unref();
  return {
    async [Symbol.asyncDispose]() {
      clearInterval(timer);
      metrics.inbox.remove();
      // A store that is away must not hold up the stop. The notice then lapses.
      const withdrawn = Promise.resolve(writing).then(() => state.delete(key));
      await Promise.race([withdrawn.catch(ignore), sleep(LOOK_EVERY_MS, undefined, { ref: false })]);
    },
  };
}

/** The files that wait in the inputs of all running watchers. Null when none is running. */
export async function filesInInbox(state: Store): Promise<number | null> {
  let total: number | null = null;
  for await (const { key, modifiedAt } of state.list(FOLDER)) {
    const notice = modifiedAt > Date.now() - GONE_AFTER_MS && (await state.get(key));
    if (notice) total = (total ?? 0) + (JSON.parse(String(notice)) as { files: number }).files;
  }
  return total;
}
