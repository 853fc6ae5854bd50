import { messageOf, PagelakeError } from '@pagelake/errors';
import type { Logger } from './logger.ts';
import { metrics } from './metrics.ts';

/** The two add up to the longest time that a silent dependency goes unnoticed. */
const LOOK_EVERY_MS = 10_000;
const PATIENCE_SECONDS = 10;

export interface Dependency {
  /** The label in metrics, such as `broker`. */
  name: string;
  /** For messages, such as `Kafka at localhost:9092`. */
  title: string;
  /** Work goes on without it, so the process stays ready. */
  optional?: boolean;
  /** A cheap question. */
  ask(): Promise<unknown>;
  onFailure?(): void;
}

/**
 * Clients wait minutes for a server that is frozen rather than gone. This asks each dependency a question of its
 * own, and reports the silence long before that.
 */
export class Health implements Disposable {
  readonly #log: Logger;
  readonly #problems = new Map<string, { message: string; optional: boolean }>();
  readonly #timers = new Set<NodeJS.Timeout>();
  #closed = false;

  constructor(log: Logger) {
    this.#log = log;
  }

  get isReady(): boolean {
    return [...this.#problems.values()].every(({ optional }) => optional);
  }

  /** A sentence for each dependency that does not answer. */
  get problems(): string[] {
    return [...this.#problems.values()].map(({ message }) => message);
  }

  watch(dependency: Dependency): void {
    let isAsking = false;
    const look = async (): Promise<void> => {
      // A question that hangs is not asked again, as each would hold a socket or a thread.
      if (isAsking) return;
      isAsking = true;
      const answer = dependency.ask();
      const fail = (error: unknown): void => this.report(dependency, error);
      await inTime(dependency.title, PATIENCE_SECONDS, answer).catch(fail);
      await answer.then(() => this.report(dependency), fail);
      isAsking = false;
    };
    this.#timers.add(setInterval(look, LOOK_EVERY_MS).unref());
    void look();
  }

  /** Without an error, the dependency has answered. Only a change is logged. */
  report({ name, title, optional = false, onFailure }: Omit<Dependency, 'ask'>, error?: unknown): void {
    if (this.#closed) return;
    metrics.dependencyUp.set({ dependency: name }, error ? 0 : 1);
    if (error) {
      if (!this.#problems.has(name)) this.#log.warn({ dependency: name }, messageOf(error));
      this.#problems.set(name, { message: messageOf(error), optional });
      onFailure?.();
    } else if (this.#problems.delete(name)) this.#log.info({ dependency: name }, `${title} answers again.`);
  }

  [Symbol.dispose](): void {
    this.#closed = true;
    for (const timer of this.#timers) clearInterval(timer);
  }
}

/** Throws an `outage` error when the answer takes too long. It counts ticks, so time in which this process stood still is not blamed on the other side. */
export async function inTime<T>(title: string, seconds: number, answer: Promise<T>): Promise<T> {
  const late = Promise.withResolvers<never>();
  let ticks = 0;
  const timer = setInterval(() => {
    if (++ticks < seconds) return;
    late.reject(new PagelakeError('outage', 'no_answer', `${title} gave no answer within ${seconds} s.`));
  }, 1000);
  try {
    return await Promise.race([answer, late.promise]);
  } finally {
    clearInterval(timer);
  }
}
