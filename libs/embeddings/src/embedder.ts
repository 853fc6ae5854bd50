import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { messageOf, PagelakeError } from '@pagelake/errors';
import { importPeer } from '@pagelake/errors/peer';
import { ONNX_RUNTIME, prepareOnnxRuntime } from '@pagelake/models';
import pLimit from 'p-limit';
import type { Reply } from './embedder.worker.ts';
import type { EmbeddingModel } from './model.ts';

/** Runs a model in a worker process. Calls take turns, and a worker that has died is replaced at the next one. */
export class Embedder {
  readonly model: EmbeddingModel;
  readonly #inTurn = pLimit(1);
  #worker?: ChildProcess;
  #closed = false;

  private constructor(model: EmbeddingModel) {
    this.model = model;
  }

  /** Throws a `usage` error if ONNX Runtime is not installed or the model does not run. */
  static async start(model: EmbeddingModel): Promise<Embedder> {
    prepareOnnxRuntime();
    const { name, install } = ONNX_RUNTIME;
    await importPeer(name, 'An embedding model', async () => import.meta.resolve(name), install);
    const embedder = new Embedder(model);
    await embedder.embed(['A first text.']).catch(async (cause: unknown) => {
      await embedder.close();
      const message = `${messageOf(cause)}. Check that ${model.network} is a whole ONNX model for text embeddings.`;
      throw new PagelakeError('usage', 'model_broken', message, { cause });
    });
    return embedder;
  }

  /** A vector of length 1 for each text. */
  embed(texts: string[]): Promise<Float32Array[]> {
    return this.#inTurn(async () => {
      const reply = this.#closed ? { error: 'it was stopped' } : await this.#ask(texts);
      if ('vectors' in reply) return reply.vectors;
      throw new PagelakeError('transient', 'embedding_failed', `The embedding model failed: ${reply.error}`);
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    if (this.#worker?.kill('SIGKILL')) await once(this.#worker, 'exit');
  }

  #ask(texts: string[]): Promise<Reply> {
    if (!this.#worker?.connected) {
      const entry = new URL(`./embedder.worker.${import.meta.url.endsWith('.ts') ? 'ts' : 'js'}`, import.meta.url);
      this.#worker = fork(entry, [JSON.stringify(this.model)], {
        execArgv: [],
        serialization: 'advanced',
        stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      });
    }
    const worker = this.#worker;
    return new Promise((resolve) => {
      const settle = (reply: Reply): void => {
        worker.off('message', settle).off('exit', ended).off('error', ended);
        resolve(reply);
      };
      const ended = (cause: unknown): void =>
        settle({ error: `its process ended (${worker.signalCode ?? messageOf(cause)})` });
      worker.on('message', settle).on('exit', ended).on('error', ended);
      worker.send(texts, (error) => error && ended(error));
    });
  }
}
