import { messageOf, PagelakeError } from '@pagelake/errors';

/** Why a file or page failed, as events carry it. The message is for people; only the code may steer anything. */
export interface Failure {
  error: string;
  /** Null for an error that nobody classified. */
  error_code: string | null;
}

export function failureOf(error: unknown): Failure {
  return { error: messageOf(error), error_code: error instanceof PagelakeError ? error.code : null };
}

/** The code of a page that was left unread on request. Discovery does not count it as a failed try. */
export const OCR_IS_OFF = 'ocr_is_off';
