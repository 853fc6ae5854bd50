import { excerptOf, type Hit } from '@pagelake/search';
import { formatted, type TextFormat } from './formats.ts';
import { oneLine, terminalWidth } from './terminal.ts';
import { shortPath } from './words.ts';

const COLUMNS: (keyof Hit)[] = [
  'score',
  'file_path',
  'file_name',
  'page_number',
  'last_page_number',
  'section_path',
  'kinds',
  'text',
  'file_id',
  'chunk_id',
  'first_paragraph',
  'last_paragraph',
];

/** The results of a ranked search. As text, each has a line for its place and one for an excerpt. */
export async function* rankedHits(hits: Hit[], query: string, format: TextFormat | 'text'): AsyncIterable<string> {
  if (format !== 'text') {
    const rows = ReadableStream.from(hits.map((hit) => ({ ...hit })));
    return yield* formatted({ columns: COLUMNS, rows }, format, terminalWidth());
  }
  for (const [at, { file_path, page_number: first, last_page_number: last, section_path, text }] of hits.entries()) {
    const place = [shortPath(file_path), last > first ? `pages ${first}-${last}` : `page ${first}`];
    const heading = section_path.length > 0 ? `: ${section_path.slice(-2).join(' > ')}` : '';
    yield `${at + 1}. ${oneLine(place.join(', ') + heading)}\n   ${oneLine(excerptOf(text, query))}\n`;
  }
}
