import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { PDF_SECTIONS, withoutTaken, type Row } from '@pagelake/lake';
import { conditionOf, KINDS, pageRange, Searcher, type Filters, type Match } from '@pagelake/search';
import { EXIT } from '../exit-status.ts';
import { openLake, requireTables } from '../open-lake.ts';
import { formatted, type TextFormat } from '../output/formats.ts';
import { rankedHits } from '../output/hits.ts';
import { note, oneLine, terminalWidth, writeAll } from '../output/terminal.ts';
import { counted, shortPath } from '../output/words.ts';

/** Characters shown on each side of the keyword. */
const CONTEXT = 120;

const keywordQuery = (condition: string): string => `
  SELECT f.file_path, f.file_name, s.page_number, s.paragraph_number, s.kind, s.section_name, s.value, s.file_id
  FROM (SELECT * FROM pdf_sections WHERE ${condition}) s JOIN pdf_source f ON f.file_id = s.file_id
  WHERE contains(lower(s.value), lower(?))
  ORDER BY f.file_path, s.paragraph_number`;

export interface SearchOptions {
  format: Exclude<TextFormat, 'table'> | 'text';
  match: Match | 'keyword';
  limit?: string;
  file?: string[];
  kind?: string[];
  page?: string;
}

export async function search(keyword: string, settings: Settings, options: SearchOptions): Promise<number> {
  const { format, match, limit } = options;
  if (keyword.trim() === '') throw new PagelakeError('usage', 'bad_settings', 'The keyword is empty.');
  if (limit !== undefined && !/^[1-9]\d{0,8}$/.test(limit)) {
    throw new PagelakeError('usage', 'bad_settings', `--limit must be a whole number above 0, not "${limit}".`);
  }
  const filters = filtersOf(options);
  await using lake = await openLake(settings);
  if (match === 'keyword') {
    const stored = filters.pages && withoutTaken(await lake.tables()).find(({ name }) => name === PDF_SECTIONS.name);
    const { text, parameters } = conditionOf(stored ?? PDF_SECTIONS, filters);
    const sql = keywordQuery(text) + (limit ? ` LIMIT ${limit}` : '');
    const result = await lake.query(sql, [...parameters, keyword.normalize('NFC')]);
    await writeAll(format === 'text' ? hits(result.rows, keyword) : formatted(result, format, terminalWidth()));
    return EXIT.done;
  }

  await requireTables(lake, settings);
  const searcher = new Searcher(lake, settings);
  const request = { ...filters, query: keyword, match, limit: limit ? Number(limit) : undefined };
  const found = await searcher.search(request).finally(() => searcher.close());
  await writeAll(rankedHits(found.hits, keyword, format));
  if (found.hits.length === 0 && format === 'text') note(`Nothing matches "${keyword}".`);
  found.notes.forEach(note);
  return EXIT.done;
}

function filtersOf({ file, kind, page }: SearchOptions): Filters {
  const kinds = kind?.flatMap((given) => given.split(',')).map((name) => name.trim().toLowerCase());
  const unknown = kinds?.find((name) => !KINDS.some((known) => known === name));
  if (unknown !== undefined) {
    throw new PagelakeError('usage', 'bad_settings', `--kind must be one of ${KINDS.join(', ')}, not "${unknown}".`);
  }
  return { files: file, kinds, pages: pageRange(page) };
}

async function* hits(rows: AsyncIterable<Row>, keyword: string): AsyncIterable<string> {
  let count = 0;
  for await (const row of rows) {
    const text = oneLine(String(row.value));
    const at = Math.max(text.toLowerCase().indexOf(keyword.toLowerCase()), 0);
    const [start, end] = [Math.max(at - CONTEXT, 0), at + keyword.length + CONTEXT];
    const excerpt = `${start > 0 ? '…' : ''}${text.slice(start, end)}${end < text.length ? '…' : ''}`;
    yield `${oneLine(shortPath(String(row.file_path)))}, page ${row.page_number}: ${excerpt}\n`;
    count++;
  }
  note(count > 0 ? `${counted(count, 'section')}.` : `No section holds "${keyword}".`);
  if (count === 0 && /\S\s+\S/.test(keyword)) note('To find these words in any order and form, add --match ranked.');
}
