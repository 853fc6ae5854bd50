import { isTableDivider } from '@pagelake/document';
import type { TokenCounter } from './tokens.ts';

/** A section, as the last processor left it. */
export interface ChunkSource {
  value: string;
  kind: string;
  paragraph_number: number;
  page_number: number;
  last_page_number: number;
  section_path: string[];
}

/** A part of a section that is never split: as a rule, a sentence or a table's row. */
export interface Piece {
  section: ChunkSource;
  /** With the white space that follows it, so that a section's pieces add up to its text. */
  text: string;
  tokens: number;
  /** The header of its table, which opens the table in every chunk. */
  header?: { text: string; tokens: number };
}

const AFTER_LINE = /(?<=\n)/;
const AFTER_SENTENCE = /(?<=\n|[.!?؟।]["'”’)\]]?\s|[。！？])(?=\S)/u;
const AFTER_SPACE = /(?<=\s)(?=\S)/;
/** A header that takes more of a chunk than this would leave too little room for rows, and is not repeated. */
const LARGEST_HEADER_SHARE = 0.75;

/** Splits a section into pieces, each of which fits into `room` tokens together with its header. */
export function piecesOf(section: ChunkSource, room: number, counter: TokenCounter): Piece[] {
  const split = (parts: string[], most: number): Piece[] =>
    parts.flatMap((part) => within(part, most, counter)).map((part) => ({ section, ...part }));
  if (section.kind !== 'table') return split(section.value.split(AFTER_SENTENCE), room);

  const lines = section.value.split(AFTER_LINE);
  const text = lines.slice(0, 2).join('');
  const header = { text, tokens: counter.count(text) };
  const repeats = lines.length > 2 && isTableDivider(lines[1]!) && header.tokens <= room * LARGEST_HEADER_SHARE;
  if (!repeats) return split(lines, room);
  return split(lines.slice(2), room - header.tokens).map((piece) => ({ ...piece, header }));
}

/** The text whole if it fits, else its words. A word that is too long, as in a script without spaces, is halved. */
function within(text: string, room: number, counter: TokenCounter): { text: string; tokens: number }[] {
  const tokens = counter.count(text);
  if (tokens <= room) return [{ text, tokens }];
  const words = text.split(AFTER_SPACE);
  const parts = words.length > 1 ? words : halves(text);
  return parts.length > 1 ? parts.flatMap((part) => within(part, room, counter)) : [{ text, tokens }];
}

function halves(text: string): string[] {
  const characters = [...text];
  let middle = characters.length >> 1;
  // An accent or a vowel sign stays with its letter, where there is another place to cut.
  const letter = characters.findIndex((character, at) => at >= middle && !/\p{M}/u.test(character));
  if (letter > 0) middle = letter;
  return [characters.slice(0, middle).join(''), characters.slice(middle).join('')].filter(Boolean);
}
