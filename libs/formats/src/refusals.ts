import { PagelakeError } from '@pagelake/errors';

export function tooInflated(limitMb: number): PagelakeError {
  const message = `The file unpacks to more than ${limitMb} MB. If you trust the file, raise max_inflated_mb.`;
  return new PagelakeError('input', 'inflation_limit', message);
}

/** `what` and `next` complete "The file is …" and say what to do. */
export function unsupported(what: string, next: string): PagelakeError {
  return new PagelakeError('input', 'unsupported_format', `The file is ${what}, which pagelake does not read. ${next}`);
}

export function lockedOffice(): PagelakeError {
  const message =
    'The file is an Office document that is protected by a password or by rights management. Save a copy without the protection: --password opens only PDFs.';
  return new PagelakeError('input', 'unsupported_encryption', message);
}

export function archive(): PagelakeError {
  const message = 'The file is a ZIP archive, not a PDF or an Office document. Unpack it, and run on its files.';
  return new PagelakeError('input', 'not_a_pdf', message);
}
