import type { Settings } from '@pagelake/config';
import type { Lake } from '@pagelake/lake';
import type { FoundFile } from '@pagelake/sources';
import { DigestMap } from '@pagelake/storage';
import { Census } from './census.ts';
import { decide } from './decide.ts';
import type { KnownFile } from './memory.ts';
import { knownFor, recallFor } from './outdated.ts';
import { FILES_PER_LOOK, FULL_AT } from './room.ts';

/** The sink is never further behind than this, so the rows of all earlier files can be read. */
const AHEAD_OF_TABLE = FULL_AT['delta-sink'] + 2 * FILES_PER_LOOK;

/** What a watcher remembers. Modes and retries apply to the files as they were when it started. */
export class WatchedFiles {
  readonly #settings: Settings;
  readonly #lake: Lake;
  readonly #census = new Census();
  /** The generations of passes that have lost their events. */
  readonly #stranded = new DigestMap(1);
  /** The files that were offered last, oldest first. */
  readonly #latest = new Map<string, KnownFile>();

  private constructor(settings: Settings, lake: Lake) {
    this.#settings = settings;
    this.#lake = lake;
  }

  /** A file that reads `processing` although no stage had work at `idleAt`, after it was submitted, is stranded. */
  static async load(settings: Settings, lake: Lake, idleAt = 0): Promise<WatchedFiles> {
    const files = new WatchedFiles(settings, lake);
    for await (const file of knownFor(settings, lake)) {
      const isStranded = file.status === 'processing' && file.generation <= idleAt;
      if (isStranded) files.#stranded.set(file.file_id, file.generation);
      if (isStranded || isDue(file, settings)) files.#census.unsettle(file.file_id);
      else files.#census.settle(file);
    }
    return files;
  }

  needsLook(fileId: string, file: FoundFile): boolean {
    return !this.#census.isSettled(fileId, file);
  }

  isStranded(file: KnownFile | undefined): boolean {
    return file?.status === 'processing' && this.#stranded.get(file.file_id)?.[0] === file.generation;
  }

  /** The table is asked each time, since another discovery process may have been there first. */
  async recall(fileIds: readonly string[]): Promise<Map<string, KnownFile>> {
    const known = await recallFor(this.#settings, this.#lake, fileIds);
    for (const id of fileIds) {
      const own = this.#latest.get(id);
      if (own && own.generation > (known.get(id)?.generation ?? -1)) known.set(id, own);
    }
    return known;
  }

  offered(file: KnownFile): void {
    this.#census.settle(file);
    this.#latest.delete(file.file_id);
    this.#latest.set(file.file_id, file);
    if (this.#latest.size > AHEAD_OF_TABLE) this.#latest.delete(this.#latest.keys().next().value!);
  }

  pruned(fileId: string): void {
    this.#census.unsettle(fileId);
    this.#latest.delete(fileId);
  }
}

function isDue(known: KnownFile, settings: Settings): boolean {
  const decision = decide(known, settings);
  // A service that restarts often must not use up a file's tries in moments.
  return (
    decision === 'fresh' ||
    (decision === 'retry' && Date.now() - known.updatedAt >= settings.retry_delay_seconds * 1000)
  );
}
