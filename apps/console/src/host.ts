import type { Bus, DeadLetterNote } from '@pagelake/bus';
import type { Settings } from '@pagelake/config';
import type { Lake } from '@pagelake/lake';
import type { DocumentReader } from '@pagelake/pdf';
import type { Blobs, Store } from '@pagelake/storage';
import type { Logger } from '@pagelake/telemetry';

/** Each action writes its audit row and resolves, with a sentence for the user, once the work is queued. */
export interface ConsoleActions {
  /** Reads the failed pages again and keeps the others. */
  retry(fileIds: string[], actor: string): Promise<string>;
  reprocess(fileIds: string[], actor: string): Promise<string>;
  /** Resolves once the files are erased, and says what remains. */
  forget(fileIds: string[], actor: string): Promise<string>;
  retryDeadLetters(chosen: ((letter: DeadLetterNote) => boolean) | undefined, actor: string): Promise<string>;
}

/** What the console is built from. Its caller opens and closes all of it. */
export interface ConsoleHost {
  settings: Settings;
  lake: Lake;
  bus: Bus;
  blobs: Blobs;
  state: Store;
  reader: DocumentReader;
  log: Logger;
  actions: ConsoleActions;
}

export interface RunningConsole {
  url: string;
  close(): Promise<void>;
}
