import { tableTexts } from '@pagelake/document';
import type { Hit } from '@pagelake/search';
import type { Passage } from '../content-api.ts';
import { cellShapes, gridOf, hasEmphasis, type CellShape, type TablePlace } from './grids.ts';
import { marksFor, type Tables } from './tables.ts';

/** Enough to see a match among its neighbours, and few enough that one table does not fill the screen. */
const MOST_ROWS = 5;

export type Found = Pick<
  Hit,
  'file_id' | 'file_name' | 'page_number' | 'section_path' | 'kinds' | 'text' | 'first_paragraph' | 'last_paragraph'
>;

/** How one way of matching sees a text. */
export interface Matcher {
  excerpt(text: string): string;
  /** Higher for a better match, and 0 for none. */
  score(text: string): number;
  words(text: string): string[];
}

type StoredTable = TablePlace & { value: string };

/** Splits each hit into its prose and its tables. A hit's Markdown has no spans, so they come from the stored table. */
export async function passagesOf(tables: Tables, hits: Found[], matcher: Matcher): Promise<Passage[]> {
  const stored = await tablesIn(tables, hits);
  const shapesOf = await cellShapes(tables, stored);
  return hits.map((hit) => {
    const { file_id, file_name, page_number, section_path, text } = hit;
    const textsOf = (markdown: string): string[][] => tableTexts(markdown, hasEmphasis(file_name));
    const whole = stored
      .filter((table) => holds(hit, table))
      .map((table) => ({ texts: textsOf(table.value), shapes: shapesOf(table) }));
    const parts = text.split('\n\n').map((part) => ({ part, rows: hit.kinds.includes('table') ? textsOf(part) : [] }));
    // A chunk may open with its heading, which is shown above the excerpt already.
    const isHeading = (part: string): boolean => parts.length > 1 && section_path.includes(part);
    const prose = parts.flatMap(({ part, rows }) => (rows.length > 0 || isHeading(part) ? [] : part)).join('\n\n');
    return {
      file_id,
      file_name,
      page_number,
      section_path,
      paragraph_number: hit.first_paragraph,
      excerpt: matcher.excerpt(prose),
      tables: parts.flatMap(({ rows }) => (rows.length > 0 ? bestRows(rows, whole, matcher) : [])),
      words: matcher.words(text),
    };
  });
}

const holds = (hit: Found, { file_id, paragraph_number }: TablePlace): boolean =>
  hit.file_id === file_id && hit.first_paragraph <= paragraph_number && paragraph_number <= hit.last_paragraph;

async function tablesIn(tables: Tables, hits: Found[]): Promise<StoredTable[]> {
  const some = hits.filter(({ kinds }) => kinds.includes('table'));
  if (some.length === 0) return [];
  const ids = [...new Set(some.map(({ file_id }) => file_id))];
  const ranges = some.map((hit) => `paragraph_number BETWEEN ${hit.first_paragraph} AND ${hit.last_paragraph}`);
  return tables.rows(
    `SELECT file_id, paragraph_number, value FROM pdf_sections
     WHERE file_id IN (${marksFor(ids)}) AND kind = 'table' AND (${ranges.join(' OR ')})`,
    ids,
  );
}

/** A chunk may hold only some rows of its table. This finds their numbers there, or nothing if it is another table. */
function numbersIn(table: string[][], rows: string[][]): number[] | undefined {
  const lines = table.map((row) => row.join('\n'));
  let at = -1;
  const numbers = rows.map((row) => (at = lines.indexOf(row.join('\n'), at + 1)));
  return numbers.includes(-1) ? undefined : numbers;
}

function bestRows(
  rows: string[][],
  candidates: { texts: string[][]; shapes: CellShape[] }[],
  { score }: Matcher,
): Passage['tables'][number] {
  const { texts, shapes } = candidates.find((table) => numbersIn(table.texts, rows)) ?? { texts: rows, shapes: [] };
  const numbers = numbersIn(texts, rows) ?? [];
  const grid = gridOf(texts, shapes, numbers);
  const bodyStart = Math.max(
    0,
    grid.findIndex((cells) => cells.some(({ is_header, text }) => !is_header && text !== '')),
  );
  const best = numbers
    .slice(bodyStart)
    .map((row) => ({ row, fit: score(texts[row]!.join(' | ')) }))
    .sort((a, b) => b.fit - a.fit)
    .slice(0, MOST_ROWS)
    .map(({ row }) => row);
  const shown = [...numbers.slice(0, bodyStart), ...best.sort((a, b) => a - b)];
  return { grid: gridOf(texts, shapes, shown), rows_left_out: texts.length - shown.length };
}
