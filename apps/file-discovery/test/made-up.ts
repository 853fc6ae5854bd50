import { sha256 } from '@pagelake/storage';

export const pathOf = (number) => `/in/${number}.pdf`;
export const listed = (number, changes = {}) => ({ path: pathOf(number), size: 10, modifiedAt: 1000, ...changes });

export const rowOf = (number, changes = {}) => ({
  ...{ file_id: sha256(pathOf(number)), file_path: pathOf(number), file_size: 10, modification_time: 1000 },
  ...{ processing_status: 'completed', processing_attempts: 1, ingestion_timestamp: 2000, updated_at: 3000 },
  ...changes,
});

/** A pdf_source with these rows, which notes the keys that it is asked for. */
export function lakeOf(rows) {
  const asked = [];
  async function* read(_table, { keys }) {
    asked.push(...(keys ?? []));
    const wanted = new Set(keys);
    yield* rows.filter((row) => !keys || wanted.has(row.file_id));
  }
  return { read, asked };
}
