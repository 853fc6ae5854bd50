import { absolute, locationsOf, type Settings } from '@pagelake/config';
import { assertReadable, FILE_MISSING, HOUR, missingToRead } from '@pagelake/delta';
import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import { openStore, type Store } from '@pagelake/storage';
import { KeyedTable } from './keyed/table.ts';
import type { Lake, Progress, QueryResult, Replacement, Row, TableDefinition, TableUpkeep, Version } from './lake.ts';
import type { SqlEngine, TableContents } from './sql/engine.ts';
import { BUILT_IN_TABLES } from './tables.ts';

const TABLE_NAME = /^[a-z]\w*$/i;

/** SQL that asks about the tables needs them all, although it names none. */
const ASKS_CATALOG = /\b(show|information_schema|duckdb_\w+|sqlite_\w+|pg_\w+)\b/i;

/** A query starts over when a vacuum takes one of its files, which only a very short retention allows. */
const QUERY_TRIES = 3;

const NO_FILES = [] as const;

/** Opening and reading create nothing. `warn` hears of failed compactions and checkpoints, which are tried again. */
export async function openDeltaLake(
  settings: Settings,
  warn: (message: string) => void = (message) => process.emitWarning(message),
): Promise<Lake> {
  const places = Map.groupBy(BUILT_IN_TABLES, ({ name }) => tableLocation(settings, name));
  for (const [place, [first, second]] of places) {
    if (!first || !second) continue;
    const message = `${first.name} and ${second.name} would both be stored in ${place}. Give each a folder of its own.`;
    throw new PagelakeError('usage', 'bad_settings', message);
  }
  return new DeltaLake(settings, await openStore(locationsOf(settings).tables, settings), warn);
}

function tableLocation(settings: Settings, table: string): string {
  const overrides = new Map([
    ['pdf_source', settings.source_table_path],
    ['pdf_ocr_results', settings.target_table_path],
    ['pdf_processing_state', settings.state_table_path],
    ['pdf_profile', settings.dest_metadata_table],
  ]);
  return absolute(overrides.get(table) ?? `${locationsOf(settings).tables}/${table}`);
}

class DeltaLake implements Lake {
  readonly #settings: Settings;
  readonly #root: Store;
  readonly #warn: (message: string) => void;
  readonly #tables = new Map<string, KeyedTable>();
  #engine?: Promise<SqlEngine>;

  constructor(settings: Settings, root: Store, warn: (message: string) => void) {
    this.#settings = settings;
    this.#root = root;
    this.#warn = warn;
  }

  async ensure(definition: TableDefinition): Promise<void> {
    await (await this.#table(definition.name)).ensure(definition, this.#settings.change_data_feed);
  }

  async tables(): Promise<TableDefinition[]> {
    const definitions = await Promise.all((await this.#candidates()).map((table) => table.definition()));
    return definitions.filter((definition) => definition !== undefined);
  }

  async replace(
    table: string,
    replacements: readonly Replacement[],
    progress: readonly Progress[] = [],
  ): Promise<void> {
    if (replacements.length > 0) await (await this.#table(table)).replace(replacements, progress);
  }

  async versions(table: string, keys: readonly string[]): Promise<Map<string, Version>> {
    return (await this.#table(table)).versions(keys);
  }

  async *read(
    table: string,
    filter: { columns?: readonly string[]; keys?: readonly string[] } = {},
  ): AsyncIterable<Row> {
    yield* (await this.#table(table)).read(filter.columns, filter.keys);
  }

  query(sql: string, parameters: readonly (string | number)[] = []): Promise<QueryResult> {
    return this.#withViews(sql, (engine, tables) => engine.query(tables, sql, parameters));
  }

  queryToParquet(sql: string, path: string): Promise<void> {
    return this.#withViews(sql, (engine, tables) => engine.queryToParquet(tables, sql, path));
  }

  async maintain(retentionHours: number, options?: { keepLonger?: boolean }): Promise<TableUpkeep[]> {
    const upkeep: TableUpkeep[] = [];
    const errors: unknown[] = [];
    for (const table of await this.#candidates()) {
      try {
        if (await table.definition()) upkeep.push(await table.maintain(retentionHours * HOUR, options));
      } catch (error) {
        errors.push(error); // One refused table must not keep the others from their upkeep.
      }
    }
    if (errors.length > 0) throw errors[0];
    return upkeep;
  }

  async close(): Promise<void> {
    await Promise.all(this.#tables.values().map((table) => table.settle()));
    const engine = await this.#engine?.catch(() => undefined);
    this.#engine = undefined;
    await engine?.close();
  }

  async #withViews<T>(sql: string, run: (engine: SqlEngine, tables: TableContents[]) => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      const contents = await this.#contentsFor(sql);
      const engine = await (this.#engine ??= import('./sql/engine.ts').then(({ SqlEngine }) =>
        SqlEngine.start(this.#settings.query_cache_mb * 2 ** 20),
      ));
      try {
        return await run(engine, contents);
      } catch (error) {
        if (codeOf(error) !== FILE_MISSING || tries === QUERY_TRIES) throw error;
      }
    }
  }

  /** The tables that the SQL names, or all of them. A built-in table that does not exist yet is empty. */
  async #contentsFor(sql: string): Promise<TableContents[]> {
    const all = await this.#candidates();
    const words = new Set(sql.toLowerCase().match(/\w+/g));
    const named = all.filter(({ name }) => words.has(name.toLowerCase()));
    const needed = named.length === 0 || ASKS_CATALOG.test(sql) ? all : named;
    if (!(await anyExists(needed)) && !(await anyExists(all))) {
      const next = 'Process some files with `pagelake run`, or name the lake with --out.';
      throw new PagelakeError('input', 'no_lake', `There are no tables in ${locationsOf(this.#settings).out}. ${next}`);
    }
    return needed.flatMap((table): TableContents[] => {
      const { snapshot, store, uri } = table.log;
      const builtIn = BUILT_IN_TABLES.find(({ name }) => name === table.name);
      if (!snapshot) return builtIn ? [{ ...builtIn, store, files: NO_FILES }] : [];
      if (named.includes(table)) assertReadable(snapshot, uri);
      else if (missingToRead(snapshot).length > 0) return [];
      return [
        { name: table.name, store, columns: snapshot.columns, files: snapshot.files, lookup: table.lookupIn(snapshot) },
      ];
    });
  }

  /** Every place where a table may be. One that is in use may be a link, which a listing passes over. */
  async #candidates(): Promise<KeyedTable[]> {
    const folders = await this.#root.folders('');
    const names = new Set([...BUILT_IN_TABLES.map(({ name }) => name), ...folders.sort(), ...this.#tables.keys()]);
    return Promise.all([...names].filter((name) => TABLE_NAME.test(name)).map((name) => this.#table(name)));
  }

  async #table(name: string): Promise<KeyedTable> {
    const known = this.#tables.get(name);
    if (known) return known;
    if (!TABLE_NAME.test(name)) {
      const message = `"${name}" cannot name a table. Start with a letter, and use letters, digits and underscores.`;
      throw new PagelakeError('usage', 'bad_table_name', message);
    }
    const store = await openStore(tableLocation(this.#settings, name), this.#settings);
    const warn = (error: unknown): void => this.#warn(`Upkeep of ${name} was put off: ${messageOf(error)}`);
    const table = this.#tables.get(name) ?? new KeyedTable(name, store, warn);
    this.#tables.set(name, table);
    return table;
  }
}

/** Brings each of them up to date. */
async function anyExists(tables: readonly KeyedTable[]): Promise<boolean> {
  return (await Promise.all(tables.map(({ log }) => log.update()))).some((snapshot) => snapshot !== null);
}
