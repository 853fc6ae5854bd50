import { settingsFrom } from '@pagelake/config';
import { openDeltaLake } from '@pagelake/lake/delta-lake';

const TABLES = ['pdf_source', 'pdf_profile', 'pdf_ocr_results', 'pdf_documents', 'pdf_sections'];
/** What tells of the run that made a row, rather than of the file. */
const PASSING = /^(\w+_timestamp|updated_at|processing_duration_ms|\w+_attempts|result_id)$/;

/** Each table's rows as sorted JSON, without what differs between any two runs. A doubled row is there twice. */
export async function lastingRows(out: string) {
  const lake = await openDeltaLake(settingsFrom({ out }));
  const tables: Record<string, string[]> = {};
  for (const table of TABLES) {
    const rows = await Array.fromAsync(lake.read(table), (row) => {
      const lasting = Object.entries(row).filter(([column]) => !PASSING.test(column));
      return JSON.stringify(Object.fromEntries(lasting)).replaceAll(out, '<out>');
    });
    tables[table] = rows.sort();
  }
  await lake.close();
  return tables;
}

/** A line for each row that one side has more often than the other. */
export function differences(expected: Record<string, string[]>, found: Record<string, string[]>) {
  return TABLES.flatMap((table) => {
    const surplus = new Map<string, number>();
    for (const row of found[table]) surplus.set(row, (surplus.get(row) ?? 0) + 1);
    for (const row of expected[table]) surplus.set(row, (surplus.get(row) ?? 0) - 1);
    return [...surplus]
      .filter(([, count]) => count !== 0)
      .map(([row, count]) => `${table} ${count > 0 ? 'has too many of' : 'lacks'} ${row.slice(0, 700)}`);
  });
}
