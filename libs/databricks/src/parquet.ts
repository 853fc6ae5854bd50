import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { DuckDBInstance } from '@duckdb/node-api';
import type { Row } from '@pagelake/lake/lake';

export interface ResultColumn {
  name: string;
  /** As Spark spells it, such as `array<struct<a:int>>`. */
  type: string;
}

const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`;
const text = (value: string): string => `'${value.replaceAll("'", "''")}'`;

/** Writes rows that are ready for JSON to a Parquet file, with the types that they had in the warehouse. */
export async function writeParquet(path: string, columns: ResultColumn[], rows: AsyncIterable<Row>): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'pagelake-'));
  const database = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  try {
    const lines = join(folder, 'rows.jsonl');
    let longest = 0;
    await pipeline(async function* () {
      for await (const row of rows) {
        const line = `${JSON.stringify(row)}\n`;
        longest = Math.max(longest, Buffer.byteLength(line));
        yield line;
      }
    }, createWriteStream(lines));
    const types = columns.map(({ name, type }) => `${text(name)}: ${text(duckType(type))}`);
    const values = columns.map(({ name, type }) =>
      type === 'binary' ? `from_base64(${identifier(name)}) AS ${identifier(name)}` : identifier(name),
    );
    const options = `format = 'newline_delimited', columns = {${types.join(', ')}}, maximum_object_size = ${longest}`;
    const connection = await database.connect();
    await connection.run(
      `COPY (SELECT ${values.join(', ')} FROM read_json(${text(lines)}, ${options})) TO ${text(path)} (FORMAT parquet)`,
    );
    connection.closeSync();
  } finally {
    database.closeSync();
    await rm(folder, { recursive: true, force: true });
  }
}

/** DuckDB knows Spark's simple types by the same names. Nested ones are rewritten from the inside out. */
function duckType(sparkType: string): string {
  const nested = sparkType.replace(/(array|map|struct)<([^<>]*)>/, (_, kind: string, inner: string) => {
    if (kind === 'array') return `${inner}[]`;
    return kind === 'map' ? `map(${inner})` : `struct(${inner.replace(/([^,:]+):/g, '"$1" ')})`;
  });
  if (nested !== sparkType) return duckType(nested);
  return sparkType
    .replace(/(?<!")\b(binary|void)\b|^interval .*/g, 'string')
    .replace(/(?<!")\btimestamp\b/g, 'timestamptz')
    .replace(/\btimestamp_ntz\b/g, 'timestamp');
}
