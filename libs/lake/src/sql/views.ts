import { sep } from 'node:path';
import type { RowSet } from '@pagelake/delta';
import type { Column, ColumnType } from '../lake.ts';

const SQL_TYPES: Record<ColumnType, string> = {
  string: 'VARCHAR',
  integer: 'INTEGER',
  long: 'BIGINT',
  double: 'DOUBLE',
  boolean: 'BOOLEAN',
  timestamp: 'TIMESTAMPTZ',
  binary: 'BLOB',
  'array<string>': 'VARCHAR[]',
  'array<double>': 'DOUBLE[]',
  'map<string,string>': 'MAP(VARCHAR, VARCHAR)',
};

export function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A Parquet file on this machine, and the rows of it that a deletion vector hides. */
export interface ViewedFile {
  path: string;
  deleted: RowSet;
}

/** More rows than a file can have, so that a file's number and a row's make one number. */
const ROWS_PER_FILE = 2 ** 32;

/** A query for exactly these files. Naming the schema spares opening them, and fills in added columns. */
export function selectFiles(columns: readonly Column[], files: readonly ViewedFile[]): string {
  const { true: whole = [], false: partial = [] } = Object.groupBy(files, ({ deleted }) => String(deleted.size === 0));
  const selects = [
    ...(whole.length > 0 ? [`FROM ${scan(columns, whole)}`] : []),
    ...(partial.length > 0 ? [withoutDeleted(columns, partial)] : []),
  ];
  const nulls = columns.map(({ name, type }) => `NULL::${SQL_TYPES[type]} AS ${identifier(name)}`);
  return selects.join(' UNION ALL ') || `SELECT ${nulls.join(', ')} WHERE false`;
}

function scan(columns: readonly Column[], files: readonly ViewedFile[]): string {
  const schema = columns.map(
    ({ name, type }) => `${literal(name)}: {name: ${literal(name)}, type: '${SQL_TYPES[type]}', default_value: NULL}`,
  );
  const paths = files.map(({ path }) => literal(withoutWildcards(path)));
  return `read_parquet([${paths.join(', ')}], hive_partitioning = false, schema = MAP {${schema.join(', ')}})`;
}

/** The ranges travel as one string, which DuckDB parses far faster than a list of values. */
function withoutDeleted(columns: readonly Column[], files: readonly ViewedFile[]): string {
  const ranges = files.flatMap(({ deleted }, index) =>
    deleted.within([0, ROWS_PER_FILE]).map((range) => range.map((row) => index * ROWS_PER_FILE + row).join('-')),
  );
  const deleted = `SELECT unnest(range(split_part(span, '-', 1)::BIGINT, split_part(span, '-', 2)::BIGINT)) AS place
    FROM unnest(string_split('${ranges.join()}', ',')) AS spans(span)`;
  return `SELECT stored.* FROM ${scan(columns, files)} AS stored ANTI JOIN (${deleted}) AS deleted
    ON deleted.place = stored.file_index::BIGINT * ${ROWS_PER_FILE} + stored.file_row_number`;
}

/** DuckDB takes a path for a pattern. No pattern matches a name with a backslash, and DuckDB then tries it as it is. */
function withoutWildcards(path: string): string {
  return sep === '/' && path.includes('\\') ? path : path.replace(/[[*?]/g, '[$&]');
}
