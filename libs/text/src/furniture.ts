import {
  pageNumberCandidates,
  pageNumberIn,
  parseFolio,
  startsLowerCase,
  type PageNumberClues,
} from '@pagelake/layout';
import { distance } from 'fastest-levenshtein';
import type { Line } from './lines.ts';

export interface BarePage extends PageNumberClues {
  /** Its lines without running headers, footers, page numbers and the blank lines at either end. */
  lines: Line[];
}

/** A line at the top or the foot of a page. */
interface Edge {
  line: Line;
  /** Its letters, which stay the same from page to page while its numbers change. */
  letters: string;
  /** The digits that cannot be its page number. */
  digits: string;
  numerals: string[];
  alone: boolean;
}

/** Extraction often puts the number, the journal and the title of one header on lines of their own. */
const EDGE_LINES = 3;
/** Left and right pages differ and a plate may have no header, so look this many pages each way. */
const REACH = 4;
const LONGEST_HEADER = 110;
/** OCR misreads about this share of a header's letters at worst. */
const MOST_MISREAD = 0.15;

/** A first page gives its number in a citation such as "pp. 93–99", within this many lines of its top. */
const MASTHEAD_LINES = 10;

/** Lines that open a part, table or list repeat too, but they are content. */
const CONTENT = /^(?:#|\||```|[-*•] |(?:chapter|section|part|article|table|fig|figure|plate|step|slide)s?\.? ?\d)/i;

/** Takes running headers, footers and page numbers off each page, and notes the numbers in them. */
export function stripFurniture(pages: readonly Line[][]): BarePage[] {
  const filled = pages.filter((lines) => lines.some((line) => line.text));
  const sides = filled.map(edgesOf);
  const stripped = filled.map((lines, index): BarePage => {
    const near = [...sides.slice(Math.max(0, index - REACH), index), ...sides.slice(index + 1, index + 1 + REACH)];
    const dropped = new Set<Line>();
    const masthead = lines.slice(0, MASTHEAD_LINES).filter(({ text }) => /(?:pp\.|\d[:,]) ?\d+ ?[-–—] ?\d/.test(text));
    const candidates = masthead.flatMap(({ text }) => pageNumberCandidates(text));
    let printed: string | undefined;
    for (const side of ['top', 'foot'] as const) {
      const others = near.flatMap((edges) => edges[side]);
      for (const [depth, edge] of sides[index]![side].entries()) {
        const counted = edge.numerals.find((numeral) => others.some((other) => inStep(numeral, edge, other)));
        const bare = edge.alone && (counted !== undefined || (depth === 0 && isPlausible(edge)));
        if (!bare && !isRunning(edge, others, counted !== undefined && depth === 0)) break;
        dropped.add(edge.line);
        candidates.push(...edge.numerals);
        if (bare) printed ??= edge.numerals[0];
      }
    }
    return { number: lines[0]!.page, lines: trimmed(lines.filter((line) => !dropped.has(line))), printed, candidates };
  });
  if (stripped.filter(({ lines }) => lines.length === 0).length * 2 <= stripped.length) return stripped;
  // Pages of nothing but repeated lines are forms or slides: those lines are their content.
  return stripped.map((page, index) =>
    page.lines.length
      ? page
      : { number: page.number, lines: trimmed(filled[index]!.filter(({ text }) => !pageNumberIn(text))) },
  );
}

function trimmed(lines: readonly Line[]): Line[] {
  const isWritten = (line: Line): boolean => line.text !== '';
  return lines.slice(lines.findIndex(isWritten), lines.findLastIndex(isWritten) + 1);
}

function edgesOf(lines: readonly Line[]): { top: Edge[]; foot: Edge[] } {
  const written = lines.filter((line) => line.text);
  return { top: written.slice(0, EDGE_LINES).map(edgeOf), foot: written.slice(-EDGE_LINES).reverse().map(edgeOf) };
}

function edgeOf(line: Line): Edge {
  const text = line.text.replace(/\.{3,}|…/g, ' ').replace(/\s+/g, ' ');
  // A sentence or a citation may end on a line of its own.
  const alone = /^[^([]*\d(?:[)\]]\.?|\.\]?)$/.test(text) ? null : pageNumberIn(text);
  if (alone) return { line, letters: '', digits: '', numerals: [alone], alone: true };
  if (text.length > LONGEST_HEADER || CONTENT.test(text)) {
    return { line, letters: '', digits: '', numerals: [], alone: false };
  }
  const words = text.split(' ');
  const numerals = pageNumberCandidates(text).filter((numeral) => words.includes(numeral));
  const rest = words.filter((word) => !numerals.includes(word)).join('');
  return {
    line,
    letters: rest.replace(/\P{L}/gu, '').toLowerCase(),
    digits: rest.replace(/\D/g, ''),
    numerals,
    alone: false,
  };
}

/** A number that no neighbour confirms may be a year, a total, or the word "I". */
function isPlausible({ line }: Edge): boolean {
  return !/^(?:(?:19|20)\d\d|\d{5}|[A-Z].*[A-Z]|[A-Z]|\w+\.)$/.test(line.text);
}

function isRunning(edge: Edge, others: readonly Edge[], counted: boolean): boolean {
  if (edge.letters.length < 3) return false;
  const { text } = edge.line;
  const prose = startsLowerCase(text) && !/^(?:[ivxlc]+ |https?:|www\.|doi)/.test(text);
  const sentence = /[.!?]["”]?$/.test(text) && !/\bal\.$|©|copyright|rights reserved/i.test(text);
  const mention = /\b(?:on|of|from|for|is|see) page \d/.test(text);
  const afterNumber = counted && /^\d+ +\P{Ll}/u.test(text);
  if (prose || mention || (sentence && !afterNumber)) return false;
  // Among many pages, one repeat of a line without a number may be chance.
  const needed = edge.numerals.length === 0 && others.length > REACH * EDGE_LINES ? 2 : 1;
  return counted || others.filter((other) => isAlike(edge, other)).length >= needed;
}

function isAlike(edge: Edge, other: Edge): boolean {
  const allowed = Math.floor(edge.letters.length * MOST_MISREAD);
  if (edge.letters === other.letters) return edge.digits === other.digits || edge.numerals.length > 0;
  // Headings in a series differ in a word too, so a loose match needs a page number beside it.
  if (edge.numerals.length + other.numerals.length === 0) return false;
  return (
    Math.abs(edge.letters.length - other.letters.length) <= allowed && distance(edge.letters, other.letters) <= allowed
  );
}

/** Whether two pages' numerals differ by just as much as the pages do. */
function inStep(numeral: string, edge: Edge, other: Edge): boolean {
  const offset = valueOf(numeral) - edge.line.page;
  return other.line.page !== edge.line.page && other.numerals.some((its) => valueOf(its) - other.line.page === offset);
}

function valueOf(numeral: string): number {
  return parseFolio(numeral)?.value ?? NaN;
}
