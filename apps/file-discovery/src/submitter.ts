import type { Settings } from '@pagelake/config';
import { codeOf, kindOf, PagelakeError } from '@pagelake/errors';
import { amendedAt, failureOf, fileUnreadable, statusChange } from '@pagelake/events';
import type { FileStatus, Job, Message } from '@pagelake/events';
import type { Tombstone, Tombstones } from '@pagelake/forget';
import type { FoundFile } from '@pagelake/sources';
import { sha256, type Blobs } from '@pagelake/storage';
import { metrics, type Logger } from '@pagelake/telemetry';
import pLimit from 'p-limit';
import { decide, looksUnchanged, type Decision } from './decide.ts';
import type { KnownFile } from './memory.ts';
import { standIn, staysOut } from './removed.ts';

/** A file is in memory while it is copied, so those above this size go one at a time. */
const LARGE_FILE_BYTES = 32 * 2 ** 20;

export interface SubmitterOptions {
  settings: Settings;
  blobs: Blobs;
  tombstones?: Tombstones;
  log: Logger;
  runId: string;
  /** The most files to submit. The rest are left `pending`. */
  limit?: number;
  /** The stages run elsewhere, so what they should know of this run has to travel with each file. */
  remote: boolean;
  publish(messages: readonly Message[]): Promise<void>;
  /** Repeats work through an outage. Without it, an outage is thrown. */
  patiently?<T>(work: () => Promise<T>): Promise<T>;
  /** Told before anything is published about the file, so that no news of it can come first. */
  onOutcome?(outcome: Outcome): void;
}

export interface Outcome {
  /** `waiting` is over the run's limit, and `forgotten` is kept out by its tombstone. */
  action: 'submitted' | 'followed' | 'left' | 'waiting' | 'forgotten';
  file: KnownFile;
}

interface Content {
  bytes?: Buffer;
  hash: string | null;
  error?: unknown;
}

/** Decides what a found file needs, stores its bytes and starts it on its way. */
export class Submitter {
  readonly #options: SubmitterOptions;
  readonly #largeFiles = pLimit(1);
  #submitted = 0;

  constructor(options: SubmitterOptions) {
    this.#options = options;
  }

  /** Returns what is known of the file afterwards. `ruling` overrules the decision for unchanged content. */
  offer(file: FoundFile, known: KnownFile | undefined, ruling?: Decision): Promise<KnownFile | undefined> {
    const offer = (): Promise<KnownFile | undefined> => this.#offerUnlessRemoved(file, known, ruling);
    return file.size > LARGE_FILE_BYTES ? this.#largeFiles(offer) : offer();
  }

  async #offerUnlessRemoved(file: FoundFile, known?: KnownFile, ruling?: Decision): Promise<KnownFile | undefined> {
    const { settings, tombstones } = this.#options;
    const tombstone = await this.#tombstoneOver(file, known, ruling);
    if (!tombstone || !tombstones) return this.#offer(file, known, ruling);
    // A ruling is about a pass from before the removal.
    if (ruling || (await staysOut(file, tombstone, settings, async () => (await this.#read(file)).hash))) {
      return this.#report('forgotten', standIn(file, tombstone));
    }
    await this.#patiently(() => tombstones.markSwept(tombstone.file_id));
    // It starts afresh, in a pass above the tombstone.
    return this.#offer(file, { ...standIn(file, tombstone), sha256: null, size: -1, etag: null });
  }

  async #tombstoneOver(file: FoundFile, known?: KnownFile, ruling?: Decision): Promise<Tombstone | undefined> {
    const { settings, tombstones } = this.#options;
    // Most files of a scan need nothing, and so no look at the store.
    if (known && looksUnchanged(file, known) && (ruling ?? decide(known, settings)) === 'leave') return undefined;
    const pass = { file_id: sha256(file.path), generation: known?.generation ?? 0 };
    return tombstones && this.#patiently(() => tombstones.over(pass, { fresh: true }));
  }

  async #offer(file: FoundFile, known: KnownFile | undefined, ruling?: Decision): Promise<KnownFile | undefined> {
    const { settings, limit = Infinity } = this.#options;
    // Taken before the read. If this process is frozen in between, its old content must not outrank a later pass.
    const startedAt = Date.now();
    const touched = known !== undefined && !looksUnchanged(file, known);
    const content = touched ? await this.#read(file) : undefined;
    const same = known && (!content || (content.hash !== null && content.hash === known.sha256)) ? known : undefined;
    const decision = same ? (ruling ?? decide(same, settings)) : 'fresh';

    if (same && decision === 'follow') return this.#report('followed', same);
    if (same && decision === 'leave') return this.#report('left', touched ? await this.#retime(file, same) : same);
    const job = this.#job(file, known, same, startedAt);
    if (this.#submitted >= limit && ruling === undefined) {
      if (same && (decision === 'retry' || same.status === 'pending')) return this.#report('waiting', same);
      const pending = { ...job, sha256: same?.sha256 ?? null, attempt: same?.attempt ?? 0 };
      await this.#publish(statusChange(pending, 'pending'));
      return this.#report('waiting', asKnown(pending, 'pending'));
    }
    this.#submitted++;
    job.options.keep_good_pages = decision === 'retry';
    return this.#submit(job, content ?? (await this.#read(file)));
  }

  async #submit(draft: Job, { bytes, hash, error }: Content): Promise<KnownFile | undefined> {
    const { blobs, log } = this.#options;
    if (codeOf(error) === 'vanished') return undefined;
    const job = { ...draft, sha256: hash, size: bytes?.length ?? draft.size };
    const known = this.#report('submitted', asKnown(job, 'processing'));
    if (bytes && hash) {
      await this.#patiently(() => blobs.put('files', bytes, hash));
      // In this order, so that a row that reads `processing` always has its event on the bus.
      await this.#publish({ topic: 'files.discovered', event: { job } });
      await this.#publish(statusChange(job, 'processing'));
    } else {
      await this.#publish(fileUnreadable({ ...job, options: { ...job.options, keep_rows: true } }, failureOf(error)));
    }
    metrics.filesIngested.inc();
    log.info({ stage: 'file-discovery', run_id: job.run_id, file_id: job.file_id, file: job.path }, 'submitted');
    return known;
  }

  async #read(file: FoundFile): Promise<Content> {
    try {
      const bytes = await this.#patiently(() => readWithinLimit(file, this.#options.settings));
      return { bytes, hash: sha256(bytes) };
    } catch (error) {
      if (kindOf(error) !== 'input') throw error;
      return { hash: null, error };
    }
  }

  /** Records the new times of a file whose content is the same, so that later runs need not read it again. */
  async #retime(file: FoundFile, known: KnownFile): Promise<KnownFile> {
    const updatedAt = amendedAt(known.updatedAt);
    const job = { ...this.#job(file, known, known), generation: known.generation, attempt: known.attempt };
    if (known.status === 'completed') {
      const { event } = statusChange({ ...job, sha256: known.sha256 }, known.status);
      await this.#publish({ topic: 'files.status', event: { ...event, updated_at: updatedAt } });
    }
    return { ...known, modified_at: job.modified_at, etag: job.etag, updatedAt };
  }

  #job(file: FoundFile, known: KnownFile | undefined, same: KnownFile | undefined, now = Date.now()): Job {
    const { settings, runId, remote } = this.#options;
    // Profiling is no try at reading, and a pass that was cut off is taken up again under its own number.
    const counts = !settings.profile_only && (same?.status !== 'processing' || same.attempt === 0);
    const { docId = '', attachmentName = '', dbName = '', url = '' } = file.couchdb ?? {};
    return {
      file_id: sha256(file.path),
      generation: Math.max(now, (known?.generation ?? 0) + 1),
      run_id: runId,
      attempt: (same?.attempt ?? 0) + (counts ? 1 : 0),
      path: file.path,
      name: file.name,
      relative_path: file.relativePath,
      size: file.size,
      modified_at: file.modifiedAt,
      etag: file.etag ?? null,
      sha256: null,
      couchdb: file.couchdb ? { doc_id: docId, attachment_name: attachmentName, db_name: dbName, url } : null,
      parent_file_id: file.attachment?.parentId ?? null,
      nesting: file.attachment?.nesting ?? [],
      attachment_ids: [],
      options: {
        ocr: settings.given.includes('ocr') ? settings.ocr : null,
        max_pages: settings.max_pages_per_pdf ?? null,
        trim_to_pages: settings.profile_mode === 'profile_and_trim' ? settings.trim_to_pages : null,
        profile_only: settings.profile_only,
        bypass_cache: remote && !settings.cache,
        keep_good_pages: false,
        keep_rows: same !== undefined && same.sha256 !== null && same.status !== 'processing',
        formats: settings.formats,
      },
    };
  }

  #publish(message: Message): Promise<void> {
    return this.#patiently(() => this.#options.publish([message]));
  }

  #patiently<T>(work: () => Promise<T>): Promise<T> {
    return this.#options.patiently?.(work) ?? work();
  }

  #report(action: Outcome['action'], file: KnownFile): KnownFile {
    this.#options.onOutcome?.({ action, file });
    return file;
  }
}

export function readWithinLimit(file: FoundFile, { max_file_size_mb: limit }: Settings): Promise<Buffer> {
  if (file.size <= limit * 2 ** 20) return file.read();
  const size = Math.ceil((file.size / 2 ** 20) * 1000) / 1000;
  const message = `The file has ${size} MB, more than the limit of ${limit}. Split it, or raise max_file_size_mb.`;
  return Promise.reject(new PagelakeError('input', 'file_too_large', message));
}

export function asKnown(
  { run_id: _run, options: _options, nesting: _nesting, ...job }: Job,
  status: FileStatus,
): KnownFile {
  return { ...job, status, error: null, errorCode: null, updatedAt: job.generation, earlierAttempts: 0 };
}
