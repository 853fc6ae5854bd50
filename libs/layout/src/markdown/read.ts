import {
  type Block,
  type BlockKind,
  type Flag,
  isTableDivider,
  tableFromMarkdown,
  tableToMarkdown,
  withoutEmphasis,
} from '@pagelake/document';
import { opensCaption } from '../text/cues.ts';
import { joinLines } from '../text/hyphens.ts';
import { blocksFromHtmlTable, htmlTableEnds, opensHtmlTable } from './html-table.ts';

/** What was read, if anything, and the line after it. */
interface Reading {
  block: Block | Block[] | null;
  next: number;
}

type Reader = (lines: readonly string[], at: number, tableEnds: ReadonlyMap<number, number>) => Reading | null;

const ROLES = 'header|footer|page_number|margin|caption|footnote';
const ROLE_OPENING = new RegExp(`^\\s*<(${ROLES})>`);
const ROLE_TAG = new RegExp(`</?(?:${ROLES})>`, 'g');
const ROLE_SEAM = new RegExp(`(</(?:${ROLES})>)[ \\t]*(?=\\S)`, 'g');
const HEADING = /^ {0,3}(#{1,6})\s+(\S.*)$/;
const FENCE = /^\s*(`{3,}|~{3,}(?!~))[^`]*$/;
const BULLET = /^\s*[-*+•]\s+(?=\S)/;
const NUMBERED = /^\s*\d{1,3}[.)]\s+\S/;
const RULE = /^\s*(?:[-*_]\s*){3,}$/;
const FOOTNOTE = /^\[\^([^\]]+)\]:\s*/;

function blockOf(
  kind: BlockKind,
  text: string,
  flags: Flag[] = ['markdown'],
  level: number | null = null,
): Block | null {
  return text.trim() === '' ? null : { kind, text, box: null, level, size: null, traits: flags };
}

/** The first line from `start` that passes the test, or the end of the text. */
function findLine(lines: readonly string[], start: number, test: (line: string, at: number) => boolean): number {
  let at = start;
  while (at < lines.length && !test(lines[at] ?? '', at)) at++;
  return at;
}

const isBlank = (line: string): boolean => line.trim() === '';

function opensTable(lines: readonly string[], at: number): boolean {
  return (lines[at] ?? '').includes('|') && isTableDivider(lines[at + 1] ?? '');
}

const readRole: Reader = (lines, at) => {
  const role = ROLE_OPENING.exec(lines[at] ?? '')?.[1];
  if (!role) return null;
  const end = findLine(
    lines,
    at,
    (line, index) => line.includes(`</${role}>`) || (index > at && ROLE_OPENING.test(line)),
  );
  // A tag that is never closed must not take the page's body with it.
  const next = lines[end]?.includes(`</${role}>`) ? end + 1 : at + 1;
  const text = joinLines(lines.slice(at, next).map((line) => line.replace(ROLE_TAG, '')));
  return { block: blockOf(role as BlockKind, text), next };
};

const readCode: Reader = (lines, at) => {
  const fence = FENCE.exec(lines[at] ?? '')?.[1];
  if (!fence) return null;
  const end = findLine(lines, at + 1, (line) => line.trim().startsWith(fence));
  const code = lines.slice(at + 1, end).filter((line) => !isBlank(line));
  return { block: blockOf('paragraph', code.join('\n'), ['code']), next: end + 1 };
};

const readFormula: Reader = (lines, at) => {
  const opening = lines[at]?.trim();
  if (opening !== '$$' && opening !== '\\[') return null;
  const end = findLine(lines, at + 1, (line) => isBlank(line) || /(?:\$\$|\\\])\s*$/.test(line));
  return {
    block: blockOf(
      'paragraph',
      lines
        .slice(at, end + 1)
        .join('\n')
        .trim(),
      [],
    ),
    next: end + 1,
  };
};

const readHeading: Reader = (lines, at) => {
  const [, marks, title] = HEADING.exec(lines[at] ?? '') ?? [];
  if (marks && title) {
    return { block: blockOf('heading', title.trim().replace(/ #+$/, ''), ['markdown'], marks.length), next: at + 1 };
  }
  if (!/^={3,}\s*$/.test(lines[at + 1] ?? '')) return null;
  return { block: blockOf('heading', lines[at]?.trim() ?? '', ['markdown'], 1), next: at + 2 };
};

const readTable: Reader = (lines, at) => {
  if (!opensTable(lines, at)) return null;
  const next = findLine(lines, at + 2, (line) => !line.includes('|'));
  return { block: blockOf('table', tableToMarkdown(tableFromMarkdown(lines.slice(at, next).join('\n')))), next };
};

const readHtmlTable: Reader = (lines, at, tableEnds) => {
  const next = tableEnds.get(at);
  return next === undefined ? null : { block: blocksFromHtmlTable(lines.slice(at, next).join('\n')), next };
};

const readRule: Reader = (lines, at) => (RULE.test(lines[at] ?? '') ? { block: null, next: at + 1 } : null);

const OPENINGS = [ROLE_OPENING, HEADING, FENCE, BULLET, RULE, FOOTNOTE, /^\s*\$\$\s*$/];

function readProse(lines: readonly string[], at: number): Reading {
  const first = lines[at] ?? '';
  const inList = BULLET.test(first) || NUMBERED.test(first);
  const next = findLine(
    lines,
    at + 1,
    (line, index) =>
      isBlank(line) ||
      OPENINGS.some((opening) => opening.test(line)) ||
      opensTable(lines, index) ||
      opensHtmlTable(line) ||
      // As in CommonMark, only the number 1 starts a list in the middle of a paragraph.
      (NUMBERED.test(line) && (inList || /^\s*1\D/.test(line))),
  );
  const text = joinLines(lines.slice(at, next).map((line) => line.replace(ROLE_TAG, '').replace(/^\s*>(?: |$)/, '')));
  if (BULLET.test(text)) return { block: blockOf('list_item', text.replace(BULLET, ''), ['markdown', 'bullet']), next };
  if (inList) return { block: blockOf('list_item', text), next };
  if (FOOTNOTE.test(text)) return { block: blockOf('footnote', text.replace(FOOTNOTE, '$1 ')), next };
  return { block: blockOf(opensCaption(withoutEmphasis(text)) ? 'caption' : 'paragraph', text), next };
}

const READERS = [readRole, readCode, readFormula, readHeading, readHtmlTable, readTable, readRule];

/**
 * Reads a page's Markdown. Running matter and notes may come on lines of their own, wrapped in `<header>`, `<footer>`,
 * `<page_number>`, `<margin>`, `<caption>` or `<footnote>`.
 */
export function blocksFromMarkdown(markdown: string): Block[] {
  const lines = markdown.replace(ROLE_SEAM, '$1\n').split(/\r\n|[\n\r\f]/);
  const tableEnds = htmlTableEnds(lines);
  const blocks: (Block | Block[])[] = [];
  let at = findLine(lines, 0, (line) => !isBlank(line));
  while (at < lines.length) {
    const start = at;
    const special = READERS.values().map((read) => read(lines, start, tableEnds));
    const { block, next } = special.find((reading) => reading !== null) ?? readProse(lines, at);
    blocks.push(block ?? []);
    at = findLine(lines, next, (line) => !isBlank(line));
  }
  return blocks.flat();
}
