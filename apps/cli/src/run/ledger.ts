import type { FileStored, Job, Message } from '@pagelake/events';
import { asKnown, type KnownFile, type Outcome } from '@pagelake/file-discovery';
import { DigestMap } from '@pagelake/storage';
import { Results, type FileResult } from './results.ts';

/** Of other runs' results, this many of the latest are kept. A file whose result was missed is found in the table. */
const OVERHEARD_KEPT = 20_000;

/** What a run has set going, and what has come of it. */
export class Ledger {
  /** Files that the run waits for. */
  readonly open = new Map<string, KnownFile>();
  readonly results = new Results();
  /** Failed and partial files among the inputs that were not tried again. */
  readonly flawed = new Map<string, Pick<FileResult, 'path' | 'status' | 'error'>>();
  readonly waiting = new DigestMap();
  /** Files that a tombstone keeps out. */
  readonly forgotten = new DigestMap();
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
    const overheard = this.results.get(id) ? undefined : this.#overheard.get(id);
    const result = this.results.get(id) ?? overheard;
    if (action === 'waiting') this.waiting.set(id);
    else if (action === 'forgotten') {
      this.forgotten.set(id);
      this.open.delete(id);
      this.#upstream.delete(id);
      this.onChange?.();
    } else if (action === 'left') {
      const { path, status, error } = file;
      if (status !== 'failed' && status !== 'partial') this.left(id);
      else if (!this.results.get(id)) this.flawed.set(id, { path, status, error });
    } else if (result && result.generation >= file.generation) {
      if (overheard) this.results.set(id, overheard);
      this.#awaitAttachments(id);
    } else {
      this.results.delete(id);
      this.open.set(id, file);
      this.#upstream.add(id);
    }
  };

  /** The file is sound and needs nothing. */
  readonly left = (id: string): void => {
    if (!this.results.get(id)) this.unchanged++;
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
      if (this.#overheard.size <= OVERHEARD_KEPT) return;
      for (const old of this.#overheard.keys().take(OVERHEARD_KEPT / 2)) {
        this.#overheard.delete(old);
        this.#parents.delete(old);
      }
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
