import { CHANGE_FEED_PROPERTY } from '@pagelake/delta/properties';
import { PagelakeError } from '@pagelake/errors';
import type { Column, Row, TableDefinition } from '@pagelake/lake/lake';
import { columnTypeOf, declaration } from './columns.ts';
import { quote, tableName, type Names } from './names.ts';
import { failedWith } from './warehouse-errors.ts';
import type { Warehouse } from './warehouse.ts';

/**
 * Marks a table as pagelake's, and holds what `DESCRIBE` does not tell, as JSON in hex.
 * Spark would redact plain JSON as soon as a name in it held a word such as `token` or `url`.
 */
const PROPERTY = 'pagelake.table';

interface Marker {
  version: 1;
  name: string;
  key: string;
  required: string[];
}

const MISSING = ['TABLE_OR_VIEW_NOT_FOUND', 'SCHEMA_NOT_FOUND'];

/** Which of pagelake's tables exist in the warehouse, and with which columns. */
export class Catalog {
  readonly #warehouse: Warehouse;
  readonly #names: Names;
  readonly #known = new Map<string, TableDefinition>();
  /** Other people's tables in the schema, which are looked at once and then left alone. */
  readonly #foreign = new Set<string>();
  readonly #withChangeFeed = new Set<string>();

  constructor(warehouse: Warehouse, names: Names) {
    this.#warehouse = warehouse;
    this.#names = names;
  }

  /** As last seen. Another writer may have added columns since. */
  async find(table: string): Promise<TableDefinition | undefined> {
    return this.#known.get(table) ?? this.refresh(table);
  }

  async refresh(table: string): Promise<TableDefinition | undefined> {
    const name = quote(...tableName(this.#names, table));
    const properties = await this.#unlessMissing(`SHOW TBLPROPERTIES ${name}`);
    if (!properties) return undefined;
    const text = properties.find(({ key }) => key === PROPERTY)?.value;
    const marker = typeof text === 'string' ? (JSON.parse(Buffer.from(text, 'hex').toString()) as Marker) : undefined;
    if (marker?.name !== table) {
      this.#foreign.add(table);
      return undefined;
    }
    const hasFeed = properties.some(({ key, value }) => key === CHANGE_FEED_PROPERTY && /^true$/i.test(String(value)));
    this.#withChangeFeed[hasFeed ? 'add' : 'delete'](table);
    const described = await this.#warehouse.all(`DESCRIBE TABLE ${name}`);
    const definition = { name: table, key: marker.key, columns: columnsOf(described, marker) };
    this.#known.set(table, definition);
    return definition;
  }

  /** Other people's tables and views included. */
  async namesInSchema(): Promise<string[]> {
    const listed = await this.#unlessMissing(`SHOW TABLES IN ${quote(...this.#names.schema)}`);
    return listed?.map((row) => String(row.tableName)) ?? [];
  }

  /** After a table was dropped, so that `ensure` creates it again. */
  forget(table: string): void {
    this.#known.delete(table);
  }

  async list(): Promise<TableDefinition[]> {
    const names = new Set([...(await this.namesInSchema()), ...this.#names.moved.keys()]);
    const candidates = [...names].filter((name) => !this.#foreign.has(name)).sort();
    const tables: TableDefinition[] = [];
    for (const name of candidates) {
      const table = await this.find(name).catch((error: unknown) => {
        // A schema can list a table that this principal may not look at.
        if (!(error instanceof PagelakeError) || error.code !== 'databricks_refused') throw error;
      });
      if (table) tables.push(table);
    }
    return tables;
  }

  async ensure(wanted: TableDefinition): Promise<void> {
    const name = quote(...tableName(this.#names, wanted.name));
    let stored = (await this.find(wanted.name)) ?? (await this.#create(wanted));
    while (stored) {
      const missing = missingColumns(wanted, stored);
      if (missing.length === 0) return;
      const added = missing.map((column) => declaration({ ...column, nullable: true }));
      const before = stored.columns.length;
      const failure = await this.#warehouse.all(`ALTER TABLE ${name} ADD COLUMNS (${added.join(', ')})`).then(
        () => undefined,
        (error: unknown) => error,
      );
      stored = await this.refresh(wanted.name);
      // If the table grew all the same, another writer was first and the rest is worth another try.
      if (stored?.columns.length === before) throw failure ?? new Error(`${name} did not accept its new columns.`);
    }
    const next = 'Rename or drop it, or choose another dest_schema.';
    throw new PagelakeError('halt', 'foreign_table', `${name} exists, but pagelake did not create it. ${next}`);
  }

  /** For a table that has been ensured. */
  async turnOnChangeFeed(table: string): Promise<void> {
    if (this.#withChangeFeed.has(table)) return;
    const name = quote(...tableName(this.#names, table));
    await this.#warehouse.all(`ALTER TABLE ${name} SET TBLPROPERTIES ('${CHANGE_FEED_PROPERTY}' = 'true')`);
    this.#withChangeFeed.add(table);
  }

  async #create(table: TableDefinition): Promise<TableDefinition | undefined> {
    const name = tableName(this.#names, table.name);
    const required = table.columns.filter((column) => !column.nullable).map((column) => column.name);
    const marker: Marker = { version: 1, name: table.name, key: table.key, required };
    // Without deletion vectors Delta detects conflicts by file, so two merges of one key can never both commit.
    const create = `CREATE TABLE IF NOT EXISTS ${quote(...name)} (${table.columns.map(declaration).join(', ')})
USING DELTA
TBLPROPERTIES ('${PROPERTY}' = '${Buffer.from(JSON.stringify(marker)).toString('hex')}', 'delta.enableDeletionVectors' = 'false')`;
    // The schema is created only when it is missing, because that takes a grant that a writer may lack.
    if (!(await this.#unlessMissing(create).catch(unlessRaced))) {
      await this.#warehouse.all(`CREATE SCHEMA IF NOT EXISTS ${quote(name[0], name[1])}`).catch(unlessRaced);
      await this.#warehouse.all(create).catch(unlessRaced);
    }
    return this.refresh(table.name);
  }

  async #unlessMissing(sql: string): Promise<Row[] | undefined> {
    try {
      return await this.#warehouse.all(sql);
    } catch (error) {
      if (failedWith(error, ...MISSING)) return undefined;
      throw error;
    }
  }
}

/** `IF NOT EXISTS` can still fail when two writers create the same thing at once. */
export function unlessRaced(error: unknown): Row[] {
  if (failedWith(error, 'TABLE_OR_VIEW_ALREADY_EXISTS', 'SCHEMA_ALREADY_EXISTS')) return [];
  throw error;
}

function columnsOf(described: Row[], marker: Marker): Column[] {
  // Notes on partitioning and clustering follow the columns, under a heading or a blank line.
  const end = described.findIndex((row) => /^(#|$)/.test(String(row.col_name)));
  return described.slice(0, end === -1 ? undefined : end).flatMap((row) => {
    const [name, type] = [String(row.col_name), columnTypeOf(String(row.data_type))];
    return type ? [{ name, type, nullable: !marker.required.includes(name) }] : [];
  });
}

function missingColumns(wanted: TableDefinition, stored: TableDefinition): Column[] {
  return wanted.columns.filter(({ name, type }) => {
    const column = stored.columns.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
    if (!column) return true;
    if (column.type === type && column.name === name) return false;
    const message = `${wanted.name} has the column ${column.name} (${column.type}), which cannot become ${name} (${type}). Give the new column another name.`;
    throw new PagelakeError('halt', 'column_changed', message);
  });
}
