import { PagelakeError } from '@pagelake/errors';

/** Exponential backoff with jitter: the wait after try number `failed`. The last wait is up to `longestMs`. */
export function retryWaitMs(failed: number, tries: number, longestMs: number): number {
  return (longestMs / 2 ** (tries - 1 - failed)) * (0.8 + 0.2 * Math.random());
}

/** Rejects at the deadline even when `work` pays no heed to its signal. */
export async function withDeadline<T>(seconds: number, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const deadline = new AbortController();
  const late = Promise.withResolvers<never>();
  const timer = setTimeout(() => {
    const error = new PagelakeError('transient', 'deadline', `It took over ${seconds} s (job_timeout_seconds).`);
    late.reject(error);
    deadline.abort(error);
  }, seconds * 1000);
  // A job that was abandoned in a stop must not keep the process alive.
  timer.unref();
  try {
    return await Promise.race([work(deadline.signal), late.promise]);
  } finally {
    clearTimeout(timer);
  }
}
