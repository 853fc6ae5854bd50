/**
 * What a caller should do about an error.
 *
 * - `usage`: a flag or setting is wrong. Nothing starts.
 * - `input`: this file or page cannot be processed. It fails at once and the others go on.
 * - `transient`: another try may work. It is tried `max_retries` times, then set aside as a dead letter.
 * - `outage`: a broker, registry or store is away. It is waited out and uses up no try.
 * - `halt`: nothing can work until someone acts (a wrong key, a full disk). The stage pauses and no event fails.
 */
export type ErrorKind = 'usage' | 'input' | 'transient' | 'outage' | 'halt';

export class PagelakeError extends Error {
  override readonly name = 'PagelakeError';
  readonly kind: ErrorKind;
  /**
   * For programs, in snake case. Never rename one: events and `pdf_source.last_error_code` store it.
   * The message is for people: it names the cause and the next step.
   */
  readonly code: string;

  constructor(kind: ErrorKind, code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.kind = kind;
    this.code = code;
  }
}

/** The `code` of a system or library error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || (codeOf(error) ?? error.name) : String(error);
}

/** Errors that nobody classified count as `transient`. */
export function kindOf(error: unknown): ErrorKind {
  return error instanceof PagelakeError ? error.kind : 'transient';
}

export function diskFull(path: string, cause: unknown): PagelakeError {
  const message = `The disk that holds ${path} is full. Free some space and run again: finished work is kept.`;
  return new PagelakeError('halt', 'disk_full', message, { cause });
}
