import { linkTarget, type Link } from '@pagelake/document';

export interface Look {
  struck?: boolean;
  raised?: boolean;
  url?: string;
}

export interface Span extends Look {
  text: string;
}

export interface Text {
  text: string;
  links: Link[];
}

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
/** A raised number that follows this would be read as part of the figure. */
const ENDS_IN_FIGURE = /\d[.,)\]%]?$/;
const UNSEEN = /[\0-\x08\x0e-\x1f\x7f\u00ad\u200b\ufeff]/g;

/** Joins spans into one line, written as the text of a PDF is: struck words between `~~`, and links beside the text. */
export function joinSpans(spans: readonly Span[]): Text {
  const parts: string[] = [];
  const links: Link[] = [];
  let length = 0;
  let tail = '';
  let struck = false;
  let spaced = false;
  let linked: string | undefined;
  const write = (text: string): void => {
    parts.push(text);
    length += text.length;
    tail = (tail + text.slice(-2)).slice(-2);
  };
  for (const span of spans) {
    const text = span.text.replace(UNSEEN, '').replace(/\s+/g, ' ');
    spaced ||= text.startsWith(' ');
    let words = text.trim();
    if (words === '') continue;
    if (span.raised && !spaced && ENDS_IN_FIGURE.test(tail)) words = raised(words);
    const turns = struck !== !!span.struck;
    if (turns && struck) write('~~');
    const gap = spaced && length > 0 ? ' ' : '';
    write(gap);
    if (turns && !struck) write('~~');
    struck = !!span.struck;

    const url = span.url && (span.url === linked ? links.at(-1)?.url : linkTarget(span.url));
    if (url && span.url === linked && !turns) links.at(-1)!.text += gap + words;
    else if (url) links.push({ url, text: words, start: length });
    linked = url ? span.url : undefined;
    write(words);
    spaced = text.endsWith(' ');
  }
  if (struck) write('~~');
  return { text: parts.join('').toWellFormed().normalize('NFC'), links };
}

export const plain = (text: string): Text => joinSpans([{ text }]);

function raised(text: string): string {
  return /^[-−]?[\d, ]+$/.test(text)
    ? text.replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]!).replace(/[-−]/, '⁻')
    : text;
}
