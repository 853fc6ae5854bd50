import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { settingsFrom } from '@pagelake/config';
import { openDeltaLake } from '@pagelake/lake/delta-lake';
import {
  BUILT_IN_TABLES,
  COLUMN_TYPES,
  perFileTable,
  type Lake,
  type Replacement,
  type Row,
  type TableDefinition,
} from '@pagelake/lake';
import { sha256 } from '@pagelake/storage';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { pagelake, start } from '../../../../test/harness/cli.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { freePort, ROOT } from '../../../../tools/peers/cache.ts';
import { openDatabricksLake } from '../../src/sql-lake.ts';
import { startSparkWarehouse } from './warehouse.ts';

const { mock, errors, stop } = await startSparkWarehouse(scratch());
Object.assign(process.env, mock.workspace.env);
afterAll(stop);

const WAREHOUSE = { warehouse_id: 'abc123', catalog: 'spark_catalog' };

const inOrder = (rows: Row[]): string[] =>
  rows
    .map((row) =>
      JSON.stringify(Object.entries(row).sort(), (_, value) =>
        value?.type === 'Buffer' || value instanceof Uint8Array ? Buffer.from(value).toString('hex') : value,
      ),
    )
    .sort();

describe('the same calls leave the same rows in both sinks', async () => {
  const settings = settingsFrom({ ...WAREHOUSE, out: scratch(), dest_schema: 'calls', change_data_feed: true });
  const [local, remote] = [await openDeltaLake(settings), await openDatabricksLake(settings)];
  afterAll(() => Promise.all([local.close(), remote.close()]));

  const columns = COLUMN_TYPES.map((type) => ({ name: `a_${type.replace(/\W+/g, '_')}`, type, nullable: true }));
  const table = perFileTable('things', columns);
  const TEXT = `'); DROP TABLE things; -- \` " \\ \\n ? :name \${x} \n\r\t\0 \u2028 é 漢 😀 \ud800`;
  const full = {
    a_string: TEXT,
    a_integer: -7,
    a_long: 2 ** 53 - 1,
    a_double: 0.1 + 0.2,
    a_boolean: false,
    a_timestamp: 1_700_000_000_123,
    a_binary: Uint8Array.of(0, 10, 255),
    a_array_string_: ['a', '', null],
    a_array_double_: [1, 2.5e-7],
    a_map_string_string_: { url: null, "it's": 'x' },
  };
  const replacement = (key: string, generation: number, updated: number, rows: Row[]): Replacement => ({
    key,
    version: [generation, updated],
    rows: rows.map((row) => ({ ...row, file_id: key, ingestion_timestamp: generation, updated_at: updated })),
  });

  async function same<T>(ask: (lake: Lake) => Promise<T>): Promise<T> {
    const [expected, actual] = await Promise.all([ask(local), ask(remote)]);
    expect(actual).toEqual(expected);
    return actual;
  }
  const rowsOf = async (lake: Lake, filter?: Parameters<Lake['read']>[1]) =>
    inOrder(await Array.fromAsync(lake.read('things', filter)));
  const after = (...replacements: Replacement[]) =>
    same((lake) => lake.replace('things', replacements).then(() => rowsOf(lake)));

  test('an empty lake has no tables and no rows', async () => {
    expect(await same(async (lake) => [await lake.tables(), await rowsOf(lake)])).toEqual([[], []]);
  });

  test('every type and any text survive, and a repeat changes nothing', async () => {
    await same((lake) => lake.ensure(table).then(() => lake.tables()));
    const batch = [replacement('a', 5, 5, [full, {}, {}]), replacement(TEXT.toWellFormed(), 5, 5, [{ a_string: '' }])];
    expect(await after(...batch)).toHaveLength(4);
    expect(await after(...batch)).toHaveLength(4);
  });

  test('an older version is dropped, a newer one replaces, and no rows remove the key', async () => {
    const other = TEXT.toWellFormed();
    expect(
      await after(replacement('a', 5, 4, [{}]), replacement(other, 4, 9, []), replacement('b', 1, 1, [{}])),
    ).toHaveLength(5);
    expect(
      await after(replacement('a', 6, 0, [full]), replacement(other, 5, 6, []), { key: 'b', rows: [] }),
    ).toHaveLength(1);
  });

  test('a removal is remembered, and the table has a change feed', async () => {
    await after(replacement('never there', 7, 0, []));
    expect(
      await after(replacement('never there', 6, 9, [{}]), replacement(TEXT.toWellFormed(), 5, 5, [{}])),
    ).toHaveLength(1);
    expect(mock.statements.filter(({ sql }) => sql.includes('enableChangeDataFeed'))).toHaveLength(1);
  });

  test('a batch too large for a parameter goes through the volume', async () => {
    const rows = Array.from({ length: 2000 }, (_, a_integer) => ({ ...full, a_integer }));
    const book = { a_string: 'A long book. '.repeat(400_000) };
    expect(await after(replacement('large', 1, 1, [...rows, book]), replacement('a', 1, 1, []))).toHaveLength(2002);
    expect(mock.statements.some(({ sql }) => sql.includes('text.`/Volumes/'))).toBe(true);
    expect(mock.workspace.files.size).toBe(0);
  });

  test('a new column is added', async () => {
    const wider = {
      ...table,
      columns: [...table.columns, { name: 'select', type: 'double', nullable: true } as const],
    };
    await same((lake) => lake.ensure(wider).then(() => lake.tables()));
    expect(await after(replacement('large', 2, 2, [{ select: 1.5 }]))).toHaveLength(2);
  });

  test('of racing writers the newest wins, once', async () => {
    const writers = await Promise.all([1, 2, 3].map(() => openDatabricksLake(settings)));
    await Promise.all(writers.map((writer) => writer.tables()));
    const version = (n: number) => [replacement('raced', 9, n, [{ a_integer: n }, { a_integer: n }])];
    await Promise.all(writers.map((writer, n) => writer.replace('things', version(n)).then(() => writer.close())));
    await local.replace('things', version(2));
    expect(await same((lake) => rowsOf(lake, { keys: ['raced', 'absent'], columns: ['a_integer'] }))).toHaveLength(2);
    expect(errors.some((error) => error.includes('DELTA_CONCURRENT'))).toBe(true);
    expect((await same((lake) => lake.versions('things', ['raced', 'a', 'absent']))).size).toBe(2);
  });

  test('queries give the same JSON and the same Parquet', async () => {
    const sql = 'WITH t AS (SELECT * FROM things) SELECT * FROM t WHERE file_id <> ? ORDER BY file_id DESC LIMIT 9;';
    const result = await same(async (lake) => {
      const { columns: names, rows } = await lake.query(sql, ['raced']);
      return { names, rows: await Array.fromAsync(rows) };
    });
    expect(result.rows.map((row) => row.file_id)).toEqual(['large', 'a']);
    await same(async (lake) => Array.fromAsync((await lake.query('SELECT count(*) AS n FROM pdf_source')).rows));

    const { DuckDBInstance } = await import('@duckdb/node-api');
    const duck = await (await DuckDBInstance.create()).connect();
    await same(async (lake) => {
      const path = join(scratch(), 'result.parquet');
      await lake.queryToParquet('SELECT * FROM things ORDER BY file_id', path);
      return (await duck.runAndReadAll('FROM read_parquet(?)', [path])).getRowObjectsJson();
    });
  });

  test.each([
    'DELETE FROM things',
    'DROP TABLE spark_catalog.calls.things',
    'SELECT 1; SELECT 2',
    'SELECT nope FROM things',
  ])('%s is refused', async (sql) => {
    await expect(remote.query(sql)).rejects.toMatchObject({ kind: 'usage' });
  });

  test('upkeep removes old files and no rows', async () => {
    const [upkeep] = await remote.maintain(0);
    expect(upkeep?.filesRemoved).toBeGreaterThan(0);
    expect(upkeep?.bytesRemoved).toBeGreaterThan(0);
    expect(await same(rowsOf)).toHaveLength(4);
  });
});

describe('the command line gives the same results on both sinks', () => {
  const warehouse = { PAGELAKE_WAREHOUSE_ID: 'abc123', PAGELAKE_CATALOG: 'spark_catalog', PAGELAKE_DEST_SCHEMA: 'cli' };
  // Every commit is several Spark jobs, so the sink is given time to collect.
  const fewCommits = { PAGELAKE_COMMIT_INTERVAL_SECONDS: '20' };
  const sinks = [{ PAGELAKE_OUT: scratch() }, { PAGELAKE_OUT: scratch(), ...warehouse, ...fewCommits }];
  const VARIES = /timestamp|updated_at|duration|_uri$|^(run|result|audit)_id$|^configuration$|^details$/;

  async function onBoth(args: (sink: number) => string[]): Promise<string[]> {
    const results = await Promise.all(sinks.map((env, sink) => pagelake(args(sink), { env })));
    for (const { code, stderr } of results) expect(code, stderr).toBe(0);
    return results.map(({ stdout }) => stdout);
  }

  async function rowsIn(lake: Lake, { name, columns }: TableDefinition): Promise<string[]> {
    const stable = columns.map((column) => column.name).filter((column) => !VARIES.test(column));
    const rows = await Array.fromAsync(lake.read(name, { columns: stable }));
    // A run lists its files in the order in which it happened to submit them.
    for (const { file_ids } of rows) if (Array.isArray(file_ids)) file_ids.sort();
    return inOrder(rows);
  }

  test.each([
    ['a first run', []],
    ['reprocessing', ['--mode', 'reprocess_all', '--max-pages', '1']],
  ])('%s', async (_, flags) => {
    await onBoth(() => ['run', join(ROOT, 'samples'), ...flags]);
    const local = await openDeltaLake(settingsFrom({ out: sinks[0]!.PAGELAKE_OUT }));
    const remote = await openDatabricksLake(settingsFrom({ ...WAREHOUSE, dest_schema: 'cli' }));
    for (const table of BUILT_IN_TABLES) {
      const expected = await rowsIn(local, table);
      expect(expected, table.name).not.toEqual([]);
      expect(await rowsIn(remote, table), table.name).toEqual(expected);
    }
    await Promise.all([local.close(), remote.close()]);
  });

  test('query, status, search and export', async () => {
    const sql = 'SELECT kind, count(*) AS n FROM pdf_sections GROUP BY kind ORDER BY kind';
    const [kinds, kindsRemotely] = await onBoth(() => ['query', sql, '--format', 'json']);
    expect(kindsRemotely).toBe(kinds);
    const [, status] = await onBoth(() => ['status']);
    expect(status).toContain('completed');
    const [found, foundRemotely] = await onBoth(() => ['search', 'the']);
    expect(foundRemotely).toBe(found);

    const folders = [scratch(), scratch()];
    await onBoth((sink) => ['export', folders[sink]!]);
    const [local, remote] = await Promise.all(
      folders.map(async (folder) =>
        Promise.all((await readdir(folder)).map((name) => readFile(join(folder, name), 'utf8'))),
      ),
    );
    expect(local).not.toEqual([]);
    expect(remote).toEqual(local);
  });

  test('the console', async () => {
    const file_id = sha256(join(ROOT, 'samples/paper.pdf'));
    const exact = ['search?phrase=the', `document?file_id=${file_id}`, `page?file_id=${file_id}&page=1`];
    const timed = ['overview', 'activity?period=day', 'files', 'errors', 'runs', 'audit'];
    const [local, remote] = await Promise.all(
      sinks.map(async (env) => {
        const url = `http://127.0.0.1:${await freePort()}`;
        const { child } = start(['console', '--port', new URL(url).port], { env });
        onTestFinished(() => void child.kill());
        await vi.waitFor(() => fetch(`${url}/healthz`), { timeout: 300_000, interval: 500 });
        const answers: string[] = [];
        for (const view of [...exact, ...timed]) {
          const response = await fetch(`${url}/api/${view}`);
          answers.push(await response.text());
          expect(response.status, `${view}: ${answers.at(-1)}`).toBe(200);
        }
        return answers.slice(0, exact.length).map((json) => JSON.parse(json.replace(/\d{4}-[\d-]+T[\d:.]+Z/g, '')));
      }),
    );
    expect(remote).toEqual(local);
  });
});
