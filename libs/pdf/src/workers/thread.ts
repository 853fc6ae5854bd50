import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import { outOfMemory, outOfTime } from '../failures.ts';
import type { DocumentRef } from '../reader.ts';
import type { EngineName, ReaderSettings } from '../settings.ts';
import type { Progress, Reply, Request, Results, Task } from './messages.ts';

const ENTRY = new URL(
  import.meta.url.endsWith('.ts') ? './document.worker.ts' : './document.worker.js',
  import.meta.url,
);
/** Enough for the files in flight to stay open from their profile to their last page. */
const OPEN_FILES = 12;
/** Files that came as bytes are held in memory, so fewer of those stay open. */
const HELD_BYTES = 64 << 20;
const TICK_MS = 100;
/** What a worker takes before it reads anything: code, fonts and an empty WebAssembly heap. */
const BASE_MB = 96;
/** By default V8 reserves several times this for each thread, which counts against a `ulimit`. */
const CODE_MB = 64;

export interface Job {
  document: DocumentRef;
  engine: EngineName;
  task: Task;
  onProgress?(progress: Progress): void;
}

/** The worker hung, ran out of memory or crashed. The job may be the cause, or what the worker did before. */
export class WorkerLost extends Error {
  override readonly cause: PagelakeError;

  constructor(cause: PagelakeError) {
    super(cause.message);
    this.cause = cause;
  }
}

/** One worker, the files that it holds open, and the watchdog that ends it when a job passes a limit. */
export class Thread {
  /** False once the worker is gone or going. */
  alive = true;
  readonly #settings: ReaderSettings;
  readonly #worker: Worker;
  /** Bytes held for each open file, least recently used first. */
  readonly #files = new Map<string, number>();
  #running: (PromiseWithResolvers<Results[keyof Results]> & { job: Job }) | null = null;
  #ready = false;
  #idleTicks = 0;

  constructor(settings: ReaderSettings) {
    this.#settings = settings;
    // The watchdog acts first. V8's own limit is for growth too fast for it.
    const resourceLimits = {
      maxOldGenerationSizeMb: 2 * (settings.page_memory_mb + BASE_MB),
      codeRangeSizeMb: CODE_MB,
    };
    this.#worker = new Worker(ENTRY, { workerData: settings, resourceLimits, execArgv: [] });
    let failure: unknown = 'it exited';
    this.#worker.on('message', (reply: Reply) => this.#receive(reply));
    this.#worker.on('error', (error) => (failure = error));
    // Pages that were sent before a crash are delivered before this event.
    this.#worker.on('exit', () => this.#lose(this.#explain(failure)));
    this.#worker.unref();
  }

  holds(job: Job): boolean {
    return this.#files.has(keyOf(job));
  }

  async run(job: Job): Promise<Results[keyof Results]> {
    const key = keyOf(job);
    const source = this.#files.has(key) ? undefined : await job.document.load();
    if (!this.alive) throw new PagelakeError('transient', 'worker_gone', 'The PDF worker stopped before it began.');
    const close = this.#use(key, source instanceof Uint8Array ? source.length : 0);
    const request: Request = { task: job.task, key, close };
    if (source !== undefined) request.open = { source, engine: job.engine, name: job.document.name };
    this.#worker.postMessage(request);

    this.#running = { ...Promise.withResolvers(), job };
    this.#idleTicks = 0;
    // The timer also keeps the process alive while the job runs.
    const watchdog = setInterval(() => this.#watch(), TICK_MS);
    try {
      return await this.#running.promise;
    } finally {
      clearInterval(watchdog);
      this.#running = null;
    }
  }

  async stop(): Promise<void> {
    this.alive = false;
    this.#running?.reject(closed());
    await this.#worker.terminate();
  }

  /** Marks a file as the latest used, and returns those that must make room. */
  #use(key: string, bytes: number): string[] {
    const size = this.#files.get(key) ?? bytes;
    this.#files.delete(key);
    let total = [...this.#files.values()].reduce((sum, held) => sum + held, size);
    const evicted: string[] = [];
    for (const [oldest, held] of this.#files) {
      if (this.#files.size < OPEN_FILES && total <= HELD_BYTES) break;
      this.#files.delete(oldest);
      total -= held;
      evicted.push(oldest);
    }
    this.#files.set(key, size);
    return evicted;
  }

  #receive(reply: Reply): void {
    this.#idleTicks = 0;
    this.#ready = true;
    const running = this.#running;
    if (!running || !this.alive) return;
    if (reply.type === 'done') {
      running.resolve(reply.result);
      if (reply.bloated) void this.stop();
    } else if (reply.type === 'failed') {
      const error = new PagelakeError(reply.kind, reply.code, reply.message);
      this.#files.delete(keyOf(running.job));
      if (reply.spoiled) this.#lose(reply.kind === 'input' ? error : this.#explain(error));
      else running.reject(error);
    } else if (reply.type !== 'alive') running.job.onProgress?.(reply);
  }

  /** Counts ticks rather than time, so that a suspended machine or a stalled main thread costs no page. */
  #watch(): void {
    if (!this.#ready || !this.alive) return;
    const { page_timeout_seconds: seconds, page_memory_mb: megabytes } = this.#settings;
    if (++this.#idleTicks * TICK_MS > seconds * 1000) return this.#lose(outOfTime(seconds));
    const running = this.#running;
    const allowed = [...this.#files.values()].reduce((sum, held) => sum + 2 * held, (megabytes + BASE_MB) * 2 ** 20);
    this.#worker.getHeapStatistics().then(
      (heap) => {
        const over = heap.used_heap_size + heap.external_memory > allowed;
        if (over && running === this.#running) this.#lose(outOfMemory(megabytes));
      },
      () => {},
    );
  }

  #explain(failure: unknown): PagelakeError {
    if (codeOf(failure) === 'ERR_WORKER_OUT_OF_MEMORY') return outOfMemory(this.#settings.page_memory_mb);
    if (!this.#ready) {
      return new PagelakeError('halt', 'worker_start', `A PDF worker cannot start: ${messageOf(failure)}`);
    }
    const message = `Reading crashed the PDF engine (${messageOf(failure)}). Get a new copy of the file, or repair it.`;
    return new PagelakeError('input', 'crashed', message);
  }

  #lose(error: PagelakeError): void {
    if (!this.alive) return;
    this.alive = false;
    const running = this.#running;
    // Its memory is free before another worker takes its place.
    void this.#worker.terminate().then(() => running?.reject(error.kind === 'input' ? new WorkerLost(error) : error));
  }
}

export function closed(): PagelakeError {
  return new PagelakeError('transient', 'reader_closed', 'The document reader was closed.');
}

/** The same bytes can be a web page under one name and a failed download under another. */
function keyOf({ engine, document }: Job): string {
  return `${engine} ${document.id} ${extname(document.name ?? '')}`;
}
