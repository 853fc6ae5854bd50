import type { Settings } from '@pagelake/config';
import type { Store } from '@pagelake/storage';
import type { Logger } from '@pagelake/telemetry';
import type { Budget } from '../limits/budget.ts';
import type { Provider } from '../providers/provider.ts';
import type { PaidReply, Request } from '../request.ts';
import type { BatchApi } from './api.ts';
import type { OpenBatches } from './open-batches.ts';

/** One request for a batch. */
export interface BatchItem<T> {
  /** Equal keys ask the same, and are sent once. */
  key: string;
  /** Plain JSON that is stored with the batch, and given to `Keep` in whichever process reads the reply. */
  ticket: T;
  /** Called when the batch is put together, so that waiting items take little memory. */
  build(): Promise<Request>;
  /** Whether the reply has been stored since the asker looked, as by another worker. */
  isAnswered(): Promise<boolean>;
}

/** Stores a reply durably. False means that it was there already, so that it is not counted again. */
export type Keep<T> = (ticket: T, reply: PaidReply) => Promise<boolean>;

/** What submitting and collecting both work with. */
export interface Parts<T> {
  settings: Settings;
  provider: Provider;
  state: Store;
  budget: Budget | undefined;
  api: BatchApi;
  open: OpenBatches<T>;
  /** Fires when the process closes. */
  closing: AbortSignal;
  log: Logger;
}
