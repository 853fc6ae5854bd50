import { PDF_FIELD_EVIDENCE, VERSION_COLUMNS } from '@pagelake/lake';
import type { FieldTable, FieldValue } from '../content-api.ts';
import type { Tables } from './tables.ts';

/** The columns of a field table that no schema asked for. */
const BOOKKEEPING = new Set(['file_id', 'item_number', ...VERSION_COLUMNS.map(({ name }) => name)]);

/** The values that `extract.FieldExtractor` took from a file, by table. */
export async function fieldsOf(tables: Tables, id: string): Promise<FieldTable[]> {
  if (!(await tables.has(PDF_FIELD_EVIDENCE))) return [];
  const rows = await tables.rows<FieldValue & { table_name: string }>(
    `SELECT table_name, field, item_number, value, quote, verified, page_number, bbox, paragraph_number
     FROM pdf_field_evidence WHERE file_id = ? ORDER BY table_name, item_number, field, value`,
    [id],
  );
  const stored = rows.length > 0 ? await tables.definitions() : [];
  return [...Map.groupBy(rows, ({ table_name }) => table_name)].map(([name, values]) => {
    const columns = stored.find((table) => table.name === name)?.columns.map((column) => column.name) ?? [];
    const asked = columns.filter((column) => !BOOKKEEPING.has(column));
    return {
      name,
      has_items: columns.includes('item_number') && values.every(({ item_number }) => item_number !== null),
      fields: [...new Set([...asked, ...values.map(({ field }) => field)])],
      values,
    };
  });
}
