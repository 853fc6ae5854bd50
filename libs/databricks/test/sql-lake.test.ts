import { settingsFrom } from '@pagelake/config';
import { perFileTable, type Lake } from '@pagelake/lake';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { usesDatabricks } from '../src/enabled.ts';
import { openDatabricksLake } from '../src/sql-lake.ts';
import { resultOf, WarehouseMock, type Statement } from './warehouse-mock.ts';

// The real driver against a scripted warehouse. What the SQL does is checked on Spark, in spark/.

const SETTINGS = { warehouse_id: 'abc123', catalog: 'main', dest_schema: 'docs' };
const NOTES = perFileTable('notes', [{ name: 'text', type: 'string', nullable: true }]);
const note = (text: string) => [
  { key: 'f', version: [1, 2] as const, rows: [{ file_id: 'f', text, ingestion_timestamp: 1, updated_at: 2 }] },
];

const hex = (text: string): string => Buffer.from(text).toString('hex');

function withNotes({ sql }: Statement): Buffer {
  const marker = JSON.stringify({ version: 1, name: 'notes', key: 'file_id', required: ['file_id'] });
  if (sql.startsWith('SHOW TABLES')) return resultOf([{ tableName: 'notes' }, { tableName: 'sales' }]);
  if (/^SHOW TBLPROPERTIES .*`notes`/.test(sql)) return resultOf([{ key: 'pagelake.table', value: hex(marker) }]);
  if (sql.startsWith('DESCRIBE'))
    return resultOf(NOTES.columns.map(({ name, type }) => ({ col_name: name, data_type: type })));
  return resultOf();
}

let mock: WarehouseMock;
let lake: Lake;
const open = (settings = {}) => openDatabricksLake(settingsFrom({ ...SETTINGS, ...settings }));
const merges = () => mock.statements.filter(({ sql }) => sql.startsWith('MERGE'));

function failMerges(times: number, message: string): void {
  mock.engine = (statement) => {
    if (statement.sql.startsWith('MERGE') && times-- > 0) throw new Error(message);
    return withNotes(statement);
  };
}

beforeEach(async () => {
  mock = await WarehouseMock.start(withNotes);
  for (const [name, value] of Object.entries(mock.workspace.env)) vi.stubEnv(name, value);
  lake = await open();
});
afterEach(async () => {
  await lake.close();
  await mock.workspace.stop();
  vi.unstubAllEnvs();
});

test('naming a warehouse chooses the sink, unless sink says otherwise', () => {
  const chosen = [{}, { catalog: 'main' }, SETTINGS, { ...SETTINGS, sink: 'delta' }, { sink: 'databricks' }];
  expect(chosen.map((values) => usesDatabricks(settingsFrom(values)))).toEqual([false, false, true, false, true]);
});

test.each([
  [{ warehouse_id: undefined }, /warehouse_id/],
  [{ dest_schema: undefined }, /dest_schema/],
  [{ target_table_path: './tables/pages' }, /target_table_path is a name/],
])('%o is a usage error', async (settings, message) => {
  await expect(open(settings)).rejects.toMatchObject({ kind: 'usage', message: expect.stringMatching(message) });
});

test('a value is a parameter and never SQL', async () => {
  await lake.replace('notes', note("'); DROP TABLE notes; --"));
  expect(merges()).toHaveLength(1);
  expect(merges()[0]?.sql).not.toContain('DROP');
  expect(merges()[0]?.parameters).toEqual([{ type: 'STRING', value: expect.stringContaining('DROP TABLE') }]);
});

test('names are quoted', async () => {
  lake = await open({ dest_schema: 'my`docs-1' });
  await lake.replace('notes', note('x'));
  expect(merges()[0]?.sql).toMatch(/^MERGE INTO `main`\.`my``docs-1`\.`notes` /);
});

test('a table setting renames the table, and queries keep its plain name', async () => {
  const marker = JSON.stringify({ version: 1, name: 'pdf_source', key: 'file_id', required: [] });
  mock.engine = ({ sql }) =>
    resultOf(sql.includes('TBLPROPERTIES') ? [{ key: 'pagelake.table', value: hex(marker) }] : []);
  lake = await open({ source_table_path: 'raw.files' });
  await lake.query('SELECT 1 FROM pdf_source');
  expect(mock.statements.at(-1)?.sql).toContain('`pdf_source` AS (SELECT * FROM `main`.`raw`.`files`)');
});

test('a large batch is one merge from a staged file, which is removed even if the merge fails', async () => {
  const stagedSizes: number[] = [];
  mock.engine = (statement) => {
    const path = /text\.`(.+?)`/.exec(statement.sql)?.[1];
    if (path && stagedSizes.push(mock.workspace.files.get(path)!.bytes.length) === 2) throw new Error('[OOPS] No.');
    return withNotes(statement);
  };
  await lake.replace('notes', note('é'.repeat(600_000)));
  await expect(lake.replace('notes', note('é'.repeat(600_000)))).rejects.toMatchObject({ kind: 'transient' });
  expect(stagedSizes.map((size) => size > 1_200_000)).toEqual([true, true]);
  expect(mock.workspace.volumes).toContain('/Volumes/main/docs/pagelake');
  expect(mock.workspace.files.size).toBe(0);
});

test('any number of keys stays within the limits of a request', async () => {
  const keys = Array.from({ length: 20_000 }, (_, n) => String(n).padStart(64, '0'));
  await lake.versions('notes', keys);
  expect(mock.statements.flatMap(({ parameters }) => parameters.flatMap(({ value }) => JSON.parse(value)))).toEqual(
    keys,
  );
});

test("other people's tables are neither listed nor written to", async () => {
  expect((await lake.tables()).map(({ name }) => name)).toEqual(['notes']);
  await expect(lake.ensure({ ...NOTES, name: 'sales' })).rejects.toMatchObject({ kind: 'halt', code: 'foreign_table' });
});

test('a column cannot change its type', async () => {
  const changed = perFileTable('notes', [{ name: 'text', type: 'double', nullable: true }]);
  await expect(lake.ensure(changed)).rejects.toMatchObject({ kind: 'halt', code: 'column_changed' });
});

test('a cold warehouse is waited for, up to warehouse_wait_seconds', async () => {
  mock.coldRequests = 3;
  await lake.replace('notes', note('x'));
  expect(merges()).toHaveLength(1);

  mock.coldRequests = Infinity;
  const impatient = await open({ warehouse_wait_seconds: 0.2 });
  await expect(impatient.tables()).rejects.toMatchObject({ kind: 'outage' });
  mock.coldRequests = 0;
});

test('an expired session, an expired token and a dropped connection are each got over', async () => {
  await lake.replace('notes', note('first'));
  mock.sessions.clear();
  await lake.replace('notes', note('second'));
  mock.workspace.tokens.clear();
  await lake.replace('notes', note('third'));
  mock.workspace.faults.push('lose');
  await lake.replace('notes', note('fourth'));
  expect(merges().map(({ parameters }) => /"c1":"(\w+)"/.exec(parameters[0]!.value)?.[1])).toEqual([
    'first',
    'second',
    'third',
    'fourth',
  ]);
  expect(mock.statements.filter(({ sql }) => sql.startsWith('SELECT DISTINCT'))).toHaveLength(5);
});

test.each([
  [true, []],
  [false, ['interval 24 hours', 'interval 90 days']],
])("a table's longer retention holds if keepLonger is %s, and is never lost", async (keepLonger, intervals) => {
  const marker = JSON.stringify({ version: 1, name: 'notes', key: 'file_id', required: [] });
  const properties = [
    { key: 'pagelake.table', value: hex(marker) },
    { key: 'delta.deletedFileRetentionDuration', value: 'interval 90 days' },
  ];
  mock.engine = (statement) =>
    /^SHOW TBLPROPERTIES .*`notes`/.test(statement.sql) ? resultOf(properties) : withNotes(statement);
  await lake.maintain(24, { keepLonger });
  expect(mock.statements.flatMap(({ sql }) => /^ALTER .*`notes` .*'(interval.*)'/.exec(sql)?.[1] ?? [])).toEqual(
    intervals,
  );
});

test('a merge that lost to another writer is sent again', async () => {
  failMerges(2, '[DELTA_CONCURRENT_APPEND] ConcurrentAppendException: Files were added by a concurrent update.');
  await lake.replace('notes', note('x'));
  expect(merges()).toHaveLength(3);
});

test('a missing grant or a wrong warehouse halts, and a workspace that is away is an outage', async () => {
  failMerges(1, '[INSUFFICIENT_PERMISSIONS] User does not have MODIFY on Table notes.');
  await expect(lake.replace('notes', note('x'))).rejects.toMatchObject({ kind: 'halt', code: 'databricks_refused' });
  const lost = await open({ warehouse_id: '/sql/1.0/warehouses/other' });
  await expect(lost.tables()).rejects.toMatchObject({ kind: 'halt', code: 'warehouse_missing' });
  await mock.workspace.stop();
  await expect(lake.tables()).rejects.toMatchObject({ kind: 'outage' });
});

test("bad SQL is the user's error, without the plan", async () => {
  mock.engine = (statement) => {
    if (statement.sql.includes('nope')) throw new Error("[UNRESOLVED_COLUMN] No column `nope`.\n'Project ['nope]");
    return withNotes(statement);
  };
  await expect(lake.query('SELECT nope')).rejects.toMatchObject({
    kind: 'usage',
    message: expect.stringMatching(/`nope`\.$/),
  });
});

test('nothing is left open, and no telemetry is sent', async () => {
  await lake.replace('notes', note('x'));
  await lake.close();
  expect([mock.sessions.size, mock.openOperations]).toEqual([0, 0]);
  const paths = new Set(mock.workspace.requests.map(({ path }) => path));
  expect(paths).toEqual(new Set(['/oidc/v1/token', '/sql/1.0/warehouses/abc123']));
});
