import { kindOf } from '@pagelake/errors';
import { TOPICS } from '@pagelake/events';
import type { Blobs } from '@pagelake/storage';
import type { Bus } from './bus.ts';
import type { Codec } from './codec.ts';
import type { Position, StoredRecord, Transport } from './transport.ts';

export type ChosenPass = Parameters<Bus['erase']>[0];

/** Erases the events of the chosen passes, with their dead letters and the bodies that they keep in the blob store. */
export async function eraseEvents(
  chosen: ChosenPass,
  { transport, codec, blobs }: { transport: Transport; codec: Codec; blobs: Blobs },
): Promise<number> {
  if (!transport.erase) return 0;
  const doomed: Position[] = [];
  for await (const record of transport.read(await transport.ranges(TOPICS))) {
    const { pass, bodyKey } = await subjectOf(record, codec);
    if (!pass || !chosen(pass)) continue;
    if (bodyKey) await blobs.store.delete(bodyKey);
    doomed.push({ topic: record.topic, partition: record.partition, offset: record.offset });
  }
  await transport.erase(doomed);
  return doomed.length;
}

async function subjectOf(
  { topic, key, value, timestamp }: Pick<StoredRecord, 'topic' | 'key' | 'value' | 'timestamp'>,
  codec: Codec,
): Promise<{ pass?: Parameters<ChosenPass>[0]; bodyKey?: string | null }> {
  try {
    const event = await codec.decodeEnvelope(topic, value);
    if ('job' in event) return { pass: event.job, bodyKey: 'body_key' in event ? event.body_key : null };
    const origin = 'value' in event && TOPICS.find((known) => known === event.topic);
    return origin ? await subjectOf({ ...event, topic: origin, timestamp }, codec) : {};
  } catch (error) {
    if (kindOf(error) !== 'input') throw error;
    // A damaged event may still hold text. Most keys begin with the file's id.
    return key ? { pass: { file_id: key.split(':')[0]!, generation: timestamp } } : {};
  }
}
