import type { Settings } from '@pagelake/config';
import { credentialsFor, Volume } from '@pagelake/databricks-api';
import { PagelakeError } from '@pagelake/errors';
import { admit, floorsOf } from '@pagelake/lake/admit';
import { compareVersions } from '@pagelake/lake/lake';
import type { Lake, QueryResult, Replacement, Row, TableDefinition, TableUpkeep, Version } from '@pagelake/lake/lake';
import { BUILT_IN_TABLES } from '@pagelake/lake/tables';
import { Catalog } from './catalog.ts';
import { mapValues, SQL_TYPES, toJsonValue, toRowValue } from './columns.ts';
import { Floors } from './floors.ts';
import { batchLines, LINES_FROM_PARAMETER, linesFromFile, mergeStatement } from './merge.ts';
import { namesOf, quote, tableName, type Names } from './names.ts';
import { removeAbandoned, staged } from './staging.ts';
import { maintainTable } from './upkeep.ts';
import { failedWith } from './warehouse-errors.ts';
import { Warehouse, type Parameters, type Result } from './warehouse.ts';

/** A warehouse takes 256 parameters, and requests of about 1 MB. A batch is one parameter of at most half that. */
const LARGEST_PARAMETER_BYTES = 512 * 1024;
/** Keys are hashes and UUIDs, so this many fit in that parameter with their versions. */
const KEYS_PER_STATEMENT = 4000;

/** The tables in `catalog.dest_schema`. No connection is made until one is needed. */
export async function openDatabricksLake(settings: Settings): Promise<Lake> {
  const names = namesOf(settings);
  const id = settings.warehouse_id ?? process.env.DATABRICKS_WAREHOUSE_ID;
  if (!id) {
    const message = 'The Databricks sink needs warehouse_id: the ID or the HTTP path of a SQL warehouse.';
    throw new PagelakeError('usage', 'warehouse_id_missing', message);
  }
  const credentials = credentialsFor('The Databricks sink');
  const warehouse = new Warehouse(credentials, id, settings.warehouse_wait_seconds);
  const staging = new Volume(credentials, names.staging, { createWhenMissing: true });
  return new SqlLake(warehouse, names, staging, settings.change_data_feed);
}

class SqlLake implements Lake {
  readonly #warehouse: Warehouse;
  readonly #names: Names;
  readonly #staging: Volume;
  readonly #catalog: Catalog;
  readonly #floors: Floors;
  readonly #changeFeed: boolean;

  constructor(warehouse: Warehouse, names: Names, staging: Volume, changeFeed: boolean) {
    this.#warehouse = warehouse;
    this.#names = names;
    this.#staging = staging;
    this.#catalog = new Catalog(warehouse, names);
    this.#floors = new Floors(warehouse, names);
    this.#changeFeed = changeFeed;
  }

  async ensure(table: TableDefinition): Promise<void> {
    await this.#catalog.ensure(table);
    if (this.#changeFeed) await this.#catalog.turnOnChangeFeed(table.name);
  }

  tables(): Promise<TableDefinition[]> {
    return this.#catalog.list();
  }

  /** Progress is not recorded: SQL cannot write a `txn` action, and a repeated merge changes no row. */
  async replace(table: string, replacements: readonly Replacement[]): Promise<void> {
    if (replacements.length === 0) return;
    const definition = await this.#catalog.find(table);
    if (!definition) throw new PagelakeError('halt', 'table_missing', `${this.#quoted(table)} does not exist.`);
    const wellFormed = replacements.map((replacement) => ({ ...replacement, key: replacement.key.toWellFormed() }));
    const versioned = replacements.some(({ version }) => version);
    try {
      const { versions, withRows } = await this.#stored(
        definition,
        wellFormed.map(({ key }) => key),
        versioned,
      );
      const admitted = admit(wellFormed, versions);
      const all = [...admitted.replacements.values()];
      const removals = new Set(all.filter(({ rows }) => rows[Symbol.iterator]().next().done));
      // A streaming reader stops at a commit that removes data, or skips all of it, so new keys go by themselves.
      const batches = [
        all.filter((replacement) => !withRows.has(replacement.key) && !removals.has(replacement)),
        // Rows may have come since they were looked for, so a removal that is remembered runs in any case.
        all.filter((each) => withRows.has(each.key) || (removals.has(each) && !each.onlyIfPresent)),
      ].map((batch) => batchLines(definition, batch));
      const floors = [...floorsOf(admitted, removals, versions, (key) => withRows.has(key))];
      for (const some of inStatements(floors)) await this.#floors.record(tableName(this.#names, table), some);
      for (const lines of batches) if (lines.length > 0) await this.#merge(definition, lines, versioned);
    } catch (error) {
      if (failedWith(error, 'TABLE_OR_VIEW_NOT_FOUND')) {
        this.#catalog.forget(table);
        this.#floors.forget();
      }
      throw error;
    }
  }

  async versions(table: string, keys: readonly string[]): Promise<Map<string, Version>> {
    const definition = await this.#catalog.find(table);
    return definition ? (await this.#stored(definition, keys, true)).versions : new Map();
  }

  async *read(
    table: string,
    filter: { columns?: readonly string[]; keys?: readonly string[] } = {},
  ): AsyncIterable<Row> {
    const definition = await this.#catalog.find(table);
    if (!definition) return;
    const has = (name: string): boolean => definition.columns.some((column) => column.name === name);
    const columns = filter.columns?.map((name) => (has(name) ? quote(name) : `NULL AS ${quote(name)}`));
    yield* this.#select(
      `SELECT ${columns?.join(', ') || '*'} FROM ${this.#quoted(table)}`,
      definition.key,
      filter.keys,
    );
  }

  async query(sql: string, parameters: Parameters = []): Promise<QueryResult> {
    const { columns, rows } = await this.#usersStatement(await this.#readOnly(sql), parameters);
    return { columns, rows: converted(rows, toJsonValue) };
  }

  async queryToParquet(sql: string, path: string): Promise<void> {
    const described = await this.#usersStatement(`DESCRIBE QUERY ${await this.#readOnly(sql)}`, []);
    const columns = await Array.fromAsync(described.rows, (row) => ({
      name: String(row.col_name),
      type: String(row.data_type),
    }));
    const { writeParquet } = await import('./parquet.ts');
    await writeParquet(path, columns, (await this.query(sql)).rows);
  }

  async maintain(retentionHours: number, { keepLonger = false } = {}): Promise<TableUpkeep[]> {
    const upkeep: TableUpkeep[] = [];
    for (const { name } of await this.tables()) {
      upkeep.push({
        table: name,
        ...(await maintainTable(this.#warehouse, tableName(this.#names, name), retentionHours, keepLonger)),
      });
    }
    if (upkeep.length > 0) {
      await this.#floors.expire();
      await maintainTable(this.#warehouse, this.#floors.name, retentionHours, true);
    }
    await removeAbandoned(this.#staging);
    return upkeep;
  }

  close(): Promise<void> {
    return this.#warehouse.close();
  }

  async #merge(table: TableDefinition, lines: readonly string[], versioned: boolean): Promise<void> {
    const versions = versioned ? await this.#versionsQuery(table) : undefined;
    const merge = (from: string): string => mergeStatement(tableName(this.#names, table.name), table, from, versions);
    const batch = Buffer.concat(lines.map((line) => Buffer.from(`${line}\n`)));
    if (batch.length <= LARGEST_PARAMETER_BYTES) {
      await this.#warehouse.all(merge(LINES_FROM_PARAMETER), [batch.toString().trimEnd()]);
    } else {
      await staged(this.#staging, batch, (path) => this.#warehouse.all(merge(linesFromFile(path))));
    }
  }

  /** Which of the keys have rows, and for a table with versions, the newest of each. */
  async #stored(
    table: TableDefinition,
    keys: readonly string[],
    versioned: boolean,
  ): Promise<{ versions: Map<string, Version>; withRows: Set<string> }> {
    const [versions, withRows] = [new Map<string, Version>(), new Set<string>()];
    const from = versioned
      ? await this.#versionsQuery(table)
      : `SELECT ${quote(table.key)} AS id, true AS is_row FROM ${this.#quoted(table.name)}`;
    for await (const row of this.#select(`SELECT DISTINCT * FROM (${from})`, 'id', keys)) {
      const [key, version] = [String(row.id), [Number(row.ingestion_timestamp), Number(row.updated_at)] as const];
      if (row.is_row) withRows.add(key);
      if (versioned && compareVersions(version, versions.get(key) ?? version) >= 0) versions.set(key, version);
    }
    return { versions, withRows };
  }

  async #versionsQuery({ name, key }: TableDefinition): Promise<string> {
    const floors = await this.#floors.of(tableName(this.#names, name));
    const rows = `SELECT ${quote(key)} AS id, ingestion_timestamp, updated_at, true AS is_row FROM ${this.#quoted(name)}`;
    return `${rows} UNION ALL SELECT *, false FROM (${floors})`;
  }

  async *#select(select: string, key: string, keys?: readonly string[]): AsyncIterable<Row> {
    if (!keys) return yield* converted((await this.#warehouse.stream(select)).rows, toRowValue);
    const some = `${select} WHERE ${quote(key)} IN (SELECT explode(from_json(?, 'array<string>')))`;
    for (const batch of inStatements([...new Set(keys)])) {
      yield* converted((await this.#warehouse.stream(some, [JSON.stringify(batch)])).rows, toRowValue);
    }
  }

  /**
   * Gives each table its plain name, wherever it lives, and a built-in one that is not there yet no rows.
   * The brackets make the warehouse's own parser refuse anything but a query.
   */
  async #readOnly(sql: string): Promise<string> {
    const words = new Set(sql.toLowerCase().match(/\w+/g));
    const inSchema = await this.#catalog.namesInSchema();
    const views: string[] = [];
    for (const name of new Set([...BUILT_IN_TABLES.map((table) => table.name), ...inSchema])) {
      if (!words.has(name)) continue;
      const exists = this.#names.moved.has(name) ? await this.#catalog.find(name) : inSchema.includes(name);
      views.push(`${quote(name)} AS (${exists ? `SELECT * FROM ${this.#quoted(name)}` : noRowsOf(name)})`);
    }
    const query = `(\n${sql.replace(/[\s;]+$/, '')}\n)`;
    return views.length > 0 ? `WITH ${views.join(', ')} ${query}` : query;
  }

  async #usersStatement(sql: string, parameters: Parameters): Promise<Result> {
    try {
      return await this.#warehouse.stream(sql, parameters);
    } catch (error) {
      if (!(error instanceof PagelakeError) || error.code !== 'sql_failed') throw error;
      const message = `The query failed. It must be one SELECT in Databricks SQL. ${error.message}`;
      throw new PagelakeError('usage', 'bad_sql', message, { cause: error });
    }
  }

  #quoted(table: string): string {
    return quote(...tableName(this.#names, table));
  }
}

function* inStatements<T>(all: readonly T[]): Generator<T[]> {
  for (let from = 0; from < all.length; from += KEYS_PER_STATEMENT) yield all.slice(from, from + KEYS_PER_STATEMENT);
}

function noRowsOf(builtIn: string): string {
  const { columns } = BUILT_IN_TABLES.find(({ name }) => name === builtIn)!;
  return `SELECT ${columns.map(({ name, type }) => `CAST(NULL AS ${SQL_TYPES[type]}) AS ${quote(name)}`).join(', ')} LIMIT 0`;
}

async function* converted(rows: AsyncIterable<Row>, convert: (value: unknown) => unknown): AsyncIterable<Row> {
  for await (const row of rows) yield mapValues(row, convert);
}
