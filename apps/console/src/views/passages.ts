import { codeOf, messageOf } from '@pagelake/errors';
import { PDF_SECTIONS } from '@pagelake/lake';
import { conditionOf, excerptOf, matchesIn, pageRange, type Filters, type Searcher } from '@pagelake/search';
import { PAGE_SIZE } from '../api.ts';
import type { Match, Passages } from '../content-api.ts';
import { passagesOf, type Found } from './passage-parts.ts';
import { aroundPhrase } from './search.ts';
import type { Tables } from './tables.ts';

/** Few people read further down a ranking. */
const MOST_RANKED = 4 * PAGE_SIZE;

export interface PassageQuery {
  query: string;
  match?: Match;
  /** A file's id, or part of its path. */
  file?: string;
  kind?: string;
  pages?: string;
  page: number;
}

const isId = (file: string): boolean => /^[0-9a-f]{64}$/.test(file);

export async function searchPassages(tables: Tables, searcher: Searcher, asked: PassageQuery): Promise<Passages> {
  const { query, match, file, kind, page } = asked;
  const filters: Filters = {
    files: file ? [isId(file) ? file : `*${file}*`, file] : [],
    kinds: kind ? [kind] : [],
    pages: pageRange(asked.pages),
  };
  const nothing: Passages = { match: match ?? 'ranked', total: 0, items: [], notes: [] };
  if (match === 'keyword') return { ...nothing, ...(await byKeyword(tables, asked, filters)) };
  try {
    const { hits, ...result } = await searcher.search({ query, match, limit: MOST_RANKED, ...filters });
    const items = await passagesOf(tables, hits.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE), {
      excerpt: (text) => excerptOf(text, query),
      score: (text) => new Set(matchesIn(text, query).map(({ term }) => term)).size,
      words: (text) => [
        ...new Set(matchesIn(text, query).map(({ start, end }) => text.slice(start, end).toLowerCase())),
      ],
    });
    return { ...result, total: hits.length, items };
  } catch (error) {
    if (codeOf(error) === 'no_embeddings') return { ...nothing, notes: [messageOf(error)] };
    if (codeOf(error) === 'no_lake') return nothing;
    throw error;
  }
}

/** Every section that holds the phrase, in the order of the documents. */
async function byKeyword(
  tables: Tables,
  { query, file, page }: PassageQuery,
  filters: Filters,
): Promise<Pick<Passages, 'total' | 'items'>> {
  const hasLastPage = await tables.has(PDF_SECTIONS, ['last_page_number']);
  // An id that the statement names itself spares a remote lake the other files' rows.
  const ids = file && isId(file) ? [file] : [];
  const { text, parameters } = conditionOf(
    hasLastPage ? PDF_SECTIONS : { ...PDF_SECTIONS, columns: [] },
    ids.length > 0 ? { ...filters, files: [] } : filters,
  );
  const { total, items } = await tables.paged<Omit<Found, 'section_path' | 'kinds'> & { name?: string; kind: string }>(
    {
      columns: `file_id, attachment_name AS file_name, page_number, section_name AS name, kind, value AS text,
                paragraph_number AS first_paragraph, paragraph_number AS last_paragraph`,
      from: `pdf_sections WHERE ${ids.length > 0 ? 'file_id = ? AND' : ''} ${text} AND contains(lower(value), lower(?))`,
      order: 'file_name, file_id, first_paragraph',
      parameters: [...ids, ...parameters, query],
    },
    page,
  );
  const found = items.map(({ name, kind, ...row }) => ({ ...row, section_path: name ? [name] : [], kinds: [kind] }));
  const passages = await passagesOf(tables, found, {
    excerpt: (value) => aroundPhrase(value, query),
    score: (value) => Number(value.toLowerCase().includes(query.toLowerCase())),
    words: () => [],
  });
  return { total, items: passages };
}
