import { kindOf } from '@pagelake/errors';
import { fileFailed } from '@pagelake/events';
import type { Lake } from '@pagelake/lake';
import type { Stage, StageResources } from '@pagelake/stage';
import { metrics } from '@pagelake/telemetry';
import { BATCH_ITEMS, Batcher } from './batcher.ts';
import { writeBatch, type SinkItem } from './write.ts';

/** Rows are about this many times the size of their compressed form. */
const UNPACKING = 4;

/** Commits results and statuses to the tables in batches, and announces each file that has come to rest. */
export function createSink(resources: StageResources, lake: Lake): Stage<'delta-sink'> {
  const { commit_interval_seconds, topic_prefix, store_file_content } = resources.settings;
  const batcher = new Batcher(
    commit_interval_seconds * 1000,
    (items: SinkItem[]) => writeBatch(items, lake, resources),
    (error) => kindOf(error) !== 'outage' && kindOf(error) !== 'halt',
  );

  return {
    name: 'delta-sink',
    concurrency: 2 * BATCH_ITEMS,
    async handle(message, { partition, offset, draining }) {
      const { event } = message;
      const parts = 'body' in event ? (event.body?.tables ?? []) : [];
      const content = store_file_content && 'job' in event && event.status !== 'processing' ? event.job.size : 0;
      const bytes = parts.flatMap((part) => part.rows).reduce((sum, chunk) => sum + chunk.length * UNPACKING, content);
      // Adding the same listener again does nothing.
      draining.addEventListener('abort', batcher.flush, { once: true });
      const written = await batcher.add(
        { message, appId: `${topic_prefix}${message.topic}/${partition}`, offset },
        bytes,
      );
      if (!('job' in event) || !written.has(event)) return [];

      const { job, status, error } = event;
      metrics.filesStored.inc({ status });
      return [{ topic: 'files.stored', event: { job, status, error, tally: 'tally' in event ? event.tally : null } }];
    },
    giveUp: (message, failure) =>
      message.topic === 'documents.parsed' ? [fileFailed(message.event.job, failure)] : [],
    room: () => batcher.room(),
    hurry: () => batcher.hurry(),
  };
}
