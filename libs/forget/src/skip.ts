import type { Message } from '@pagelake/events';
import type { Lake } from '@pagelake/lake';
import type { Stage } from '@pagelake/stage';
import { removeRows } from './rows.ts';
import type { Tombstones } from './tombstones.ts';

/** Makes a stage drop the events of removed files, and what it made of one that was removed while it worked. */
export function skippingRemoved(stage: Stage, tombstones: Tombstones, lake: Lake): Stage {
  const writesRows = stage.name === 'delta-sink';

  async function live(messages: readonly Message[]): Promise<Message[]> {
    const over = await Promise.all(messages.map(({ event }) => 'job' in event && tombstones.over(event.job)));
    return messages.filter((_, index) => !over[index]);
  }

  return {
    ...stage,
    async handle(message, context) {
      if (!('job' in message.event)) return stage.handle(message, context);
      const { job } = message.event;
      if (await tombstones.over(job)) return [];
      const publish = async (messages: readonly Message[]): Promise<void> => context.publish(await live(messages));
      const outputs = await stage.handle(message, { ...context, publish }).catch(async (error: unknown) => {
        // Its blobs may have gone from under it.
        if (await tombstones.over(job, { fresh: true })) return [];
        throw error;
      });
      // `forget` writes the tombstone before it removes rows, and the sink looks after it has written them. So
      // whichever of the two comes second takes the rows away, even in a table that did not exist before.
      const tombstone = await tombstones.over(job, { fresh: writesRows });
      if (!tombstone) return outputs;
      if (writesRows) await removeRows(lake, [{ file_id: job.file_id, generation: tombstone.generation }]);
      return [];
    },
  };
}
