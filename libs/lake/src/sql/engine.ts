import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { DuckDBInstance, type DuckDBConnection, type DuckDBResult } from '@duckdb/node-api';
import { damaged, deletedRows, fileMissing, keyOf, type Add } from '@pagelake/delta';
import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import type { Store } from '@pagelake/storage';
import pLimit from 'p-limit';
import type { Column, QueryResult, Row } from '../lake.ts';
import { toJsonValue } from './json-values.ts';
import { LocalCopies } from './local-copies.ts';
import { needsOf, type Needs } from './needs.ts';
import { prepareReadOnly, soleStatement } from './read-only.ts';
import { identifier, literal, selectFiles } from './views.ts';

const PARALLEL_READS = 8;

/** The code of an error in reading a page, which is how the gaps of a partial copy show. */
const UNREADABLE_PAGE = 'unreadable_page';

/** A table at one version. The same `files` array means that nothing has changed. */
export interface TableContents {
  name: string;
  store: Store;
  columns: readonly Column[];
  files: readonly Add[];
  /** For a keyed table: finds the files that may hold some keys. */
  lookup?: { key: string; filesWith(keys: readonly string[]): Promise<Add[]> };
}

type Parameters = readonly (string | number)[];

/**
 * An in-memory DuckDB with a view for each table. Each query has a connection of its own, and on it, its own views of
 * remote tables, which show only the files that it needs.
 */
export class SqlEngine {
  readonly #database: DuckDBInstance;
  readonly #folder: string;
  readonly #copies: LocalCopies;
  readonly #inTurn = pLimit(1);
  /** The files in the shared view of each table that is on this machine. */
  readonly #shown = new Map<string, readonly Add[]>();

  private constructor(database: DuckDBInstance, folder: string, cacheBytes: number) {
    this.#database = database;
    this.#folder = folder;
    this.#copies = new LocalCopies(folder, cacheBytes);
  }

  static async start(cacheBytes: number): Promise<SqlEngine> {
    // The folder is made only if copies or spilled data need it.
    const folder = join(tmpdir(), `pagelake-sql-${randomUUID()}`);
    const database = await DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      // A partial copy gains columns, and what was cached of its gaps would be wrong.
      enable_external_file_cache: 'false',
      temp_directory: `${folder}.spill`,
    });
    const engine = new SqlEngine(database, folder, cacheBytes);
    await engine.#connected((connection) => connection.run(`SET GLOBAL TimeZone = 'UTC'`));
    return engine;
  }

  async query(tables: readonly TableContents[], sql: string, parameters: Parameters): Promise<QueryResult> {
    const statement = soleStatement(sql);
    const result = await this.#over(tables, statement, parameters, async (connection) => {
      const prepared = await prepareReadOnly(connection, statement);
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

  async queryToParquet(tables: readonly TableContents[], sql: string, path: string): Promise<void> {
    const statement = soleStatement(sql);
    await this.#over(tables, statement, [], async (connection) => {
      await prepareReadOnly(connection, statement);
      await connection.run(`COPY (FROM (${statement}\n)) TO ${literal(resolve(path))} (FORMAT parquet)`);
    });
  }

  async close(): Promise<void> {
    this.#database.closeSync();
    await rm(this.#folder, { recursive: true, force: true });
  }

  async #over<T>(
    tables: readonly TableContents[],
    sql: string,
    parameters: Parameters,
    work: (connection: DuckDBConnection) => Promise<T>,
  ): Promise<T> {
    const remote = tables.filter(({ store }) => !store.localPath);
    await this.#inTurn(() => this.#show(tables.filter(({ store }) => store.localPath)));
    if (remote.length === 0) return this.#connected(work);

    await using lease = this.#copies.lease();
    const needs = await this.#connected((connection) => needsOf(connection, sql, parameters));
    const attempt = (mayRead: Needs['mayRead']): Promise<T> =>
      this.#connected(async (connection) => {
        for (const table of remote) {
          const { name, store, lookup } = table;
          const keys = lookup && needs.keys(name, lookup.key);
          const files = keys ? await lookup.filesWith(keys) : table.files;
          const paths = await lease.pathsOf(store, files, (column) => mayRead(name, column));
          await connection.run(`CREATE TEMP VIEW ${await viewOf({ ...table, files }, paths)}`);
        }
        return work(connection);
      });
    try {
      return await attempt(needs.mayRead);
    } catch (error) {
      if (codeOf(error) !== UNREADABLE_PAGE) throw error;
      return await attempt(() => true);
    }
  }

  async #show(local: readonly TableContents[]): Promise<void> {
    for (const table of local) {
      const { name, store, files } = table;
      if (this.#shown.get(name) === files) continue;
      const view = await viewOf(
        table,
        files.map((file) => store.localPath!(keyOf(file))),
      );
      await this.#connected((connection) => connection.run(`CREATE OR REPLACE VIEW ${view}`));
      this.#shown.set(name, files);
    }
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

async function viewOf({ name, store, columns, files }: TableContents, paths: readonly string[]): Promise<string> {
  const deleted = await pLimit(PARALLEL_READS).map(files, (file) => deletedRows(store, file));
  return `${identifier(name)} AS ${selectFiles(
    columns,
    paths.map((path, at) => ({ path, deleted: deleted[at]! })),
  )}`;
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
  if (message.includes('TProtocolException')) return new PagelakeError('halt', UNREADABLE_PAGE, message, { cause });
  if (/^(IO|Out of Memory) Error/.test(message)) return new PagelakeError('halt', 'query_failed', message, { cause });
  return new PagelakeError('usage', 'bad_sql', message, { cause });
}
