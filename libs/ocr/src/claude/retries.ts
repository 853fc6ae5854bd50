import { setTimeout as sleep } from 'node:timers/promises';
import { kindOf, PagelakeError } from '@pagelake/errors';
import { retryWaitMs } from '@pagelake/stage/tries';
import { metrics } from '@pagelake/telemetry';
import type { PageRequest } from '../engine.ts';
import { CallFailure, PATIENCE_MS, quotaSpent } from './failure.ts';

export interface RetryPolicy {
  tries: number;
  /** The wait before the last try. */
  delayMs: number;
  /** Pages in flight. */
  concurrency: number;
}

/** Even if a third of all calls is turned away, a page with no other to vouch for it meets this once in 60,000. */
const OUTAGE_TRIES = 10;
/** This many pages failing with no success between them are no coincidence. */
const OUTAGE_PAGES = 3;

/** One page's failures so far. */
interface Trouble {
  /** Those that the page may have caused. */
  faults: number;
  /** Those in a row that it cannot have caused, with no success of another page in between. */
  turnedAway: number;
  since: number;
  /** When the fault before the latest one came. */
  previousFaultAt: number;
  latestFaultAt: number;
}

/** The one layer of retries. It tells a page that keeps failing, which fails alone, from an outage, which halts. */
export class Retries {
  readonly #policy: RetryPolicy;
  #latestSuccess: { startedAt: number; endedAt: number } | undefined;
  /** The images that have failed since then. */
  readonly #failing = new Set<string>();
  #halt = new AbortController();

  constructor(policy: RetryPolicy) {
    this.#policy = policy;
  }

  /** `attempt` gets a signal that ends its waits: on a stop, at the deadline, or when another page halts the stage. */
  async run<T>(page: PageRequest, attempt: (waits: AbortSignal) => Promise<T>): Promise<T> {
    const halt = this.#halt;
    const waits = AbortSignal.any([page.signal, page.draining, halt.signal]);
    const now = performance.now();
    const trouble = { faults: 0, turnedAway: 0, since: now, previousFaultAt: now, latestFaultAt: now };
    try {
      for (;;) {
        const startedAt = performance.now();
        try {
          const reply = await attempt(waits);
          this.#succeeded(startedAt);
          return reply;
        } catch (error) {
          if (!(error instanceof CallFailure)) throw error;
          const waitMs = this.#waitAfter(error, trouble, page);
          metrics.retries.inc({ stage: 'claude-ocr' });
          page.log.info({ cause: error.message, wait_ms: Math.round(waitMs) }, 'Calling Claude again');
          await sleep(waitMs, undefined, { signal: waits }).catch(() => waits.throwIfAborted());
        }
      }
    } catch (error) {
      if (kindOf(error) === 'halt' && halt === this.#halt) {
        this.#halt = new AbortController();
        halt.abort(error);
      }
      throw error;
    }
  }

  #succeeded(startedAt: number): void {
    this.#latestSuccess = {
      startedAt: Math.max(startedAt, this.#latestSuccess?.startedAt ?? 0),
      endedAt: performance.now(),
    };
    this.#failing.clear();
  }

  /** How long to wait before the next try. It throws when there is to be none. */
  #waitAfter(failure: CallFailure, trouble: Trouble, page: PageRequest): number {
    const now = performance.now();
    if (this.#latestSuccess && this.#latestSuccess.endedAt > trouble.since) {
      Object.assign(trouble, { turnedAway: 0, since: now });
    }
    const { tries, delayMs } = this.#policy;
    const asked = failure.retryAfterMs ?? 0;
    if (failure.kind === 'rate_limited') {
      // The pace holds every call back for as long as the service asked.
      if (now - trouble.since <= PATIENCE_MS) return 0;
      throw quotaSpent(failure.message);
    }
    if (failure.kind === 'unavailable') {
      if (++trouble.turnedAway >= OUTAGE_TRIES) throw outage(failure);
      // Overloads mostly pass at once, so these waits start short; in all they match those after faults.
      return Math.max(asked, retryWaitMs(trouble.turnedAway, OUTAGE_TRIES, delayMs));
    }
    this.#failing.add(page.imageKey);
    Object.assign(trouble, { previousFaultAt: trouble.latestFaultAt, latestFaultAt: now });
    if (++trouble.faults < tries) return Math.max(asked, retryWaitMs(trouble.faults, tries, delayMs));
    if (!this.#pageIsToBlame(trouble, page)) throw outage(failure);
    const message = `Claude failed on this page ${trouble.faults} times (${failure.message}). The next run tries it again.`;
    throw new PagelakeError('input', 'claude_page_failed', message);
  }

  #pageIsToBlame({ previousFaultAt }: Trouble, { job }: PageRequest): boolean {
    if (this.#latestSuccess && this.#latestSuccess.startedAt > previousFaultAt) return true;
    // At the end of a run no other page is left to vouch for the service. Then it counts that the service has worked,
    // in this run or for the rest of this file, and that few pages fail: an outage takes all that are in flight.
    const hasWorked = this.#latestSuccess !== undefined || job.options.keep_good_pages;
    return hasWorked && this.#failing.size < Math.min(OUTAGE_PAGES, Math.max(2, this.#policy.concurrency));
  }
}

function outage(failure: CallFailure): PagelakeError {
  const message = `Claude is not available (${failure.message}). No page is lost: the work goes on when it is back.`;
  return new PagelakeError('halt', 'claude_unavailable', message);
}
