import { v5 as uuid } from 'uuid';
import type { DocumentIdentity, Phase, Row } from './api.ts';

/** Where a new row leaves these out, it stands where the row before it does. */
const INHERITED = {
  1: ['page_number', 'total_pages', 'processing_timestamp'],
  2: ['line_number', 'page_number', 'empirical_page_number', 'section_name'],
} as const;

function lastPageOf({ page_number: first, last_page_number: last }: Row): unknown {
  return last === undefined || (typeof last === 'number' && last < Number(first)) ? first : last;
}

/**
 * A row's path follows its `section_name`: a heading that a processor rewrites there is rewritten in the paths below it.
 * So a redactor that knows only `section_name` leaves nothing in `section_path`.
 */
function pathOf(row: Row, previous: Row, renamed: Map<unknown, unknown>): unknown {
  const { section_name: name, section_path: given } = row;
  if (given === undefined) {
    if (name === previous.section_name && previous.section_path !== undefined) return previous.section_path;
    return name === null || name === undefined ? [] : [name];
  }
  if (!Array.isArray(given) || given.length === 0) return given;
  renamed.set(given.at(-1), name);
  return given.flatMap((heading: unknown) => (renamed.has(heading) ? (renamed.get(heading) ?? []) : [heading]));
}

/**
 * Fills in, row after row, what says whose a row is and where it stands. `first` is the first row of the input.
 * The `taken` columns are a processor's, and are left alone.
 */
export function withIdentity(
  phase: Phase,
  document: DocumentIdentity,
  first: Row,
  taken: readonly string[] = [],
): (row: Row, index: number) => Row {
  const { file_id, doc_id, attachment_name } = document;
  const renamed = new Map<unknown, unknown>();
  const resultIds = new Set<unknown>();
  let previous: Row = { line_number: 1, page_number: 1, total_pages: 1, processing_timestamp: Date.now(), ...first };

  return (given, index) => {
    const row: Row = { ...given, file_id };
    for (const name of INHERITED[phase]) if (row[name] === undefined) row[name] = previous[name];
    if (phase === 1) {
      if (row.result_id == null || resultIds.has(row.result_id)) {
        row.result_id = uuid(`${file_id}/${String(row.page_number)}/${index}`, uuid.URL);
      }
      resultIds.add(row.result_id);
      row.processing_duration_ms ??= 0;
      row.extraction_status ??= 'success';
      row.extraction_method ??= 'none';
    } else {
      row.doc_id ??= doc_id;
      row.attachment_name ??= attachment_name;
      row.kind ??= 'paragraph';
      if (!taken.includes('last_page_number')) row.last_page_number = lastPageOf(row);
      if (!taken.includes('section_path')) row.section_path = pathOf(row, previous, renamed);
      row.paragraph_number = index + 1;
    }
    return (previous = row);
  };
}
