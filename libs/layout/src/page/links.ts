import type { Link } from '@pagelake/document';
import { splitWhere } from '../statistics.ts';
import { type Line, lineOf } from './line.ts';

/** A link for each stretch of a line with one target. */
export function linksOf(lines: readonly Line[]): Link[] {
  const links: Link[] = [];
  let offset = 0;
  for (const { words, text: whole, mirrored } of lines) {
    if (words.some((word) => word.run.link)) {
      let start = offset;
      for (const stretch of splitWhere(words, (word, previous) => word.run.link !== previous.run.link)) {
        const url = stretch[0]?.run.link;
        const { text } = lineOf(stretch, mirrored);
        if (url) links.push({ url, text, start });
        start += text.length + 1;
      }
    }
    offset += whole.length + 1;
  }
  return links;
}
