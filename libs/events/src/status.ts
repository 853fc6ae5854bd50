import type { Failure } from './failure.ts';
import type { Profile } from './file.ts';
import type { FileStatus, Job } from './job.ts';
import { statusAt } from './rank.ts';
import type { Message } from './topics.ts';

export function statusChange(job: Job, status: FileStatus, profile: Profile | null = null): Message<'files.status'> {
  const updated_at = statusAt(job, status);
  return { topic: 'files.status', event: { job, status, error: null, error_code: null, updated_at, profile } };
}

export function fileFailed(job: Job, failure: Failure, profile: Profile | null = null): Message<'files.status'> {
  return { topic: 'files.status', event: { ...statusChange(job, 'failed', profile).event, ...failure } };
}

/** The failure of a file that could not even be opened. */
export function fileUnreadable(job: Job, failure: Failure): Message<'files.status'> {
  const unknown = { total_pages: null, trimmed_path: null, pages_after_trim: null, producer: null };
  const encrypted = failure.error_code === 'password_needed';
  return fileFailed(job, failure, { ...unknown, error: failure.error, encrypted });
}

export function isTextFile(name: string): boolean {
  return /\.(txt|md)$/i.test(name);
}
