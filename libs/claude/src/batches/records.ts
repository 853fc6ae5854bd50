import type { Store } from '@pagelake/storage';
import type { Price } from '../prices.ts';

const FOLDER = 'v1/claude/batches/';

/** A batch, from just before it is submitted until its replies are stored. It holds nothing of a document's content. */
export interface BatchRecord<T = unknown> {
  id: string;
  /** The API's id. Null until the API has confirmed the batch, which it may have taken all the same. */
  batchId: string | null;
  submittedAt: number;
  /** When the upload has timed out at the latest. */
  uploadEndsAt: number;
  model: string;
  price: Price | null;
  mostCost: number;
  /** `key` names what is asked, and `ticket` tells the asker where the reply goes. */
  requests: { key: string; ticket: T }[];
}

/** A request's `custom_id`. It has the record's id in it, by which a batch that was never confirmed can be known. */
export const customIdOf = ({ id }: BatchRecord, index: number): string => `${id}_${index}`;

export function requestOf<T>(record: BatchRecord<T>, customId: string): BatchRecord<T>['requests'][number] | undefined {
  const [id, index] = customId.split('_');
  return id === record.id ? record.requests[Number(index)] : undefined;
}

export const pathOf = (id: string): string => `${FOLDER}${id}.json`;

export async function recordIds(state: Store): Promise<string[]> {
  return (await Array.fromAsync(state.list(FOLDER))).map(({ key }) => key.slice(FOLDER.length).replace(/\.json$/, ''));
}

export async function readRecord<T>(state: Store, id: string): Promise<BatchRecord<T> | null> {
  const bytes = await state.get(pathOf(id));
  return bytes && (JSON.parse(bytes.toString()) as BatchRecord<T>);
}

export function writeRecord(state: Store, record: BatchRecord): Promise<void> {
  return state.put(pathOf(record.id), Buffer.from(JSON.stringify(record)));
}

export interface OpenBatch {
  /** Null while the API has not confirmed it. */
  id: string | null;
  model: string;
  requests: number;
  submitted_at: string;
}

/** The batches whose replies have not been stored yet, oldest first. It needs no credentials. */
export async function openBatches(state: Store): Promise<OpenBatch[]> {
  const open: OpenBatch[] = [];
  for (const id of await recordIds(state)) {
    const record = await readRecord(state, id);
    if (!record) continue;
    const { batchId, model, requests, submittedAt } = record;
    open.push({ id: batchId, model, requests: requests.length, submitted_at: new Date(submittedAt).toISOString() });
  }
  return open.sort((a, b) => a.submitted_at.localeCompare(b.submitted_at));
}
