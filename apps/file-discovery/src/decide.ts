import type { Settings } from '@pagelake/config';
import { OCR_IS_OFF } from '@pagelake/events';
import type { FoundFile } from '@pagelake/sources';
import type { KnownFile } from './memory.ts';

/**
 * - `fresh`: new, changed, still pending, or asked for again.
 * - `retry`: failed or partial, with tries left.
 * - `follow`: already on its way through the stages.
 * - `leave`: nothing to do.
 */
export type Decision = 'fresh' | 'retry' | 'follow' | 'leave';

/** False does not prove a change: the content's hash decides that. */
export function looksUnchanged(file: FoundFile, known: KnownFile): boolean {
  if (file.etag !== undefined) return file.etag === known.etag;
  return file.size === known.size && file.modifiedAt === known.modified_at && (file.changedAt ?? 0) <= known.updatedAt;
}

/** What to do with a file whose content is what it was. */
export function decide(known: KnownFile, settings: Settings): Decision {
  if (settings.processing_mode === 'outdated') {
    return known.status === 'processing' ? 'follow' : known.outdated ? 'fresh' : 'leave';
  }
  if (settings.processing_mode !== 'incremental') return 'fresh';
  switch (known.status) {
    case 'completed':
      return 'leave';
    case 'processing':
      return 'follow';
    case 'pending':
      return settings.profile_only && known.sha256 !== null && settings.profile_mode === 'profile' ? 'leave' : 'fresh';
    default:
      return worthRetrying(known, settings) ? 'retry' : 'leave';
  }
}

function worthRetrying({ errorCode, attempt, earlierAttempts, status }: KnownFile, settings: Settings): boolean {
  if (settings.profile_only && status === 'partial') return false;
  if (errorCode === OCR_IS_OFF) return settings.ocr !== 'never';
  // A right can be granted at any time, and asking again costs nothing.
  if (errorCode === 'object_denied') return true;
  // A password or a code page given after the tries ran out is still news.
  if (settings.password !== undefined && errorCode === 'password_needed') return true;
  if (settings.text_encoding !== undefined && errorCode === 'unknown_encoding') return true;
  return attempt - earlierAttempts < settings.max_retries;
}
