import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { DuckDBInstance, type DuckDBConnection, type DuckDBResult } from '@duckdb/node-api';
import { damaged, deletedRows, fileMissing, type Add } from '@pagelake/delta';
import { messageOf, PagelakeError } from '@pagelake/errors';
import type { Store } from '@pagelake/storage';
import pLimit from 'p-limit';
import type { Column, QueryResult, Row } from '../lake.ts';
import { toJsonValue } from './json-values.ts';
import { LocalCopies } from './local-copies.ts';
import { prepareReadOnly, soleStatement } from './read-only.ts';
import { identifier, literal, selectFiles } from './views.ts';

/** A table at one version. The same `files` array means that nothing has changed. */
export interface TableContents {
  name: string;
  store: Store;
  columns: readonly Column[];
  files: readonly Add[];
}

/** An in-memory DuckDB with a view for each table. Each query has a connection of its own. */
export class SqlEngine {
  readonly #database: DuckDBInstance;
  readonly #folder: string;
  readonly #inTurn = pLimit(1);
  readonly #views = new Map<string, { copies: LocalCopies; files?: readonly Add[] }>();

  private constructor(database: DuckDBInstance, folder: string) {
    this.#database = database;
    this.#folder = folder;
  }

  static async start(): Promise<SqlEngine> {
    // The folder is made only if copies or spilled data need it.
    const folder = join(tmpdir(), `pagelake-sql-${randomUUID()}`);
    const database = await DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      temp_directory: `${folder}.spill`,
    });
    const engine = new SqlEngine(database, folder);
    await engine.#connected((connection) => connection.run(`SET GLOBAL TimeZone = 'UTC'`));
    return engine;
  }

  /** Makes the views show these versions. */
  show(tables: readonly TableContents[]): Promise<void> {
    return this.#inTurn(async () => {
      for (const { name, store, columns, files } of tables) {
        const view = this.#views.get(name) ?? { copies: new LocalCopies(this.#folder) };
        this.#views.set(name, view);
        if (view.files === files) continue;
        const paths = await view.copies.pathsOf(store, files);
        const viewed = await Promise.all(
          files.map(async (file, at) => ({ path: paths[at]!, deleted: await deletedRows(store, file) })),
        );
        const sql = `CREATE OR REPLACE VIEW ${identifier(name)} AS ${selectFiles(columns, viewed)}`;
        await this.#connected((connection) => connection.run(sql));
        view.files = files;
      }
    });
  }

  async query(sql: string, parameters: readonly (string | number)[]): Promise<QueryResult> {
    const result = await this.#connected(async (connection) => {
      const prepared = await prepareReadOnly(connection, soleStatement(sql));
      for (const [index, value] of parameters.entries()) {
        if (typeof value === 'string') prepared.bindVarchar(index + 1, value);
        else if (Number.isSafeInteger(value)) prepared.bindBigInt(index + 1, BigInt(value));
        else prepared.bindDouble(index + 1, value);
      }
      return prepared.run();
    });
    const columns = result.deduplicatedColumnNames();
    return { columns, rows: rowsOf(result, columns) };
  }

  async queryToParquet(sql: string, path: string): Promise<void> {
    const statement = soleStatement(sql);
    await this.#connected(async (connection) => {
      await prepareReadOnly(connection, statement);
      await connection.run(`COPY (FROM (${statement}\n)) TO ${literal(resolve(path))} (FORMAT parquet)`);
    });
  }

  async close(): Promise<void> {
    this.#database.closeSync();
    await rm(this.#folder, { recursive: true, force: true });
  }

  async #connected<T>(work: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    const connection = await this.#database.connect();
    try {
      return await work(connection);
    } catch (error) {
      throw error instanceof PagelakeError ? error : classify(error);
    } finally {
      connection.closeSync();
    }
  }
}

async function* rowsOf(result: DuckDBResult, columns: readonly string[]): AsyncGenerator<Row> {
  for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
    for (const values of chunk.convertRows(toJsonValue)) {
      const row: Row = {};
      columns.forEach((name, index) => (row[name] = values[index]));
      yield row;
    }
  }
}

function classify(cause: unknown): PagelakeError {
  const message = messageOf(cause).replace(/^Failed to extract statements: /, '');
  const dataFile = /["'](.*part-[^/]*\.parquet)["']/.exec(message)?.[1];
  if (dataFile) {
    return /No files found|No such file/.test(message) ? fileMissing(dataFile) : damaged(dataFile, cause);
  }
  if (/^(IO|Out of Memory) Error/.test(message)) return new PagelakeError('halt', 'query_failed', message, { cause });
  return new PagelakeError('usage', 'bad_sql', message, { cause });
}
