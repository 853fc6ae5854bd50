import { Worker } from 'node:worker_threads';
import { messageOf, PagelakeError } from '@pagelake/errors';
import pLimit from 'p-limit';
import type { Calls, Entry, Reply, Request } from './protocol.ts';

const WORKER = new URL(
  import.meta.url.endsWith('.ts') ? './processors.worker.ts' : './processors.worker.js',
  import.meta.url,
);

/** Compiling a user's file or loading a model may take longer than a document does. */
const LEAST_START_SECONDS = 120;

type Result<Name extends keyof Calls> = Awaited<ReturnType<Calls[Name]>>;

/** Runs the processors on one document at a time, in a thread that is replaced when it hangs or dies. */
export class ProcessorThread {
  readonly #entries: Entry[];
  readonly #baseDir: string;
  readonly #timeoutSeconds: number;
  readonly #inTurn = pLimit(1);
  #worker: Worker | undefined;
  #closed = false;

  constructor(entries: Entry[], baseDir: string, timeoutSeconds: number) {
    this.#entries = entries;
    this.#baseDir = baseDir;
    this.#timeoutSeconds = timeoutSeconds;
  }

  get load(): number {
    return this.#inTurn.activeCount + this.#inTurn.pendingCount;
  }

  async start(): Promise<Result<'build'>> {
    const worker = (this.#worker = new Worker(WORKER));
    const forget = (): void => {
      if (this.#worker === worker) this.#worker = undefined;
    };
    worker.on('error', forget).on('exit', forget);
    try {
      const seconds = Math.max(this.#timeoutSeconds, LEAST_START_SECONDS);
      return (await this.#ask({ call: 'build', args: [this.#entries, this.#baseDir] }, seconds)) as Result<'build'>;
    } catch (error) {
      await this.#stop();
      throw new PagelakeError('usage', 'bad_processor', messageOf(error), { cause: error });
    }
  }

  async call<Name extends 'run' | 'redact'>(call: Name, ...args: Parameters<Calls[Name]>): Promise<Result<Name>> {
    const result = await this.#inTurn(async () => {
      if (this.#closed) throw closed();
      if (!this.#worker) {
        // The settings were sound at the start, so this is no fault of theirs or of the file.
        await this.start().catch((error: unknown) => {
          throw new PagelakeError('transient', 'processor_restart_failed', messageOf(error), { cause: error });
        });
      }
      return this.#ask({ call, args }, this.#timeoutSeconds);
    });
    return result as Result<Name>;
  }

  /** Lets idle processors clean up. Work in flight is cut off with a `transient` error. */
  async close(): Promise<void> {
    this.#closed = true;
    if (this.#worker && this.load === 0) {
      await this.#ask({ call: 'close', args: [] }, this.#timeoutSeconds).catch((error: unknown) =>
        process.emitWarning(messageOf(error)),
      );
    }
    await this.#stop();
  }

  #ask(request: Request, seconds: number): Promise<unknown> {
    const worker = this.#worker;
    if (!worker) return Promise.reject(closed());
    const { promise, resolve, reject } = Promise.withResolvers<unknown>();
    let label = 'process_df';
    const fail = (problem: string): void => {
      const cutOff = this.#closed && request.call !== 'close';
      reject(cutOff ? closed() : new PagelakeError('input', 'processor_failed', `Processor ${label} ${problem}`));
    };
    const abandon = (problem: string): void => {
      void this.#stop();
      fail(problem);
    };
    const timer = setTimeout(
      () => abandon(`timed out after ${seconds} s. Raise processor_timeout_seconds if it needs longer.`),
      seconds * 1000,
    );
    const onReply = (reply: Reply): void => {
      if ('result' in reply) resolve(reply.result);
      else if ('problem' in reply) fail(reply.problem);
      else {
        label = reply.entered;
        timer.refresh();
      }
    };
    const onError = (error: unknown): void => abandon(`crashed: ${messageOf(error)}`);
    const onExit = (code: number): void => abandon(`ended its thread with exit code ${code}.`);
    worker.on('message', onReply).on('error', onError).on('exit', onExit).postMessage(request);
    return promise.finally(() => {
      clearTimeout(timer);
      worker.off('message', onReply).off('error', onError).off('exit', onExit).unref();
    });
  }

  async #stop(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }
}

function closed(): PagelakeError {
  return new PagelakeError('transient', 'processors_closed', 'The processors were stopped before this file was done.');
}
