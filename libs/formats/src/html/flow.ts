import type { Block, BlockKind } from '@pagelake/document';
import { blockOf, flattened, recast } from '../blocks.ts';
import { joinSpans, type Look, type Span } from '../inline.ts';
import type { ReadingOptions } from '../model.ts';
import { numeral, type Numerals } from '../numerals.ts';
import { descendants, elements, integer, type Element } from '../tree.ts';
import { BLOCKS, headingLevelOf, holdsNotes, isMain, isStruck, isUnread } from './roles.ts';
import { dataTable } from './tables.ts';

export interface HtmlOptions extends ReadingOptions {
  /** The page's own address, where it is known. Without it, relative links are left out. */
  base?: string | undefined;
}

/** What the elements around a piece of text make of it. */
interface Context extends Look {
  kind: BlockKind;
  code?: boolean;
  /** Inside the content proper, where a `footer` is the article's and not the site's. */
  inArticle?: boolean;
  list?: { next: number; step: number; numerals: Numerals };
}

const NUMERALS = new Map<string, Numerals>(
  Object.entries({ a: 'lowerLetter', A: 'upperLetter', i: 'lowerRoman', I: 'upperRoman' } as const),
);
/** Word and Outlook write a list as paragraphs that start with their bullet, in the letters of a symbol font. */
const WORD_BULLET = /^[·•o§Øüv\uf000-\uf0ff-] /;

/** Turns elements into blocks, in the order of the markup. */
export class Flow {
  readonly #options: HtmlOptions;
  readonly #blocks: Block[] = [];
  #spans: Span[] = [];
  /** Of the list item whose first text is still to come. A bullet's is empty. */
  #label: string | undefined;
  #afterBreak = false;

  private constructor(options: HtmlOptions) {
    this.#options = options;
  }

  static read(element: Element, options: HtmlOptions, look: Look = {}): Block[] {
    const flow = new Flow(options);
    const context: Context = { ...look, kind: 'paragraph' };
    for (const node of element.children) flow.#visit(node, context);
    flow.#flush(context);
    return flow.#blocks;
  }

  #visit(node: Element | string, outer: Context): void {
    if (typeof node === 'string') {
      this.#spans.push({ text: node, struck: outer.struck, raised: outer.raised, url: outer.url });
      this.#afterBreak &&= node.trim() === '';
    } else if (node.name === 'br') {
      // Two breaks in a row end a paragraph.
      if (this.#afterBreak && !outer.code) this.#flush(outer);
      this.#spans.push({ text: '\n' });
      this.#afterBreak = true;
    } else if (!isUnread(node)) {
      const context = this.#inside(node, outer);
      const isBlock = BLOCKS.has(node.name) || headingLevelOf(node) !== undefined;
      if (isBlock && !outer.code) this.#block(node, outer, context);
      else for (const below of node.children) this.#visit(below, context);
      if (isBlock && outer.code) this.#spans.push({ text: '\n' });
    }
  }

  #block(element: Element, outer: Context, context: Context): void {
    this.#flush(outer);
    const { struck, url } = context;
    const read = (part: Element): Block[] => Flow.read(part, this.#options, { struck: struck || isStruck(part), url });
    const level = headingLevelOf(element);
    // A heading that was never closed holds the text after it.
    const isHeading = level && descendants(element, ({ name }) => name === 'p' || name === 'table').length === 0;
    const whole = isHeading
      ? blockOf('heading', flattened(read(element)), level)
      : element.name === 'table' && dataTable(element, read, this.#options);
    if (whole) {
      for (const block of context.kind === 'footer' ? recast('footer', whole) : whole) this.#blocks.push(block);
      return;
    }
    if (element.name === 'li') this.#label = labelOf(element, outer);
    const start = this.#blocks.length;
    for (const node of element.children) this.#visit(node, context);
    this.#flush(context);
    if (element.name === 'li') this.#label = undefined;
    const first = this.#blocks[start];
    if (first && /mso-list:\s*l\d/.test(element.attributes.style ?? '')) {
      const text = first.text.replace(WORD_BULLET, '');
      this.#blocks[start] = {
        ...first,
        kind: 'list_item',
        text,
        traits: text === first.text ? first.traits : [...first.traits, 'bullet'],
      };
    }
  }

  #inside(element: Element, outer: Context): Context {
    const { name, attributes } = element;
    const context = { ...outer };
    if (isStruck(element)) context.struck = true;
    if (name === 'sup') context.raised = true;
    if (name === 'pre') context.code = true;
    if (name === 'a' && attributes.href) context.url = this.#address(attributes.href);
    if (name === 'article' || name === 'section' || name === 'blockquote' || isMain(element)) context.inArticle = true;
    if (name === 'ol' || name === 'ul' || name === 'menu') context.list = name === 'ol' ? listOf(element) : undefined;
    if (outer.kind === 'footer') return context;
    if ((name === 'footer' && !outer.inArticle) || attributes.role === 'contentinfo') context.kind = 'footer';
    else if (name === 'figcaption' || name === 'caption' || attributes.class === 'MsoCaption') context.kind = 'caption';
    else if (holdsNotes(element)) context.kind = 'footnote';
    return context;
  }

  #address(href: string): string | undefined {
    if (href.startsWith('#')) return undefined;
    const url = URL.canParse(href) ? href : URL.parse(href, this.#options.base)?.href;
    this.#options.spend(url?.length ?? 0);
    return url;
  }

  #flush({ kind, code }: Context): void {
    const spans = this.#spans;
    this.#spans = [];
    this.#afterBreak = false;
    const words = joinSpans(spans);
    if (words.text === '') return;
    const label = this.#label;
    this.#label = undefined;
    const text = label
      ? joinSpans([{ text: `${kind === 'footnote' ? label.slice(0, -1) : label} ` }, ...spans])
      : words;
    if (kind !== 'paragraph') this.#blocks.push(...blockOf(kind, text));
    else if (code) {
      const lines = spans.map((span) => span.text).join('');
      this.#blocks.push(...blockOf(kind, { text: lines.replace(/^\n+/, '').trimEnd(), links: [] }, null, 'code'));
    } else if (label === '') this.#blocks.push(...blockOf('list_item', text, null, 'bullet'));
    else this.#blocks.push(...blockOf(label ? 'list_item' : kind, text));
  }
}

function listOf(list: Element): Context['list'] {
  const { start, type = '', reversed, style = '' } = list.attributes;
  const [, letterCase, family] = /(lower|upper)-(alpha|latin|roman)/.exec(style) ?? [];
  const styled = letterCase && (`${letterCase}${family === 'roman' ? 'Roman' : 'Letter'}` as Numerals);
  const step = reversed === undefined ? 1 : -1;
  const next = integer(start) ?? (step > 0 ? 1 : elements(list, 'li').length);
  return { next, step, numerals: styled || (NUMERALS.get(type) ?? 'decimal') };
}

function labelOf(item: Element, { list }: Context): string {
  if (!list) return '';
  const value = integer(item.attributes.value) ?? list.next;
  list.next = value + list.step;
  return `${numeral(value, list.numerals)}.`;
}
