// Events of one pass can reach the sink in any order, and more than once. The one with the highest `updated_at` wins,
// so that column is a rank as well as a time. These values are stored in the tables and must not change.
import type { FileStatus, Job } from './job.ts';

/**
 * Milliseconds after the pass's generation. The first two ranks take no time from the clock, so a failure met in a
 * replay, such as a blob that has expired, never outranks rows that were read well.
 */
const RANK = {
  /** The file is on its way through the stages. */
  submitted: 0,
  /** The pass ended without being parsed: the file failed early, or was left `pending`. */
  stoppedEarly: 1,
  /** The least that a parsed result gets, even on a machine whose clock is behind the submitter's. */
  parsed: 2,
};

/** The rank at which a failed pass clears the rows of earlier passes: below every result of its own. */
export const BELOW_EVERY_RESULT = 0;

/** The `updated_at` of a status that brings no rows. */
export function statusAt(job: Job, status: FileStatus): number {
  return job.generation + (status === 'processing' ? RANK.submitted : RANK.stoppedEarly);
}

/** The `updated_at` of a parsed result. It follows the clock, so that a replay's result replaces the one before. */
export function parsedAt(job: Job): number {
  return Math.max(Date.now(), job.generation + RANK.parsed);
}

/** The `updated_at` of a correction to a stored row, which must outrank that row whatever the clock says. */
export function amendedAt(stored: number): number {
  return Math.max(Date.now(), stored + 1);
}
