import { parse } from 'node:path';
import { tableTexts, tableToCsv } from '@pagelake/document';
import { Refusal, type Reply } from '../http/reply.ts';
import { hasEmphasis } from './grids.ts';
import type { Tables } from './tables.ts';

/** One table, with the bytes and the name that `pagelake export --tables` gives it. */
export async function tableCsv(tables: Tables, id: string, section: number): Promise<Reply> {
  const rows = await tables.rows<{ paragraph_number: number; attachment_name: string; value: string }>(
    `SELECT paragraph_number, attachment_name, value FROM pdf_sections
     WHERE file_id = ? AND kind = 'table' AND paragraph_number <= ? ORDER BY paragraph_number`,
    [id, section],
  );
  const found = rows
    .map((row) => ({ ...row, texts: tableTexts(row.value, hasEmphasis(row.attachment_name)) }))
    .filter(({ texts }) => texts.length > 0);
  const table = found.at(-1);
  if (table?.paragraph_number !== section) throw new Refusal(404, `Section ${section} of that file is not a table.`);
  const name = `${parse(table.attachment_name).name}.table-${found.length}.csv`.toWellFormed();
  // RFC 8187 allows fewer signs than a URL does.
  const escaped = encodeURIComponent(name).replaceAll(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  return {
    type: 'text/csv; charset=utf-8',
    body: tableToCsv(table.texts),
    headers: { 'content-disposition': `attachment; filename*=UTF-8''${escaped}` },
  };
}
