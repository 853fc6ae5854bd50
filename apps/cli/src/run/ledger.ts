import type { FileStatus, FileStored, Message, Tally } from '@pagelake/events';
import type { KnownFile, Outcome } from '@pagelake/file-discovery';

export interface FileResult {
  path: string;
  generation: number;
  status: FileStatus;
  error: string | null;
  tally: Tally | null;
}

/** What a run has set going, and what has come of it. */
export class Ledger {
  /** Files that the run waits for. */
  readonly open = new Map<string, KnownFile>();
  readonly results = new Map<string, FileResult>();
  /** Failed and partial files among the inputs that were not tried again. */
  readonly flawed = new Map<string, KnownFile>();
  readonly waiting = new Set<string>();
  /** Files that a tombstone keeps out. */
  readonly forgotten = new Set<string>();
  unchanged = 0;
  /** Pages as they pass, for the progress bar. Known only where the stages run in this process. */
  readonly pages = { done: 0, known: 0, files: 0 };
  onResult?: (result: FileResult) => void;
  onChange?: () => void;

  readonly #claimsAll: boolean;
  /** Results of other runs, in case this one turns out to follow the file. */
  readonly #overheard = new Map<string, FileResult>();
  /** Open files whose result has not been handed to the sink yet. */
  readonly #upstream = new Set<string>();

  /** `claimsAll` counts every file that is stored meanwhile, as when the run finishes what an earlier one left. */
  constructor(claimsAll: boolean) {
    this.#claimsAll = claimsAll;
  }

  get onlySinkIsLeft(): boolean {
    return this.#upstream.size === 0;
  }

  readonly discovered = ({ action, file }: Outcome): void => {
    const id = file.file_id;
    const result = this.results.get(id) ?? this.#overheard.get(id);
    if (action === 'waiting') this.waiting.add(id);
    else if (action === 'forgotten') {
      this.forgotten.add(id);
      this.open.delete(id);
      this.#upstream.delete(id);
      this.onChange?.();
    } else if (action === 'left') {
      if (this.results.has(id)) return;
      if (file.status === 'failed' || file.status === 'partial') this.flawed.set(id, file);
      else this.unchanged++;
    } else if (result && result.generation >= file.generation) this.results.set(id, result);
    else {
      this.results.delete(id);
      this.open.set(id, file);
      this.#upstream.add(id);
    }
  };

  readonly stored = ({ event: { job, status, error, tally } }: { event: FileStored }): void =>
    this.settle(job.file_id, { path: job.path, generation: job.generation, status, error, tally });

  settle(id: string, result: FileResult): void {
    const expected = this.open.get(id) ?? this.results.get(id);
    if (expected && result.generation < expected.generation) return;
    if (!expected && !this.#claimsAll) {
      this.#overheard.set(id, result);
      return;
    }
    this.open.delete(id);
    this.#upstream.delete(id);
    this.flawed.delete(id);
    this.results.set(id, result);
    this.onResult?.(result);
    this.onChange?.();
  }

  readonly published = ({ topic, event }: Message): void => {
    // Pages that are kept from an earlier pass are no work, and are in no `files.profiled` event.
    if (topic === 'pages.extracted' && !(event.reused && event.job.options.keep_good_pages)) this.pages.done++;
    else if (topic === 'files.profiled') this.pages.known += event.pages.length;
    else if (topic === 'files.status' && event.profile) this.pages.files++;
    if (topic === 'documents.parsed' || (topic === 'files.status' && event.status !== 'processing')) {
      this.#upstream.delete(event.job.file_id);
      this.onChange?.();
    }
  };
}
