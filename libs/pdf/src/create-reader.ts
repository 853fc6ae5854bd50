import type { Settings } from '@pagelake/config';
import type { DocumentInfo } from '@pagelake/document';
import { failedPage } from './failures.ts';
import type { DocumentReader, DocumentRef, PageOutcome, ReadOptions } from './reader.ts';
import { otherEngine, readerSettings, type EngineName } from './settings.ts';
import type { Progress, Results, Task } from './workers/messages.ts';
import { Pool } from './workers/pool.ts';
import { WorkerLost } from './workers/thread.ts';

/** When this many pages in a row end their worker, they share the cause, and the rest of the call fails unread. */
const LOSSES_IN_A_ROW = 3;
/** Putting this many pages together takes about as much memory as a worker holds. */
const PAGES_FOR_A_WORKER = 2000;

/** Costs nothing until it is used: workers start on demand. */
export function createDocumentReader(given: Settings): DocumentReader {
  const settings = readerSettings(given);
  const pool = new Pool(settings);

  /** Who gets a second try at what ended a worker: a fresh one, with the other engine after a crash. */
  const secondEngine = (lost: WorkerLost): EngineName | null => {
    if (lost.cause.code === 'time_limit') return null;
    return lost.cause.code === 'crashed' ? otherEngine(settings.pdf_engine) : settings.pdf_engine;
  };

  async function run<T extends Task>(
    document: DocumentRef,
    task: T,
    retryWith?: EngineName,
  ): Promise<Results[T['kind']]> {
    try {
      return await pool.run({ document, task, engine: retryWith ?? settings.pdf_engine }, retryWith !== undefined);
    } catch (error) {
      if (!(error instanceof WorkerLost)) throw error;
      const engine = retryWith ? null : secondEngine(error);
      if (!engine) throw error.cause;
      return run(document, task, engine);
    }
  }

  async function readPages(
    document: DocumentRef,
    numbers: readonly number[],
    options: ReadOptions,
    onPage?: (page: PageOutcome, info: DocumentInfo | null) => void,
  ): ReturnType<DocumentReader['readPages']> {
    const pages: PageOutcome[] = [];
    let info: DocumentInfo | null = null;
    let retryWith: EngineName | null = null;
    let losses = 0;
    while (pages.length < numbers.length) {
      const done = pages.length;
      const task = { kind: 'pages' as const, pages: numbers.slice(done), options, info: !info && numbers.includes(1) };
      let pageStarted: number | null = null;
      const onProgress = (progress: Progress): void => {
        if (progress.type === 'page') {
          pages.push(progress.outcome);
          losses = 0;
          onPage?.(progress.outcome, info);
        }
        if (progress.type === 'opened') info ??= progress.info;
        pageStarted = performance.now();
      };
      try {
        await pool.run({ document, task, engine: retryWith ?? settings.pdf_engine, onProgress }, retryWith !== null);
      } catch (error) {
        if (!(error instanceof WorkerLost)) throw error;
        const triedTwice: boolean = retryWith !== null && pages.length === done;
        retryWith = triedTwice ? null : secondEngine(error);
        if (retryWith || pages.length === numbers.length) continue;
        if (pageStarted === null) throw error.cause;
        pages.push(failedPage(numbers[pages.length]!, error.cause, performance.now() - pageStarted));
        if (++losses < LOSSES_IN_A_ROW) continue;
        const message = `Not tried, because the ${losses} pages before it failed in the same way. ${error.message}`;
        const skipped = { message, code: error.cause.code };
        pages.push(...numbers.slice(pages.length).map((number) => failedPage(number, skipped, 0)));
      }
    }
    return { pages, info };
  }

  return {
    workers: settings.pdf_workers,
    warm: () => pool.warm(),
    withRoomFor: (pages, work) =>
      pages < PAGES_FOR_A_WORKER ? work() : pool.lend(Math.floor(pages / PAGES_FOR_A_WORKER), work),
    profile: (document) => run(document, { kind: 'profile' }),
    attachments: (document, formats) => run(document, { kind: 'attachments', formats }),
    readPages,
    trim: (document, pages) => run(document, { kind: 'trim', pages }),
    preview: (document, page, maxEdgePixels) => run(document, { kind: 'preview', page, maxEdgePixels }),
    figures: (document, page) => run(document, { kind: 'figures', page }),
    crop: (document, page, boxes) => run(document, { kind: 'crop', page, boxes }),
    close: () => pool.close(),
  };
}
