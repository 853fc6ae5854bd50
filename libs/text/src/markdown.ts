import { type SectionKind, withoutEmphasis } from '@pagelake/document';
import { blocksFromHtmlTable, htmlTableEnds, opensCaption, opensHtmlTable } from '@pagelake/layout';
import type { Line, Passage } from './lines.ts';
import { runsOn, TABLE_RULE, type Join } from './plain.ts';

const FENCE = /^(?:`{3,}(?=[^`]*$)|~{3,})/;
const HEADING = /^(#{1,6})(?:\s+(.*))?$/s;
const UNDERLINE = /^(?:=+|-{2,})$/;
const RULE = /^([-_*])(?: *\1){2,}$/;
const ITEM = /^(?:[-*+]|\d{1,9}[.)])\s+/;
const FOOTNOTE = /^\[\^[^\]]+\]:/;
const CODE_INDENT = 4;

/** Reads Markdown's blocks. Inline markup stays as it is written. */
export function markdownPassages(lines: readonly Line[], join: Join): Passage[] {
  const passages: Passage[] = [];
  const tableEnds = htmlTableEnds(lines.map(({ text }) => text));
  const comments = commentOpenings(lines);
  let at = frontMatterLength(lines);
  /** The lines from `at` up to the first later one that `ends` the block. */
  const take = (ends: (line: Line, index: number) => boolean): Line[] => {
    const start = at++;
    while (at < lines.length && !ends(lines[at]!, at)) at++;
    return lines.slice(start, at);
  };

  while (at < lines.length) {
    const first = lines[at]!;
    const fence = FENCE.exec(first.text)?.[0];
    const heading = first.indent < CODE_INDENT ? HEADING.exec(first.text) : null;
    const tableEnd = tableEnds.get(at);
    if (!first.text || RULE.test(first.text)) at++;
    else if (comments.has(at)) take((_, index) => lines[index - 1]!.text.includes('-->'));
    else if (fence) {
      const code = take(({ text }) => text.startsWith(fence) && /^[`~]+$/.test(text));
      const value = [...code, ...lines.slice(at, ++at)].map(({ indent, text }) => ' '.repeat(indent) + text).join('\n');
      passages.push({ kind: 'paragraph', value, first, last: lines[at - 1] ?? code.at(-1) });
    } else if (heading) {
      const value = withoutEmphasis((heading[2] ?? '').replace(/(?:^|\s)#+$/, '').trim());
      passages.push({ kind: 'heading', value, first, level: heading[1]!.length });
      at++;
    } else if (tableEnd !== undefined) {
      const html = take((_, index) => index >= tableEnd);
      for (const { kind, text, grid } of blocksFromHtmlTable(html.map((line) => line.text).join('\n'))) {
        passages.push({ kind: kind as SectionKind, value: text, first, last: html.at(-1), grid });
      }
    } else if (opensTable(lines, at)) {
      const rows = take(({ text }) => !text.includes('|'));
      passages.push({ kind: 'table', value: rows.map(({ text }) => text).join('\n'), first, last: rows.at(-1) });
    } else {
      const block = take((_, index) => interrupts(lines, index, first));
      const value = join(block.map(({ text }) => text.replace(/^(?:>\s?)+/, '')));
      const underline = lines[at]?.text ?? '';
      if (UNDERLINE.test(underline) && !ITEM.test(value)) {
        passages.push({ kind: 'heading', value, first, level: underline[0] === '=' ? 1 : 2 });
        at++;
      } else passages.push({ kind: kindOf(value), value: value.replace(/^[-*+]\s+/, ''), first, last: block.at(-1) });
    }
  }
  return passages;
}

function frontMatterLength(lines: readonly Line[]): number {
  if (lines[0]?.text !== '---' || !/^[\w-]+:/.test(lines[1]?.text ?? '')) return 0;
  return lines.findIndex(({ text }, at) => at > 0 && (text === '---' || text === '...')) + 1;
}

/** A comment that never closes, or that has text after it, is kept: no text may be lost with it. */
function commentOpenings(lines: readonly Line[]): Set<number> {
  const openings = new Set<number>();
  let closes = false;
  for (let at = lines.length - 1; at >= 0; at--) {
    const { text } = lines[at]!;
    if (text.includes('-->')) closes = !/-->./.test(text);
    if (closes && text.startsWith('<!--')) openings.add(at);
  }
  return openings;
}

function opensTable(lines: readonly Line[], at: number): boolean {
  return lines[at]!.text.includes('|') && TABLE_RULE.test(lines[at + 1]?.text ?? '');
}

function interrupts(lines: readonly Line[], at: number, first: Line): boolean {
  const [last, line] = [lines[at - 1]!, lines[at]!];
  if (/^[>\s]*$/.test(line.text) || (line.page !== last.page && !runsOn(last, line))) return true;
  if (opensHtmlTable(line.text)) return true;
  // A wrapped line may start with a year and a full stop, so only "1." opens a list in mid-paragraph.
  if (ITEM.test(line.text)) return ITEM.test(first.text) || /^(?:\D|1\D)/.test(line.text);
  return [FENCE, HEADING, UNDERLINE, RULE, FOOTNOTE].some((mark) => mark.test(line.text)) || opensTable(lines, at);
}

function kindOf(value: string): Passage['kind'] {
  if (ITEM.test(value)) return 'list_item';
  if (FOOTNOTE.test(value)) return 'footnote';
  return opensCaption(withoutEmphasis(value)) ? 'caption' : 'paragraph';
}
