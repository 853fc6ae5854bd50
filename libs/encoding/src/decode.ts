import { isUtf8 } from 'node:buffer';
import { PagelakeError } from '@pagelake/errors';
import { foreignAt } from './code-page.ts';

/** Enough bytes to tell UTF-16 and binary data from text. */
const SAMPLE_SIZE = 8192;
/** Random bytes are about a tenth control codes; text from OCR or a terminal has far fewer. */
const MOST_CONTROL_SHARE = 0.04;
/** Backspace and escape are left out: manual pages and logs hold them. */
const CONTROL_CODES = /[\x01-\x07\x0e-\x1a\x1c-\x1f]/g;

export interface DecodeOptions {
  /** The code page of bytes that are not Unicode. Without it, they must look like Windows-1252. */
  encoding?: string | undefined;
  /** Told when Windows-1252 had to be assumed. */
  warn?(message: string): void;
}

const NAME_IT = 'Save it as UTF-8, or name its code page with --text-encoding (text_encoding)';

/**
 * Reads UTF-8 or UTF-16, with or without a byte-order mark, else a code page.
 * The result has LF line ends and no NULs. Binary data, or a code page that does not fit, throws an `input` error.
 */
export function decodeText(bytes: Uint8Array, { encoding, warn }: DecodeOptions = {}): string {
  const unicode = decodeUnicode(bytes);
  const text = (unicode ?? new TextDecoder(encoding ?? 'windows-1252').decode(bytes))
    .replace(/[\0\uFEFF]/g, '')
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
  // A DOS end-of-file mark is no part of the text.
  const content = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  if (isBinary(content) || (content === '' && bytes.length > 4)) {
    const message = 'The file holds binary data, not text. Check its type, or save it again as UTF-8.';
    throw new PagelakeError('input', 'not_text', message);
  }
  if (unicode !== undefined) return content;

  const misfit = encoding ? /\uFFFD/.exec(content)?.index : foreignAt(content);
  if (misfit !== undefined) {
    const line = countOf(content.slice(0, misfit), /\n/g) + 1;
    const message = `Line ${line} is neither UTF-8 nor ${encoding ?? 'Windows-1252'}. ${NAME_IT}, such as gbk, shift_jis or windows-1251.`;
    throw new PagelakeError('input', 'unknown_encoding', message);
  }
  if (!encoding) warn?.(`The file is not UTF-8, and is read as Windows-1252. Are its accents wrong? ${NAME_IT}.`);
  return content;
}

/** Undefined when the bytes are in a code page. */
export function decodeUnicode(bytes: Uint8Array): string | undefined {
  const utf16 = utf16Order(bytes);
  return utf16 ? new TextDecoder(utf16).decode(bytes) : decodeUtf8(bytes);
}

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Every script has ASCII line ends and most have ASCII spaces, whose high byte is zero.
  const pairs = Math.min(bytes.length, SAMPLE_SIZE) >> 1;
  let little = 0;
  let big = 0;
  for (let pair = 0; pair < pairs; pair++) {
    const [first, second] = [bytes[2 * pair], bytes[2 * pair + 1]];
    if (first !== 0 && second === 0) little++;
    if (first === 0 && second !== 0) big++;
  }
  const most = Math.max(little, big);
  if (most <= pairs * 0.02 || Math.min(little, big) > most / 2) return undefined;
  // A stray NUL in narrow text leaves valid UTF-8 with its spaces intact.
  if (most < pairs * 0.3 && looksNarrow(bytes.subarray(0, SAMPLE_SIZE))) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

function looksNarrow(sample: Uint8Array): boolean {
  return /[a-z]{2} [a-z]{2}/i.test(new TextDecoder('latin1').decode(sample));
}

function decodeUtf8(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder('utf-8').decode(bytes);
  if (isUtf8(bytes)) return text;
  // A code page seldom forms valid UTF-8 by chance, so a few bad bytes among good ones were pasted in.
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  if (!marked && countOf(text, /[\x80-\uFFFC]/g) < countOf(text, /\uFFFD/g)) return undefined;
  const legacy = new TextDecoder('windows-1252');
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g, (found) => {
      const letter = Buffer.from(found, 'latin1');
      return isUtf8(letter) ? letter.toString() : legacy.decode(letter);
    });
}

function isBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE_SIZE);
  return countOf(sample, CONTROL_CODES) > Math.max(2, sample.length * MOST_CONTROL_SHARE);
}

function countOf(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}
