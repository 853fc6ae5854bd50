import type { Block } from '@pagelake/document';
import { plain } from '../inline.ts';
import type { ReadingOptions, StructuredDocument } from '../model.ts';
import { descendants, textOf } from '../tree.ts';
import { decodeHtml } from './decode.ts';
import { Flow } from './flow.ts';
import { parseHtml } from './parse.ts';

/** Browsers note the address at the top of a page that they save. */
const SAVED_FROM = /<!-- saved from url=\(\d+\)(\S+)/;
const SAVED_FROM_REACH = 2000;

export function readHtml(bytes: Buffer, options: ReadingOptions): StructuredDocument {
  return readWebPage(decodeHtml(bytes, options.encoding), options);
}

/** A page is one page here too, however long it is. `address` is where it was saved from, if that is known. */
export function readWebPage(html: string, options: ReadingOptions, address?: string): StructuredDocument {
  const root = parseHtml(html);
  const [head] = descendants(root, 'head');
  const metas = descendants(head, 'meta').map(({ attributes }) => attributes);
  const meta = (name: string): string | null =>
    plain(metas.find((found) => found.name?.toLowerCase() === name)?.content ?? '').text || null;
  const base = [
    descendants(head, 'base')[0]?.attributes.href,
    address,
    SAVED_FROM.exec(html.slice(0, SAVED_FROM_REACH))?.[1],
    descendants(head, 'link').find(({ attributes }) => attributes.rel === 'canonical')?.attributes.href,
  ].find((url) => url !== undefined && URL.canParse(url));
  const title = plain(textOf(descendants(head, 'title')[0])).text || null;
  return {
    pages: [{ kind: 'web page', blocks: Flow.read(root, { ...options, base }) }],
    info: { title, author: meta('author'), keywords: meta('keywords'), outline: [] },
    producer: meta('generator'),
    attachments: [],
  };
}

export const htmlBlocks = (html: string, options: ReadingOptions): Block[] =>
  readWebPage(html, options).pages[0]!.blocks;
