import type { Block } from '@pagelake/document';
import { blockOf } from '../blocks.ts';
import { joinSpans, type Span } from '../inline.ts';
import { numeral } from '../numerals.ts';
import { linearText } from '../office/equations.ts';
import type { Part } from '../office/package.ts';
import { child, elements, integer, type Element } from '../tree.ts';

const LEVELS = 9;
const BULLETS = new Set(['buNone', 'buChar', 'buBlip', 'buAutoNum']);
const NUMERALS = { alphaLc: 'lowerLetter', alphaUc: 'upperLetter', romanLc: 'lowerRoman', romanUc: 'upperRoman' };

/** The paragraphs of a shape or a cell. `listStyles` are those that it inherits its bullets from, nearest first. */
export function textBlocks(body: Element | undefined, part: Part, listStyles: (Element | undefined)[] = []): Block[] {
  const counts: (number | undefined)[] = [];
  return elements(body, 'p').flatMap((paragraph) => {
    const spans = elements(paragraph).map((element) => spanOf(element, part));
    const text = joinSpans(spans);
    if (text.text === '') return [];
    const own = child(paragraph, 'pPr');
    const level = Math.max(0, Math.min(integer(own?.attributes.lvl) ?? 0, LEVELS - 1));
    const inherited = [child(body, 'lstStyle'), ...listStyles].map((style) => child(style, `lvl${level + 1}pPr`));
    const bullet = [own, ...inherited].flatMap((source) => elements(source)).find(({ name }) => BULLETS.has(name));
    const before = counts[level];
    counts.length = level;
    if (!bullet || bullet.name === 'buNone') return blockOf('paragraph', text);
    if (bullet.name !== 'buAutoNum') return blockOf('list_item', text, null, 'bullet');
    counts[level] = before === undefined ? (integer(bullet.attributes.startAt) ?? 1) : before + 1;
    return blockOf('list_item', joinSpans([{ text: `${labelOf(counts[level], bullet.attributes.type)} ` }, ...spans]));
  });
}

function spanOf(element: Element, part: Part): Span {
  if (element.name === 'br') return { text: ' ' };
  const look = child(element, 'rPr');
  return {
    text: linearText(element),
    struck: (look?.attributes.strike ?? 'noStrike') !== 'noStrike',
    raised: (integer(look?.attributes.baseline) ?? 0) > 0,
    url: part.url(child(look, 'hlinkClick')?.attributes['r:id']),
  };
}

/** `type` is such as `arabicPeriod` or `alphaLcParenBoth`. */
function labelOf(count: number, type = 'arabicPeriod'): string {
  const number = numeral(count, Object.entries(NUMERALS).find(([start]) => type.startsWith(start))?.[1]);
  if (type.endsWith('ParenBoth')) return `(${number})`;
  return number + (type.endsWith('ParenR') ? ')' : type.endsWith('Period') ? '.' : '');
}
