import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { messageOf, PagelakeError } from '@pagelake/errors';
import type { Scan, ScanImage } from '../scan/scan.ts';
import type { NetworkSetup } from './networks.ts';
import type { Reply } from './paddle.worker.ts';

/** A process holds a few hundred megabytes, which a service with nothing to do should give back. */
const IDLE_MS = 60_000;
/**
 * Without ONNX Runtime's own arena, each tensor goes through glibc. Left alone, its heaps fragment, and a process grows
 * by half over a few hundred pages. The limits are high enough that most tensors still reuse memory.
 */
const ALLOCATOR = {
  MALLOC_ARENA_MAX: '1',
  MALLOC_MMAP_THRESHOLD_: String(16 << 20),
  MALLOC_TRIM_THRESHOLD_: String(64 << 20),
};

/** Processes that hold the model, one for each call in flight. One that fails or overruns is replaced. */
export class PaddlePool {
  readonly #setup: NetworkSetup;
  readonly #all = new Set<ChildProcess>();
  readonly #idle = new Map<ChildProcess, NodeJS.Timeout>();

  constructor(setup: NetworkSetup) {
    this.#setup = setup;
  }

  async scan(image: ScanImage, signal: AbortSignal): Promise<Scan> {
    signal.throwIfAborted();
    const child = this.#takeIdle() ?? (await this.#start());
    child.send(image);
    const reply = await this.#replyOf(child, signal);
    this.#rest(child);
    if ('error' in reply) throw new Error(reply.error);
    return reply.scan!;
  }

  /** Throws a `halt` error if the model does not load. */
  async check(): Promise<void> {
    this.#rest(this.#takeIdle() ?? (await this.#start()));
  }

  async close(): Promise<void> {
    await Promise.all([...this.#all].map((child) => this.#end(child)));
  }

  async #start(): Promise<ChildProcess> {
    const entry = import.meta.url.endsWith('.ts') ? './paddle.worker.ts' : './paddle.worker.js';
    const { keepsMemory } = this.#setup.effort;
    const child = fork(new URL(entry, import.meta.url), [JSON.stringify(this.#setup)], {
      // A small young generation frees the networks' large outputs sooner.
      execArgv: ['--max-semi-space-size=2', ...(keepsMemory ? [] : ['--expose-gc'])],
      env: keepsMemory ? process.env : { ...ALLOCATOR, ...process.env },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.#all.add(child);
    // A call hears of its own process's end. An idle one's is of no concern.
    child.on('error', () => undefined).on('exit', () => this.#forget(child));
    const reply = await this.#replyOf(child).catch((cause: unknown) => ({ error: messageOf(cause) }));
    if (!('error' in reply)) return child;
    await this.#end(child);
    const next = 'Delete the files of the model from model_location, and run "pagelake models pull".';
    throw new PagelakeError('halt', 'paddle_broken', `PP-OCR cannot start (${reply.error}). ${next}`);
  }

  async #replyOf(child: ChildProcess, signal?: AbortSignal): Promise<Reply> {
    const settled = new AbortController();
    const options = { signal: signal ? AbortSignal.any([signal, settled.signal]) : settled.signal };
    try {
      return await Promise.race([
        once(child, 'message', options).then(([reply]) => reply as Reply),
        once(child, 'exit', options).then(([status, killer]) => {
          const hint = killer === 'SIGKILL' ? ', perhaps for lack of memory' : '';
          throw new PagelakeError(
            'transient',
            'paddle_ended',
            `PP-OCR's process ended with ${killer ?? status}${hint}`,
          );
        }),
      ]);
    } catch (error) {
      await this.#end(child);
      throw error;
    } finally {
      settled.abort();
    }
  }

  #takeIdle(): ChildProcess | undefined {
    const [child] = this.#idle.keys();
    if (!child) return undefined;
    clearTimeout(this.#idle.get(child));
    this.#idle.delete(child);
    return child;
  }

  #rest(child: ChildProcess): void {
    this.#idle.set(child, setTimeout(() => void this.#end(child), IDLE_MS).unref());
  }

  async #end(child: ChildProcess): Promise<void> {
    this.#forget(child);
    if (child.kill('SIGKILL')) await once(child, 'exit');
  }

  #forget(child: ChildProcess): void {
    clearTimeout(this.#idle.get(child));
    this.#idle.delete(child);
    this.#all.delete(child);
  }
}
