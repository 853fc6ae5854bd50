import type { Paged, SearchHit } from '../api.ts';
import type { Tables } from './tables.ts';

/** Characters shown around a match: about two lines in all. */
const BEFORE = 80;
const AFTER = 180;

/** The sections that hold a phrase, in any letter case. */
export async function searchSections(
  tables: Tables,
  { phrase, file_id, page }: { phrase: string; file_id?: string; page: number },
): Promise<Paged<SearchHit>> {
  const { total, items } = await tables.paged<Omit<SearchHit, 'excerpt'> & { value: string }>(
    {
      columns: 'file_id, attachment_name, page_number, paragraph_number, section_name, value',
      from: `pdf_sections WHERE ${file_id ? 'file_id = ? AND' : ''} contains(lower(value), lower(?))`,
      order: 'attachment_name, file_id, paragraph_number',
      parameters: file_id ? [file_id, phrase] : [phrase],
    },
    page,
  );
  return { total, items: items.map(({ value, ...hit }) => ({ ...hit, excerpt: aroundPhrase(value, phrase) })) };
}

export function aroundPhrase(value: string, phrase: string): string {
  const match = Math.max(0, value.toLowerCase().indexOf(phrase.toLowerCase()));
  const end = match + phrase.length;
  const before = value.slice(Math.max(0, match - BEFORE), match);
  const after = value.slice(end, end + AFTER);
  return [
    match > BEFORE ? `… ${before.replace(/^\S*\s/, '')}` : before,
    value.slice(match, end),
    end + AFTER < value.length ? `${after.replace(/\s\S*$/, '')} …` : after,
  ]
    .join('')
    .toWellFormed();
}
