import { hasOwn, type Lake, type TableDefinition } from '@pagelake/lake';
import { PAGE_SIZE, type Paged } from '../api.ts';

type Parameters = readonly (string | number)[];

export const marksFor = (values: Parameters): string => values.map(() => '?').join(', ');

/** Reads the lake with SQL that DuckDB and Databricks both run. A query on a table that is yet to be made has no rows. */
export class Tables {
  readonly #lake: Lake;
  #known: TableDefinition[] = [];

  constructor(lake: Lake) {
    this.#lake = lake;
  }

  async definitions(): Promise<TableDefinition[]> {
    return (this.#known = await this.#lake.tables());
  }

  /** Whether the lake has one of the later tables or columns. An older lake lacks them, or has a user's by that name. */
  async has(table: TableDefinition, columns?: readonly string[]): Promise<boolean> {
    return hasOwn(this.#known, table, columns) || hasOwn(await this.definitions(), table, columns);
  }

  async rows<T>(sql: string, parameters: Parameters = []): Promise<T[]> {
    const needed = sql.match(/\bpdf_[a-z_]+/g) ?? [];
    const allExist = (): boolean => needed.every((name) => this.#known.some((table) => table.name === name));
    if (!allExist()) await this.definitions();
    if (!allExist()) return [];
    try {
      return (await Array.fromAsync((await this.#lake.query(sql, parameters)).rows)) as T[];
    } catch (error) {
      // The lake may have been removed, to start afresh.
      this.#known = [];
      throw error;
    }
  }

  async first<T>(sql: string, parameters: Parameters = []): Promise<T | undefined> {
    return (await this.rows<T>(sql, parameters))[0];
  }

  /** `from` is a table and any WHERE clause. */
  async count(from: string, parameters: Parameters = []): Promise<number> {
    return (await this.first<{ total: number }>(`SELECT count(*) AS total FROM ${from}`, parameters))?.total ?? 0;
  }

  async paged<T>(
    { columns, from, order, parameters }: { columns: string; from: string; order: string; parameters?: Parameters },
    page: number,
  ): Promise<Paged<T>> {
    const slice = `LIMIT ${PAGE_SIZE} OFFSET ${(page - 1) * PAGE_SIZE}`;
    const [total, items] = await Promise.all([
      this.count(from, parameters),
      this.rows<T>(`SELECT ${columns} FROM ${from} ORDER BY ${order} ${slice}`, parameters),
    ]);
    return { total, items };
  }
}
