import { cellsOf } from '@pagelake/document';
import { PagelakeError } from '@pagelake/errors';
import { withoutTaken, type Lake, type Row } from '@pagelake/lake';
import { lastPageIn, namedFiles, rowsOf } from '@pagelake/search';

/** About 10,000 tokens of JSON. Assistants refuse or cut answers that are much longer. */
const MOST_CHARACTERS = 40_000;
/** More than fit into an answer. */
const MOST_ROWS = 1000;

/** One answer's share of a list. `next_offset` is there when more is left. */
interface Part {
  items: Row[];
  next_offset?: number;
}

function partOf(rows: Row[], offset: number): Part {
  let characters = 0;
  const over = rows.findIndex((row, at) => (characters += JSON.stringify(row).length) > MOST_CHARACTERS && at > 0);
  const length = over >= 0 ? over : Math.min(rows.length, MOST_ROWS);
  return { items: rows.slice(0, length), ...(length < rows.length && { next_offset: offset + length }) };
}

async function readPart(lake: Lake, sql: string, parameters: (string | number)[], offset: number): Promise<Part> {
  return partOf(await rowsOf(lake, { text: `${sql} LIMIT ${MOST_ROWS + 1} OFFSET ${offset}`, parameters }), offset);
}

export function listDocuments(lake: Lake, name: string | undefined, offset: number): Promise<Part> {
  const sql = `SELECT f.file_id, f.file_path, d.title, f.processing_status AS status, p.total_pages AS pages
    FROM pdf_source f LEFT JOIN pdf_documents d ON d.file_id = f.file_id LEFT JOIN pdf_profile p ON p.file_id = f.file_id
    WHERE contains(lower(concat_ws(' ', f.file_path, d.title)), lower(?)) ORDER BY f.file_path, f.file_id`;
  return readPart(lake, sql, [name ?? ''], offset);
}

/** The one file that an id, a name or a path stands for. */
async function fileOf(lake: Lake, file: string): Promise<{ file_id: string; file_path: string }> {
  const { text, parameters } = namedFiles([file]);
  const sql = `SELECT file_id, file_path FROM pdf_source WHERE ${text} ORDER BY file_path LIMIT 5`;
  const found = await rowsOf<{ file_id: string; file_path: string }>(lake, { text: sql, parameters });
  const meant = found.length === 1 ? found[0] : found.find(({ file_path }) => file_path === file);
  if (meant) return meant;
  const message =
    found.length === 0
      ? `No document is called "${file}". Find its file_id with search or list_documents.`
      : `"${file}" fits several documents. Give one file_id: ${JSON.stringify(found)}`;
  throw new PagelakeError('usage', 'no_such_file', message);
}

export async function outlineOf(lake: Lake, file: string, offset: number): Promise<Row> {
  const found = await fileOf(lake, file);
  const parameters = [found.file_id];
  const text = 'SELECT title, authors, abstract, keywords FROM pdf_documents WHERE file_id = ?';
  const [metadata] = await rowsOf(lake, { text, parameters });
  const sql = `SELECT kind, heading_level, page_number, paragraph_number,
      CASE WHEN kind = 'table' THEN split_part(value, chr(10), 1) ELSE value END AS text
    FROM pdf_sections WHERE file_id = ? AND kind IN ('heading', 'table') ORDER BY paragraph_number`;
  return { ...found, ...metadata, ...(await readPart(lake, sql, parameters, offset)) };
}

export async function sectionsOf(lake: Lake, file: string, pages: [number, number], offset: number): Promise<Row> {
  const found = await fileOf(lake, file);
  const sql = `SELECT paragraph_number, page_number, kind, value AS text FROM pdf_sections
    WHERE file_id = ? AND ${await lastPage(lake)} >= ? AND page_number <= ? ORDER BY paragraph_number`;
  return { ...found, ...(await readPart(lake, sql, [found.file_id, ...pages], offset)) };
}

async function lastPage(lake: Lake): Promise<string> {
  return lastPageIn(withoutTaken(await lake.tables()).find(({ name }) => name === 'pdf_sections')!);
}

/** A table's cells, a row at a time. A file that the first release wrote has no stored cells, only the Markdown. */
export async function tableOf(lake: Lake, file: string, paragraph: number, offset: number): Promise<Row> {
  const found = await fileOf(lake, file);
  const from = (columns: string, table: string, rest: string): Promise<Row[]> =>
    rowsOf(lake, {
      text: `SELECT ${columns} FROM ${table} WHERE file_id = ? AND paragraph_number = ? ${rest}`,
      parameters: [found.file_id, paragraph],
    });
  const [section] = await from('value, page_number', 'pdf_sections', "AND kind = 'table'");
  if (!section) {
    const message = `Section ${paragraph} of ${found.file_path} is not a table. get_outline lists the tables.`;
    throw new PagelakeError('usage', 'no_such_table', message);
  }
  const columns = 'row_number, column_number, row_span, column_span, is_header, text, number';
  const isStored = withoutTaken(await lake.tables()).some(({ name }) => name === 'pdf_table_cells');
  const stored = isStored ? await from(columns, 'pdf_table_cells', 'ORDER BY 1, 2') : [];
  const page_number = Number(section.page_number);
  const plain = {
    kind: 'table',
    value: String(section.value),
    paragraph_number: paragraph,
    line_number: 0,
    page_number,
  };
  const cells: Row[] = stored.length > 0 ? stored : cellsOf([plain], undefined, false).map((cell) => ({ ...cell }));
  const rows = [...Map.groupBy(cells, (cell) => cell.row_number)].map(([row_number, own]) => ({
    row_number,
    cells: own.map(briefly),
  }));
  return { ...found, page_number, ...partOf(rows.slice(offset), offset) };
}

/** A cell without the values that most cells have. */
function briefly({ column_number, text, number, is_header, row_span, column_span }: Row): Row {
  return {
    column_number,
    text,
    ...(number !== null && { number }),
    ...(is_header === true && { is_header }),
    ...(row_span !== 1 && { row_span }),
    ...(column_span !== 1 && { column_span }),
  };
}
