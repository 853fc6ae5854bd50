// This file is loaded for every document, so it imports no reader.

/** `zip` and `compound` are containers. What they hold shows only when they are opened. */
export type Container = 'zip' | 'compound' | 'html' | 'mime';

const ZIP = /^PK(?:\x03\x04|\x05\x06)/;
const COMPOUND = /^\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1/;
const HTML_NAME = /\.(?:x?html?)$/i;
const MIME_NAME = /\.(?:eml|mht|mhtml)$/i;
/** A web page under such a name is what a server sent in place of the file. */
const DOWNLOAD_NAME = /\.(?:pdf|tiff?|jpe?g|png|webp|hei[cf]|docx|pptx|xlsx)$/i;
const HTML_OPENING =
  /^(?:<\?xml[^>]*>\s*|<!--(?:(?!-->)[^])*-->\s*){0,4}<(?:!doctype html|html|head|body|script|title|meta|h1|table)\b/i;
const FIELD = /^(?:From \S|[\w-]+:)/;
const MAIL_FIELDS = /^(?:from|to|subject|date|received|message-id|mime-version):/gim;
/** An HTTP response that was saved whole also has a date. */
const FEWEST_MAIL_FIELDS = 3;

/** Without a byte-order mark and its zero bytes, UTF-16 reads like the other encodings. */
const textOf = (head: string): string =>
  head
    .replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '')
    .replaceAll('\0', '')
    .trimStart();

/** `head` is the start of a file, as Latin-1. */
export const looksLikeHtml = (head: string): boolean => HTML_OPENING.test(textOf(head));

/** Tells a file that is no PDF or image by its first bytes, and by its name where its format has no signature. */
export function recognise(head: string, name: string | undefined): Container | undefined {
  if (ZIP.test(head)) return 'zip';
  if (COMPOUND.test(head)) return 'compound';
  if (name !== undefined && DOWNLOAD_NAME.test(name)) return undefined;
  const text = textOf(head);
  if (FIELD.test(text)) {
    const fields = text.split(/\r?\n\r?\n/, 1)[0]!.match(MAIL_FIELDS)?.length ?? 0;
    if (fields >= FEWEST_MAIL_FIELDS || MIME_NAME.test(name ?? '')) return 'mime';
  }
  if (name === undefined) return undefined;
  return HTML_NAME.test(name) || looksLikeHtml(head) ? 'html' : MIME_NAME.test(name) ? 'mime' : undefined;
}

/** Whether a file of this name is read without page images. */
export const isStructuredName = (name: string): boolean =>
  /\.(?:do[ct][xm]?|p[op][ts][xm]?|xl[st][xm]?|msg)$/i.test(name) || HTML_NAME.test(name) || MIME_NAME.test(name);
