import { onTestFinished } from 'vitest';
import { MemoryStore } from '../../delta/test/memory-store.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { KeyedTable } from '../src/keyed/table.ts';
import { SqlEngine } from '../src/sql/engine.ts';
import { asJson, openLake, SPECIMENS } from './specimens.ts';

/** A lake with an empty `specimens` table, closed when the test ends. */
export async function specimenLake(out = scratch(), settings = {}) {
  const lake = await openLake(out, settings);
  onTestFinished(() => lake.close());
  await lake.ensure(SPECIMENS);
  return { lake, out };
}

/** Runs SQL over a table as over one in S3. */
export async function remoteSql(table: KeyedTable, cacheBytes = Infinity) {
  const engine = await SqlEngine.start(cacheBytes);
  onTestFinished(() => engine.close());
  return async (sql: string, parameters: string[] = []) => {
    const snapshot = (await table.log.update())!;
    const contents = { name: table.name, store: table.log.store, ...snapshot, lookup: table.lookupIn(snapshot) };
    return Array.fromAsync((await engine.query([contents], sql, parameters)).rows);
  };
}

/** `specimens` in memory, as one process sees it. Pass `objects` for another process's view of the same table. */
export async function specimenTable(objects?: MemoryStore['objects']) {
  const store = new MemoryStore(objects);
  const table = new KeyedTable(SPECIMENS.name, store, (error) => {
    throw error;
  });
  await table.ensure(SPECIMENS);
  return { store, table, rows: async () => asJson(await Array.fromAsync(table.read())) };
}
