import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import type { PageOutcome } from './reader.ts';

export function passwordNeeded(given: string | undefined): PagelakeError {
  const message = given
    ? 'The PDF is encrypted and the password is wrong. Give the right one with --password.'
    : 'The PDF is encrypted and needs a password. Give it with --password.';
  return new PagelakeError('input', 'password_needed', message);
}

export function outOfMemory(limitMb: number): PagelakeError {
  const message = `Reading needs more than ${limitMb} MB of memory. If you trust the file, raise page_memory_mb.`;
  return new PagelakeError('input', 'memory_limit', message);
}

export function outOfTime(limitSeconds: number): PagelakeError {
  const message = `Reading took more than ${limitSeconds} s. If you trust the file, raise page_timeout_seconds.`;
  return new PagelakeError('input', 'time_limit', message);
}

export function tooManyPages(pages: number, limit: number): PagelakeError {
  const message = `The file has ${pages} pages, more than the limit of ${limit}. Split it, or raise max_file_pages.`;
  return new PagelakeError('input', 'page_limit', message);
}

export function tooManyPixels(pixels: number, limit: number): PagelakeError {
  const message = `An image has ${Math.ceil(pixels / 1e6)} megapixels, more than the limit of ${limit}. If you trust the file, raise max_image_megapixels.`;
  return new PagelakeError('input', 'pixel_limit', message);
}

export function damaged(what: string, cause: unknown): PagelakeError {
  const reason = messageOf(cause)
    .replace(/\s+/g, ' ')
    .replace(/[. ]+$/, '');
  const message = `The ${what} is damaged (${reason}). Get a new copy of the file, or repair it.`;
  return new PagelakeError('input', 'damaged', message, { cause });
}

export function xfaForm(): PagelakeError {
  const message = 'The PDF is an XFA form, whose content only Adobe Reader shows. Print it to PDF there.';
  return new PagelakeError('input', 'xfa_form', message);
}

/** After these PDFium's memory is in an unknown state, so its thread must be replaced. */
export function spoilsThread(error: unknown): boolean {
  const trap = error instanceof Error && error.name === 'RuntimeError';
  const overflow = error instanceof RangeError && error.message.includes('call stack');
  return overflow || trap || codeOf(error) === 'memory_limit';
}

export function failedPage(
  number: number,
  { message, code }: Pick<PagelakeError, 'message' | 'code'>,
  durationMs: number,
): PageOutcome {
  return { number, label: null, route: 'failed', reason: 'the page cannot be read', error: message, code, durationMs };
}
