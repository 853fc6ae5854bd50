import { setTimeout as sleep } from 'node:timers/promises';
import { kindOf, PagelakeError } from '@pagelake/errors';
import { retryWaitMs } from '@pagelake/stage/tries';
import { metrics } from '@pagelake/telemetry';
import { CallFailure, everythingRefused, inputRefused, PATIENCE_MS, quotaSpent } from './failure.ts';
import type { Asker } from './request.ts';

export interface RetryPolicy {
  tries: number;
  /** The wait before the last try. */
  delayMs: number;
  /** Requests in flight. */
  concurrency: number;
}

/** Even if a third of all calls is turned away, an input with no other to vouch for it meets this once in 60,000. */
const OUTAGE_TRIES = 10;
/** This many inputs failing with no success between them are no coincidence. */
const OUTAGE_INPUTS = 3;

/** One input's failures so far. */
interface Trouble {
  /** Those that the input may have caused. */
  faults: number;
  /** Those in a row that it cannot have caused, with no success of another input in between. */
  turnedAway: number;
  since: number;
  /** When the fault before the latest one came. */
  previousFaultAt: number;
  latestFaultAt: number;
}

/** The one layer of retries. It tells an input that keeps failing, which fails alone, from an outage, which halts. */
export class Retries {
  readonly #policy: RetryPolicy;
  #latestSuccess: { startedAt: number; endedAt: number; subject: string } | undefined;
  /** The inputs that have failed since then. */
  readonly #failing = new Set<string>();
  #probing: Promise<unknown> | undefined;
  #halt = new AbortController();

  constructor(policy: RetryPolicy) {
    this.#policy = policy;
  }

  /**
   * `attempt` gets a signal that ends its waits: on a stop, at the deadline, or when another input halts the stage.
   * `probe` makes the same request with a harmless input.
   */
  async run<T>(asker: Asker, attempt: (waits: AbortSignal) => Promise<T>, probe: () => Promise<unknown>): Promise<T> {
    const halt = this.#halt;
    const waits = AbortSignal.any([asker.signal, asker.draining, halt.signal]);
    const now = performance.now();
    const trouble = { faults: 0, turnedAway: 0, since: now, previousFaultAt: now, latestFaultAt: now };
    try {
      for (;;) {
        const startedAt = performance.now();
        try {
          const reply = await attempt(waits);
          this.#succeeded(startedAt, asker);
          return reply;
        } catch (error) {
          if (!(error instanceof CallFailure)) throw error;
          const failure = error.kind === 'rejected' ? await this.#blame(error, asker, probe) : error;
          const waitMs = this.#waitAfter(failure, trouble, asker);
          metrics.retries.inc({ stage: asker.stage });
          asker.log.info({ cause: failure.message, wait_ms: Math.round(waitMs) }, 'Calling Claude again');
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

  /**
   * A 400 with no known cause is the input's fault only if another input is taken. Otherwise a mistake in the set-up
   * would use up the attempts of every file. It returns a failure only if the probe met trouble that may pass.
   */
  async #blame(rejection: CallFailure, asker: Asker, probe: () => Promise<unknown>): Promise<CallFailure> {
    try {
      if (this.#latestSuccess?.subject !== asker.subject)
        await (this.#probing ??= probe().finally(() => (this.#probing = undefined)));
    } catch (error) {
      if (error instanceof CallFailure && error.kind !== 'rejected')
        return new CallFailure('unavailable', error.message, error.retryAfterMs);
      throw error instanceof CallFailure || kindOf(error) === 'input' ? everythingRefused(rejection.message) : error;
    }
    throw inputRefused(rejection.message);
  }

  #succeeded(startedAt: number, { subject }: Asker): void {
    this.#latestSuccess = {
      startedAt: Math.max(startedAt, this.#latestSuccess?.startedAt ?? 0),
      endedAt: performance.now(),
      subject,
    };
    this.#failing.clear();
  }

  /** How long to wait before the next try. It throws when there is to be none. */
  #waitAfter(failure: CallFailure, trouble: Trouble, asker: Asker): number {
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
    this.#failing.add(asker.subject);
    Object.assign(trouble, { previousFaultAt: trouble.latestFaultAt, latestFaultAt: now });
    if (++trouble.faults < tries) return Math.max(asked, retryWaitMs(trouble.faults, tries, delayMs));
    if (!this.#inputIsToBlame(trouble, asker)) throw outage(failure);
    const message = `Claude failed on it ${trouble.faults} times (${failure.message}). The next run tries it again.`;
    throw new PagelakeError('input', 'claude_page_failed', message);
  }

  #inputIsToBlame({ previousFaultAt }: Trouble, asker: Asker): boolean {
    if (this.#latestSuccess && this.#latestSuccess.startedAt > previousFaultAt) return true;
    // At the end of a run no other input is left to vouch for the service. Then it counts that the service has worked,
    // in this run or for the rest of this file, and that few inputs fail: an outage takes all that are in flight.
    const hasWorked = this.#latestSuccess !== undefined || asker.hasWorked === true;
    return hasWorked && this.#failing.size < Math.min(OUTAGE_INPUTS, Math.max(2, this.#policy.concurrency));
  }
}

function outage(failure: CallFailure): PagelakeError {
  const message = `Claude is not available (${failure.message}). Nothing is lost: the work continues when it is back.`;
  return new PagelakeError('halt', 'claude_unavailable', message);
}
