import { OCR_IS_OFF } from '@pagelake/events';

/** The words of release 0.1.0, which stored no codes. They describe old rows, so they do not follow today's messages. */
const RELEASED_WORDS = [
  { code: OCR_IS_OFF, words: 'needs OCR, which is turned off (--ocr never)' },
  { code: 'password_needed', words: 'The PDF is encrypted and ' },
  { code: 'unknown_encoding', words: 'name its code page with --text-encoding (text_encoding)' },
];

/** The code of a stored error that has only a message, where it is one that decides a retry. */
export function codeOfUncoded(message: string | null): string | null {
  return RELEASED_WORDS.find(({ words }) => message?.includes(words))?.code ?? null;
}
