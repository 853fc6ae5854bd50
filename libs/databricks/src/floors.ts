import type { Version } from '@pagelake/lake/lake';
import { unlessRaced } from './catalog.ts';
import { quote, type Names, type TableName } from './names.ts';
import type { Warehouse } from './warehouse.ts';

/** As in a Delta table's log: long enough for any writer that is still alive. */
const KEPT_DAYS = 30;

/**
 * The versions of keys that have no rows to carry one. SQL cannot write to a table's log, so they are rows of one
 * table of their own, which every merge consults. Writers only append to it, and so never conflict there.
 */
export class Floors {
  readonly name: TableName;
  readonly #warehouse: Warehouse;
  #created = false;

  constructor(warehouse: Warehouse, names: Names) {
    this.#warehouse = warehouse;
    this.name = [...names.schema, 'pagelake_floors_v1'];
  }

  /** A query for one table's floors, with the columns `id`, `ingestion_timestamp` and `updated_at`. */
  async of(table: TableName): Promise<string> {
    await this.#create();
    return `SELECT id, ingestion_timestamp, updated_at FROM ${quote(...this.name)} WHERE table_name = ${nameLiteral(table)}`;
  }

  /** Call it before the rows go, so that no crash can leave a key with neither. */
  async record(table: TableName, floors: readonly [string, Version][]): Promise<void> {
    await this.#create();
    const insert = `INSERT INTO ${quote(...this.name)}
SELECT ${nameLiteral(table)}, id, timestamp_millis(version[0]), timestamp_millis(version[1]), current_timestamp()
FROM (SELECT inline(from_json(?, 'array<struct<id:string,version:array<bigint>>>')))`;
    await this.#warehouse.all(insert, [JSON.stringify(floors.map(([id, version]) => ({ id, version })))]);
  }

  async expire(): Promise<void> {
    await this.#create();
    const expired = `recorded_at < current_timestamp() - INTERVAL ${KEPT_DAYS} DAYS`;
    await this.#warehouse.all(`DELETE FROM ${quote(...this.name)} WHERE ${expired}`);
  }

  /** After a table was dropped, which may have been this one. */
  forget(): void {
    this.#created = false;
  }

  async #create(): Promise<void> {
    if (this.#created) return;
    const columns =
      'table_name string, id string, ingestion_timestamp timestamp, updated_at timestamp, recorded_at timestamp';
    await this.#warehouse
      .all(`CREATE TABLE IF NOT EXISTS ${quote(...this.name)} (${columns}) USING DELTA`)
      .catch(unlessRaced);
    this.#created = true;
  }
}

function nameLiteral(table: TableName): string {
  return `'${table.join('.').replace(/['\\]/g, '\\$&')}'`;
}
