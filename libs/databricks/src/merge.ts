import { PagelakeError } from '@pagelake/errors';
import type { Column, Replacement, Row, TableDefinition } from '@pagelake/lake/lake';
import { SQL_TYPES } from './columns.ts';
import { quote, type TableName } from './names.ts';

/**
 * A batch is JSON lines. Each key has one replacement, with one line without `cells`, which deletes the key's rows, and a line for
 * each new row. One MERGE does both, so no reader sees a key half replaced.
 */
export function batchLines(table: TableDefinition, replacements: readonly Replacement[]): string[] {
  return replacements.flatMap(({ key, version, rows }) => {
    const line = (cells?: Row): string => JSON.stringify({ id: key, version, cells }, toPlainJson);
    return [line(), ...Array.from(rows, (row) => line(cellsOf(table, row)))];
  });
}

/** Cells go by position, which keeps lines short and column names out of the schema's string literal. */
function cellsOf(table: TableDefinition, row: Row): Row {
  const cells: Row = {};
  table.columns.forEach(({ name, nullable }, position) => {
    const value = row[name];
    if (value != null)
      cells[`c${position}`] = value instanceof Uint8Array ? Buffer.from(value).toString('base64') : value;
    else if (!nullable) throw new PagelakeError('input', 'bad_value', `${table.name}.${name} must not be null.`);
  });
  return cells;
}

function toPlainJson(_name: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  return typeof value === 'string' ? value.toWellFormed() : value;
}

/** The lines of a batch, from the statement's one parameter. */
export const LINES_FROM_PARAMETER = `(SELECT explode(split(?, '\\n')) AS value)`;

export function linesFromFile(path: string): string {
  return `text.${quote(path)}`;
}

/** `versions` is a query for the versions that the lines must not be older than, with the key as `id`. */
export function mergeStatement(name: TableName, table: TableDefinition, lines: string, versions?: string): string {
  const [target, key] = [quote(...name), quote(table.key)];
  const cells = table.columns.map((column, position) => `c${position}:${typeInJson(column)}`);
  const schema = `struct<id:string,version:array<bigint>,cells:struct<${cells.join(',')}>>`;
  const unlessNewerIsStored = `
  LEFT ANTI JOIN (${versions}) AS stored ON stored.id = line.id AND (
    unix_millis(stored.ingestion_timestamp) > line.version[0] OR
    (unix_millis(stored.ingestion_timestamp) = line.version[0] AND unix_millis(stored.updated_at) > line.version[1]))`;
  return `MERGE INTO ${target} AS target
USING (
  SELECT line.id, line.cells
  FROM (SELECT inline(array(from_json(value, '${schema}', map('mode', 'FAILFAST')))) FROM ${lines}) AS line${versions ? unlessNewerIsStored : ''}
) AS batch
ON target.${key} = batch.id AND batch.cells IS NULL
WHEN MATCHED THEN DELETE
WHEN NOT MATCHED AND batch.cells IS NOT NULL THEN
INSERT (${table.columns.map((column) => quote(column.name)).join(', ')})
VALUES (${table.columns.map(cellValue).join(', ')})`;
}

// Spark reads base64 as binary by itself, but would take a number in a timestamp for seconds.
function typeInJson({ type }: Column): string {
  return type === 'timestamp' ? 'bigint' : SQL_TYPES[type];
}

function cellValue({ type }: Column, position: number): string {
  return type === 'timestamp' ? `timestamp_millis(batch.cells.c${position})` : `batch.cells.c${position}`;
}
