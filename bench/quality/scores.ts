import { distance } from 'fastest-levenshtein';
import { folioOf, opensChapter, type Source } from './source.ts';
import type { Sample } from './typeset.ts';

/** One block of a tool's output. */
export interface Piece {
  text: string;
  /** Set for a heading. */
  level: number | null;
  /** Set for a table. */
  cells: string[][] | null;
}

export const SCORE_NAMES = ['order', 'paragraphs', 'headings', 'headers', 'cells', 'text'] as const;
export type Scores = Record<(typeof SCORE_NAMES)[number], number | null>;

/** Text is located by runs of this many words that occur once in the source. */
const ANCHOR_WORDS = 5;

/** Case, accents, punctuation and hyphens do not count. */
function wordsOf(text: string): string[] {
  return (
    text
      .normalize('NFKD')
      .toLowerCase()
      .replace(/[\p{M}-]/gu, '')
      .match(/\p{L}+|\d+/gu) ?? []
  );
}

const lettersOf = (text: string): string => wordsOf(text).join('');

const sumOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

function anchorsOf(text: string): string[] {
  const words = wordsOf(text);
  return words.slice(ANCHOR_WORDS - 1).map((_, at) => words.slice(at, at + ANCHOR_WORDS).join(' '));
}

/** Allows for OCR errors and a list's or a note's mark, but not for a line more or less. */
function isSame(a: string, b: string): boolean {
  return Math.abs(a.length - b.length) <= 3 && distance(a, b) <= 2 + 0.04 * a.length;
}

function f1(wanted: string[], given: string[], same: (a: string, b: string) => boolean): number | null {
  const left = [...given];
  const hits = wanted.filter((item) => {
    const at = left.findIndex((other) => same(item, other));
    return at >= 0 && left.splice(at, 1).length > 0;
  });
  return wanted.length === 0 ? null : (2 * hits.length) / (wanted.length + given.length);
}

function longestRise(values: number[]): number {
  const ends: number[] = [];
  for (const value of values) ends[ends.findLastIndex((end) => end < value) + 1] = value;
  return ends.length;
}

/** Each cell with the next one to its right and the next one below, as in the ICDAR 2013 table competition. */
function neighboursIn(table: string[][]): string[] {
  const rows = table.map((row) => row.map(lettersOf));
  const columns = Array.from({ length: Math.max(...rows.map((row) => row.length)) }, (_, at) =>
    rows.map((row) => row[at] ?? ''),
  );
  const pairs = (lines: string[][], sign: string): string[] =>
    lines.flatMap((line) =>
      line
        .filter(Boolean)
        .flatMap((cell, at, cells) => (at > 0 && cell !== cells[at - 1] ? [cells[at - 1] + sign + cell] : [])),
    );
  return [...pairs(rows, '>'), ...pairs(columns, '/')];
}

/** What a reader would say the document holds. Floats, sidebars and notes have no one right place in the order. */
function truthOf({ items, title }: Source): {
  paragraphs: string[];
  asides: string[];
  headings: string[];
  tables: string[][][];
} {
  return {
    paragraphs: items.flatMap((item) => (item.kind === 'paragraph' ? [item.text] : 'items' in item ? item.items : [])),
    asides: items.flatMap((item) => {
      if (item.kind === 'table') return [item.caption, ...item.rows.flat()];
      if (item.kind === 'paragraph') return item.footnote ?? [];
      if (item.kind === 'contents') return item.entries.map(([entry]) => entry);
      return item.kind === 'figure' ? item.caption : 'items' in item ? [] : item.text;
    }),
    headings: [...(title ? [title] : []), ...items.flatMap((item) => (item.kind === 'heading' ? [item.text] : []))],
    tables: items.flatMap((item) =>
      item.kind === 'table' ? [[['', ...item.groups.flatMap((group) => [group, group])], ...item.rows]] : [],
    ),
  };
}

/** The share of running headers, footers, page numbers, stamps and notices that are not in the output. */
function headerRemoval({ source, pages }: Sample, pieces: Piece[]): number {
  const { header, evenHeader, firstHeader, footer, stamp, notice, items, design } = source;
  const all = pieces.map(({ text }) => lettersOf(text)).join('');
  const timesIn = (text: string, letters = 16): number => all.split(lettersOf(text).slice(0, letters)).length - 1;
  // A chapter's name is due once, as the heading over its first paragraph.
  const chapters = items.flatMap((item, at) => {
    const next = items[at + 1];
    if (item.kind !== 'heading' || next?.kind !== 'paragraph' || !opensChapter(item, design)) return [];
    return [{ name: item.text, left: Math.max(0, timesIn(item.text) - Math.min(1, timesIn(next.text, 60))) }];
  });
  const heads = [header, evenHeader, firstHeader].filter((text) => text !== undefined);
  const others = [footer, stamp, notice].filter((text) => text !== undefined);
  const running = new RegExp(
    [...heads, ...others, ...chapters.map(({ name }) => name)].map((text) => text.replace(/[().]/g, '\\$&')).join('|'),
    'g',
  );
  const folios = Array.from({ length: Math.max(pages, 2) }, (_, at) => folioOf(at + 1, design));
  const numbers = pieces
    .flatMap(({ text }) => text.replace(running, '').split('\n'))
    .filter((line) => /page \d+ of \d/i.test(line) || folios.includes(line.replace(/[\s*]/g, '')));
  const left = [
    sumOf([...heads.map((text) => timesIn(text)), ...chapters.map((chapter) => chapter.left)]),
    ...others.map((text) => timesIn(text)),
    numbers.length,
  ];
  return 1 - sumOf(left.map((count) => Math.min(count, pages))) / (left.length * pages);
}

export function score(sample: Sample, pieces: Piece[]): Scores {
  const headers = headerRemoval(sample, pieces);
  // The source does not say which of its text falls on which page.
  if (sample.set === 'single')
    return { order: null, paragraphs: null, headings: null, headers, cells: null, text: null };
  const { paragraphs, asides, headings, tables } = truthOf(sample.source);
  const inAsides = new Set(asides.flatMap(anchorsOf));
  const anywhere = Map.groupBy(anchorsOf(paragraphs.join(' ')), (anchor) => anchor);
  const unique = paragraphs
    .flatMap(anchorsOf)
    .filter((anchor) => anywhere.get(anchor)?.length === 1 && !inAsides.has(anchor));
  const places = new Map(unique.map((anchor, at) => [anchor, at]));
  // Where two blocks meet, their words may by chance repeat a run from elsewhere, so a run counts wherever it is in order.
  const sightings = anchorsOf(pieces.map(({ text }) => text).join(' ')).flatMap((anchor) => places.get(anchor) ?? []);
  const found = new Set(sightings).size;
  const wanted = paragraphs.map(lettersOf);
  const prose = pieces.filter(
    ({ text }) => anchorsOf(text).some((anchor) => places.has(anchor)) || wanted.includes(lettersOf(text)),
  );
  return {
    order: found > 0 ? longestRise(sightings) / found : 0,
    paragraphs: f1(
      wanted,
      prose.map(({ text }) => lettersOf(text)),
      isSame,
    ),
    headings: f1(
      headings.map(lettersOf),
      pieces.flatMap(({ text, level }) => (level === null ? [] : lettersOf(text))),
      isSame,
    ),
    headers,
    cells: f1(
      tables.flatMap(neighboursIn),
      pieces.flatMap(({ cells }) => (cells ? neighboursIn(cells) : [])),
      (a, b) => a === b,
    ),
    text: found / places.size,
  };
}
