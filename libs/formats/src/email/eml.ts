import { isUtf8 } from 'node:buffer';
import { decodeText } from '@pagelake/encoding';
import PostalMime, { type Address, type Email } from 'postal-mime';
import { readWebPage } from '../html/read.ts';
import type { ReadingOptions, StructuredDocument } from '../model.ts';
import { unsupported } from '../refusals.ts';
import { messageDocument, type Person } from './message.ts';

const ENCRYPTED = /^(?:multipart\/encrypted|application\/(?:x-)?pkcs7-mime)/i;

export const parseMime = (bytes: Uint8Array): Promise<Email> =>
  PostalMime.parse(bytes, { forceRfc822Attachments: true, attachmentEncoding: 'arraybuffer' });

/** Reads an e-mail, or a web page that a browser saved as one file (MHTML). */
export async function readMime(given: Buffer, options: ReadingOptions): Promise<StructuredDocument> {
  const bytes = asSent(given);
  const email = await parseMime(bytes);
  const field = (key: string): string | undefined => email.headers.find((header) => header.key === key)?.value;
  if (!email.headers.some(({ key }) => /^(?:from|to|subject|date|content-type)$/.test(key))) {
    throw new Error('it has none of the header fields of an e-mail');
  }
  if (ENCRYPTED.test(field('content-type') ?? '')) throw sealed();
  // Some programs write a code page and call it UTF-8, or put it in header fields as it is.
  const isMisread = !isUtf8(bytes) && JSON.stringify({ ...email, attachments: [] }).includes('\ufffd');
  const recoded = isMisread && (await parseMime(Buffer.from(decodeText(bytes, { encoding: options.encoding }))));
  const mended = <K extends keyof Email>(key: K): Email[K] =>
    recoded && JSON.stringify(email[key] ?? '').includes('\ufffd') ? recoded[key] : email[key];

  const html = mended('html');
  const address = field('snapshot-content-location');
  if (
    html &&
    (address || (!email.from?.address && !email.to && /^multipart\/related/i.test(field('content-type') ?? '')))
  ) {
    return readWebPage(html, options, address);
  }
  const from = mended('from');
  const people = {
    From: peopleIn(from && [from]),
    To: peopleIn(mended('to')),
    Cc: peopleIn(mended('cc')),
    Bcc: peopleIn(mended('bcc')),
  };
  const message = {
    subject: mended('subject'),
    people,
    date: email.date,
    html,
    text: mended('text'),
    parts: partsOf(email),
  };
  return messageDocument(message, options);
}

export const sealed = (): Error =>
  unsupported(
    'an e-mail that is encrypted or sealed with S/MIME or PGP',
    'Open it in a mail program, and save its text and attachments.',
  );

export function partsOf({ attachments }: Email): Parameters<typeof messageDocument>[0]['parts'] {
  return attachments.map(({ filename, mimeType, contentId, content }) => ({
    name: filename ?? undefined,
    type: mimeType,
    contentId,
    bytes: new Uint8Array(content as ArrayBuffer),
  }));
}

const peopleIn = (addresses: Address[] = []): Person[] => addresses.flatMap((address) => address.group ?? [address]);

/** Undoes what editors and mailboxes do to a message: UTF-16, a byte-order mark, a separator line and other line ends. */
function asSent(bytes: Buffer): Buffer {
  const isWide = bytes[0] === 0xff || bytes[0] === 0xfe || bytes.subarray(0, 2).includes(0);
  const text = (isWide ? Buffer.from(decodeText(bytes)) : bytes)
    .toString('latin1')
    .replace(/^(?:\xef\xbb\xbf)?\s*(?:From [^\r\n]*\s+)?/, '');
  const ends = /[\r\n]+/.exec(text)?.[0] ?? '';
  const lines = ends.startsWith('\r\r\n')
    ? text.replaceAll('\r\r\n', '\r\n')
    : ends.includes('\n')
      ? text
      : text.replaceAll('\r', '\n');
  return Buffer.from(lines, 'latin1');
}
