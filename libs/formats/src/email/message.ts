import type { Block } from '@pagelake/document';
import { blockOf } from '../blocks.ts';
import { htmlBlocks } from '../html/read.ts';
import { plain } from '../inline.ts';
import { NO_INFO, type ReadingOptions, type StructuredDocument } from '../model.ts';

export interface Person {
  name?: string | undefined;
  address?: string | undefined;
}

export interface Part {
  name: string | undefined;
  /** The media type, such as `image/png`. */
  type: string | undefined;
  /** By which the body can show it. */
  contentId: string | undefined;
  bytes: Uint8Array;
}

/** What EML and MSG have in common. */
export interface Message {
  subject: string | undefined;
  people: Record<'From' | 'To' | 'Cc' | 'Bcc', Person[]>;
  date: string | undefined;
  html: string | undefined;
  text: string | undefined;
  parts: Part[];
}

/** A picture in the body that is smaller than this is a logo or an icon. Phones send photos in the body too. */
const SMALLEST_PHOTO_BYTES = 50_000;
const SIGNATURE = /^application\/(?:x-)?(?:pkcs7|pgp)-signature$/;
/** For parts without a name, since text and HTML are told by the ending. */
const ENDINGS = new Map(Object.entries({ 'message/rfc822': 'eml', 'text/plain': 'txt', 'text/calendar': 'ics' }));
const ITEM = /^(?:([-*•]) +|\d{1,3}[.)] )/;

/** One page: the subject as its heading, a paragraph for each other field, and the body. */
export function messageDocument(message: Message, options: ReadingOptions): StructuredDocument {
  const { subject = '', people, date, html, text = '' } = message;
  const shown = new Set(html?.match(/(?<=cid:)[^"'\s>)]+/gi));
  const attachments = message.parts
    .filter((part) => isDocument(part, shown))
    .map((part) => ({ name: nameOf(part), bytes: part.bytes }));
  const fields = [
    ...Object.entries(people).map(([field, list]) => [field, list.map(written).filter(Boolean).join(', ')]),
    ['Date', date && dateOf(date)],
    ['Attachments', attachments.map(({ name }) => name).join(', ')],
  ];
  const rich = html ? htmlBlocks(html, options) : [];
  const blocks = [
    ...blockOf('heading', plain(subject), 1),
    ...fields.flatMap(([field, value]) => (value ? blockOf('paragraph', plain(`${field}: ${value}`)) : [])),
    ...(rich.length > 0 ? rich : textBlocks(text)),
  ];
  const [from] = people.From;
  const info = { ...NO_INFO, title: plain(subject).text || null, author: from?.name || from?.address || null };
  return { pages: [{ kind: 'e-mail', blocks }], info, producer: null, attachments };
}

function isDocument({ name, type = '', contentId, bytes }: Part, shown: ReadonlySet<string>): boolean {
  // An invitation without a name is one more form of the body.
  if (SIGNATURE.test(type) || (!name && type === 'text/calendar')) return false;
  return !shown.has(contentId?.replace(/^<|>$/g, '') ?? '') || bytes.length >= SMALLEST_PHOTO_BYTES;
}

function nameOf({ name, type = '' }: Part): string {
  const ending = ENDINGS.get(type) ?? /^\w+\/(\w{1,4})$/.exec(type)?.[1];
  const stem = name || 'attachment';
  return ending && !/\.\w{1,8}$/.test(stem) ? `${stem}.${ending}` : stem;
}

function written({ name, address }: Person): string {
  return name && address && name !== address ? `${name} <${address}>` : name || address || '';
}

/** In UTC, since an Outlook file keeps no time zone. */
function dateOf(date: string): string {
  const time = new Date(date);
  return Number.isNaN(time.getTime()) ? date : time.toISOString().replace('.000', '');
}

/** Paragraphs end at blank lines, before list items and where a quotation starts or ends. */
function textBlocks(text: string): Block[] {
  const passages: string[][] = [[]];
  let depth = 0;
  for (const given of text.split(/\r\n|[\r\n]/)) {
    const quotes = /^[>\s]*/.exec(given)![0];
    const line = given.slice(quotes.length);
    const own = quotes.split('>').length;
    if (line === '' || own !== depth || ITEM.test(line)) passages.push([]);
    depth = own;
    passages.at(-1)!.push(line);
  }
  return passages.flatMap((lines) => {
    const { text: words } = plain(lines.join(' '));
    const [item, bullet] = ITEM.exec(words) ?? [];
    if (bullet) return blockOf('list_item', plain(words.slice(item!.length)), null, 'bullet');
    return blockOf(item ? 'list_item' : 'paragraph', plain(words));
  });
}
