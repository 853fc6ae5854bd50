import { setTimeout as sleep } from 'node:timers/promises';
import { PagelakeError } from '@pagelake/errors';
import { inTime, type Dependency } from '@pagelake/telemetry';

/** With the time that the command takes to start, it ends within 10 s. */
const PATIENCE_SECONDS = 7;
const LOOK_EVERY_MS = 1000;

/** Asks several sources at once, and notes those that fail or stay silent, so that the others can still be shown. */
export class Inquiry {
  readonly #problems = new Set<string>();

  get problems(): string[] {
    return [...this.#problems];
  }

  /** For a question that takes a healthy source no time. */
  ask<T>(title: string, answer: Promise<T>): Promise<T | undefined> {
    return this.#noting(inTime(title, PATIENCE_SECONDS, answer));
  }

  /** For work that takes long on a large lake. It is waited for as long as the store keeps answering. */
  async whileAnswering<T>(store: Dependency, answer: Promise<T>): Promise<T | undefined> {
    const done = new AbortController();
    const watch = async (): Promise<never> => {
      for (;;) {
        await inTime(store.title, PATIENCE_SECONDS, store.ask());
        await sleep(LOOK_EVERY_MS, undefined, { signal: done.signal });
      }
    };
    return this.#noting(Promise.race([answer, watch()])).finally(() => done.abort());
  }

  async #noting<T>(answer: Promise<T>): Promise<T | undefined> {
    try {
      return await answer;
    } catch (error) {
      if (!(error instanceof PagelakeError) || error.kind === 'usage') throw error;
      this.#problems.add(error.message);
      return undefined;
    }
  }
}
