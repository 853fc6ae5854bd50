import { piecesOf, type ChunkSource, type Piece } from './pieces.ts';
import type { TokenCounter } from './tokens.ts';

export interface ChunkLimits {
  maxTokens: number;
  overlapTokens: number;
}

export interface Chunk {
  text: string;
  /** What a model should embed: the nearest headings that the text lacks, then the text. It keeps within the limit. */
  input: string;
  /** Of `text`, with the model's markers. */
  tokens: number;
  kinds: string[];
  section_path: string[];
  page_number: number;
  last_page_number: number;
  first_paragraph: number;
  last_paragraph: number;
}

/** The most of a chunk's limit that is set aside for its headings. */
const CONTEXT_SHARE = 0.2;

/** Packs a document's sections into chunks, in reading order. No chunk holds body text from under two headings. */
export function* chunksOf(
  sections: readonly ChunkSource[],
  { maxTokens, overlapTokens }: ChunkLimits,
  counter: TokenCounter,
): Generator<Chunk> {
  for (const run of underOneHeading(sections.filter(({ value }) => value.trim() !== ''))) {
    const path = run.at(-1)!.section_path;
    const context = nearestHeadings(path, maxTokens * CONTEXT_SHARE, counter);
    // One more for the line break, which some tokenizers count.
    const room = maxTokens - counter.markers - (context.length > 0 ? counter.count(context.join('\n')) + 1 : 0);
    for (const group of tablesApart(run)) {
      const pieces = group.flatMap((section) => piecesOf(section, room, counter));
      for (const { text, tokens, held } of pack(pieces, room, overlapTokens, counter)) {
        const headings = held.filter(({ kind }) => kind === 'heading').map(({ value }) => value);
        yield {
          text,
          input: [...context.filter((heading) => !headings.includes(heading)), text].join('\n'),
          tokens: tokens + counter.markers,
          kinds: [...new Set(held.map(({ kind }) => kind))],
          section_path: path,
          page_number: Math.min(...held.map((section) => section.page_number)),
          last_page_number: Math.max(...held.map((section) => section.last_page_number)),
          first_paragraph: held[0]!.paragraph_number,
          last_paragraph: held.at(-1)!.paragraph_number,
        };
      }
    }
  }
}

function splitBetween(
  sections: readonly ChunkSource[],
  isBreak: (group: ChunkSource[], next: ChunkSource) => boolean,
): ChunkSource[][] {
  const groups: ChunkSource[][] = [];
  for (const section of sections) {
    const group = groups.at(-1);
    if (group && !isBreak(group, section)) group.push(section);
    else groups.push([section]);
  }
  return groups;
}

/** Headings with nothing between them stay together. Paths are compared too, as a processor may drop the headings. */
function underOneHeading(sections: readonly ChunkSource[]): ChunkSource[][] {
  return splitBetween(sections, (group, next) => {
    const last = group.at(-1)!;
    if (next.kind === 'heading') return last.kind !== 'heading';
    return last.section_path.join('\n') !== next.section_path.join('\n');
  });
}

/** A table shares a chunk only with the headings and captions beside it. */
function tablesApart(run: ChunkSource[]): ChunkSource[][] {
  const opensTable = new Set(run.filter(({ kind }, at) => kind === 'caption' && run[at + 1]?.kind === 'table'));
  return splitBetween(run, (group, next) => {
    const last = group.at(-1)!;
    if (last.kind === 'heading' || opensTable.has(last)) return false;
    if (next.kind === 'table' || opensTable.has(next)) return true;
    return last.kind === 'table' ? next.kind !== 'caption' : group.at(-2)?.kind === 'table';
  });
}

function nearestHeadings(path: string[], room: number, counter: TokenCounter): string[] {
  const first = path.findIndex((_, at) => counter.count(path.slice(at).join('\n')) <= room);
  return first < 0 ? [] : path.slice(first);
}

function* pack(
  pieces: Piece[],
  room: number,
  overlap: number,
  counter: TokenCounter,
): Generator<{ text: string; tokens: number; held: ChunkSource[] }> {
  for (let next = 0, earliest = 0; next < pieces.length;) {
    const spare = room - costOf(pieces[next]!, undefined);
    let start = overlapStart(pieces, earliest, next, Math.min(overlap, spare));
    let end = endOf(pieces, start, next, room);
    let text = textOf(pieces.slice(start, end));
    let tokens = counter.count(text);
    // With some tokenizers a text has more tokens than its parts.
    while (tokens > room && end - start > 1) {
      if (end > next + 1) end--;
      else start++;
      text = textOf(pieces.slice(start, end));
      tokens = counter.count(text);
    }
    if (text !== '') yield { text, tokens, held: [...new Set(pieces.slice(start, end).map(({ section }) => section))] };
    [earliest, next] = [start + 1, end];
  }
}

/** Where the chunk starts that repeats up to `overlap` tokens before `next`. Tables repeat their header instead. */
function overlapStart(pieces: Piece[], earliest: number, next: number, overlap: number): number {
  if (overlap <= 0 || pieces[next]!.section.kind === 'table') return next;
  let start = next;
  for (let left = overlap; start > earliest; start--) {
    const { section, tokens } = pieces[start - 1]!;
    left -= tokens;
    if (left < 0 || section.kind === 'table') break;
  }
  return start;
}

/** As far as there is room, but at the end of a section if that leaves the chunk at least half full. */
function endOf(pieces: Piece[], start: number, next: number, room: number): number {
  let sectionEnd: number | undefined;
  for (let at = start, used = 0; at < pieces.length; at++) {
    const [piece, before] = [pieces[at]!, at > start ? pieces[at - 1] : undefined];
    if (at > next && piece.section !== before?.section && used >= room / 2) sectionEnd = at;
    used += costOf(piece, before);
    if (at > next && used > room) return sectionEnd ?? at;
  }
  return pieces.length;
}

function costOf({ section, tokens, header }: Piece, before: Piece | undefined): number {
  return tokens + (section === before?.section ? 0 : (header?.tokens ?? 0));
}

function textOf(pieces: Piece[]): string {
  return [...Map.groupBy(pieces, ({ section }) => section).values()]
    .map((own) => `${own[0]!.header?.text ?? ''}${own.map(({ text }) => text).join('')}`.trimEnd())
    .join('\n\n');
}
