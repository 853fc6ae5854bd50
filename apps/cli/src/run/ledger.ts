import type { FileStatus, FileStored, Job, Message, Tally } from '@pagelake/events';
import { asKnown, type KnownFile, type Outcome } from '@pagelake/file-discovery';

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
  /** Stored files whose attachments the run does not wait for yet. */
  readonly #parents = new Map<string, Job>();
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
    } else if (result && result.generation >= file.generation) {
      this.results.set(id, result);
      this.#awaitAttachments(id);
    } else {
      this.results.delete(id);
      this.open.set(id, file);
      this.#upstream.add(id);
    }
  };

  readonly stored = ({ event: { job, status, error, tally } }: { event: FileStored }): void => {
    const result = { path: job.path, generation: job.generation, status, error, tally };
    if (job.attachment_ids.length > 0) this.#parents.set(job.file_id, job);
    if (this.#claimsAll || this.open.has(job.file_id)) this.#awaitAttachments(job.file_id);
    this.settle(job.file_id, result);
  };

  /** The run waits for a file's attachments too. Until their own results come, only their ids are known here. */
  #awaitAttachments(fileId: string): void {
    const parent = this.#parents.get(fileId);
    this.#parents.delete(fileId);
    if (!parent) return;
    for (const file_id of parent.attachment_ids) {
      const file = asKnown({ ...parent, file_id, parent_file_id: fileId, attachment_ids: [] }, 'processing');
      if (!this.open.has(file_id)) this.discovered({ action: 'followed', file });
    }
  }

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
    if (topic === 'files.discovered' && event.job.parent_file_id) {
      this.discovered({ action: 'followed', file: asKnown(event.job, 'processing') });
    }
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
