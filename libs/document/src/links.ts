import type { Link } from './model.ts';

/** Other schemes, such as `javascript:` and `file:`, do harm or mean nothing outside the file. */
const KEPT_SCHEME = /^(?:https?|ftps?|mailto|tel):\S/i;
/** Joining lines and writing Markdown add or drop these, so they do not count when a link's words are looked for. */
const FILLER = /<br>|[\s\\~\u00ad\u2010-]/g;
const MARKDOWN_LINK = /(?<!!)\[[^[\]\n]{1,500}\]\(((?:[^\s()]|\([^\s()]*\)){1,2000})(?: "[^"\n]*")?\)/g;
/** Links times characters. Beyond it, each link is looked for only within `REACH` characters of its likely place. */
const LARGEST_FULL_SEARCH = 1_000_000;
const REACH = 500;

/** An address as it is stored, or null for one that leads nowhere on the web. */
export function linkTarget(address: string): string | null {
  const url = address
    .toWellFormed()
    .replace(/\p{Cc}/gu, '')
    .trim()
    .replace(/^www\./i, 'http://$&')
    .replace(/\s/g, encodeURIComponent);
  return KEPT_SCHEME.test(url) ? url : null;
}

/** The links of texts that are joined into one. */
export function joinedLinks(parts: readonly { text: string; links?: Link[] }[]): Link[] {
  let offset = 0;
  return parts.flatMap(({ text, links = [] }) => {
    const moved = links.map((link) => ({ ...link, start: link.start + offset }));
    offset += text.length + 1;
    return moved;
  });
}

/** The links whose words stand in `text`, in order, each with its exact words and start there. */
export function placeLinks(text: string, links: readonly Link[]): Link[] {
  if (links.length === 0) return [];
  const blanked = text.replace(FILLER, (filler) => ' '.repeat(filler.length));
  const offsets = [...blanked.matchAll(/[^ ]/g)].map(({ index }) => index);
  const squeezed = blanked.replaceAll(' ', '');
  const used = new Uint8Array(squeezed.length);
  const reach = links.length * squeezed.length > LARGEST_FULL_SEARCH ? REACH : Infinity;
  const placed: Link[] = [];
  let drift = 0;
  for (const { url, text: words, start } of links) {
    const wanted = words.replace(FILLER, '');
    const isFree = (at: number): boolean => !used.subarray(at, at + wanted.length).includes(1);
    const exact = indexFrom(offsets, start);
    let best = wanted && offsets[exact] === start && squeezed.startsWith(wanted, exact) && isFree(exact) ? exact : -1;
    if (wanted && best < 0) {
      const likely = indexFrom(offsets, start + drift);
      const first = Math.max(0, likely - reach);
      const stretch = squeezed.slice(first, likely + wanted.length + reach);
      for (let found = stretch.indexOf(wanted); found >= 0; found = stretch.indexOf(wanted, found + 1)) {
        const at = first + found;
        if (used[at] || !isFree(at)) continue;
        if (best >= 0 && Math.abs(offsets[at]! - start) >= Math.abs(offsets[best]! - start)) break;
        best = at;
      }
    }
    if (best < 0) continue;
    used.fill(1, best, best + wanted.length);
    const [from, to] = [offsets[best]!, offsets[best + wanted.length - 1]! + 1];
    drift = from - start;
    const last = placed.at(-1);
    // A link that wraps comes as one link a line.
    if (last?.url === url && best > 0 && offsets[best - 1] === last.start + last.text.length - 1) {
      last.text = text.slice(last.start, to);
    } else placed.push({ url, text: text.slice(from, to), start: from });
  }
  return placed.sort((a, b) => a.start - b.start);
}

/** The index of the first of these rising offsets that is at least `least`. */
function indexFrom(offsets: readonly number[], least: number): number {
  let [low, high] = [0, offsets.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (offsets[middle]! < least) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The links that a text already spells out in Markdown. The words of each are the whole of its markup. */
export function markdownLinksIn(text: string): Link[] {
  if (!text.includes('](')) return [];
  return [...text.matchAll(MARKDOWN_LINK)].flatMap((match) => {
    const url = linkTarget(match[1]!);
    return url ? [{ url, text: match[0], start: match.index }] : [];
  });
}

export function withMarkdownLinks(text: string, links: readonly Link[]): string {
  if (text.startsWith('```')) return text;
  let result = '';
  let at = 0;
  for (const { url, text: words, start } of placeLinks(text, links)) {
    if (markdownLinksIn(words).length > 0) continue;
    const target = url.replace(/[()<>|\\]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
    result += `${text.slice(at, start)}[${words.replace(/(?<!\\)[[\]]/g, '\\$&')}](${target})`;
    at = start + words.length;
  }
  return result + text.slice(at);
}

/** The columns of `pdf_sections` that hold a row's links, side by side. */
export type LinkColumns = { links: string[]; link_texts: string[]; link_starts: number[] };

export function linkColumns(links: readonly Link[]): LinkColumns {
  return {
    links: links.map((link) => link.url),
    link_texts: links.map((link) => link.text),
    link_starts: links.map((link) => link.start),
  };
}

/** A row without all three columns has no links: it is older, or the columns are a processor's own. */
export function linksOfRow({ links, link_texts: texts, link_starts: starts }: Record<string, unknown>): Link[] {
  if (!Array.isArray(links) || !Array.isArray(texts) || !Array.isArray(starts) || texts.length !== links.length)
    return [];
  return links.map((url, at) => ({
    url: String(url),
    text: String(texts[at] ?? ''),
    start: Number(starts[at] ?? 0),
  }));
}

/** An address in the forms that a redactor must see: as it is, without its escapes, and cut into its values. */
export function readingsOfTarget(url: string): string[] {
  const plain = url.replace(/(?:%[\da-f]{2})+/gi, (escapes) =>
    new TextDecoder().decode(Uint8Array.from(escapes.slice(1).split('%'), (hex) => Number.parseInt(hex, 16))),
  );
  return [url, plain, plain.replace(/[:/?&=#;]/g, ' ; ').replace(/(?<=\w)\+(?=\w)/g, ' ')];
}
