import { cpSync, existsSync, globSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { PDF_SOURCE } from '../src/index.ts';
import { specimenLake } from './open-tables.ts';
import { expectedOf, select, sorted, specimen } from './specimens.ts';

describe('a query', () => {
  it('gives every column type ready for JSON, and follows the table', async () => {
    const { lake } = await specimenLake();
    for (const generation of [1, 2]) {
      const replacements = [specimen('a', generation), specimen('b', generation, 5)];
      await lake.replace('specimens', replacements);
      expect(sorted(await select(lake, 'FROM Specimens;'))).toEqual(expectedOf(replacements));
    }
  });

  it('gives computed values as JSON too, in UTC', async () => {
    const { lake } = await specimenLake();
    const sql = `SELECT sum(2) AS a, 1.25 AS a, DATE '2026-03-01' AS day, {x: [1::BIGINT]} AS nested,
      current_setting('TimeZone') AS zone, epoch_ms(?) AS time, ? + 1 AS half LIMIT ?`;
    expect(await select(lake, sql, [1_772_323_200_000, 0.5, 1])).toEqual([
      {
        a: 2,
        'a:1': 1.25,
        day: '2026-03-01',
        nested: { x: [1] },
        zone: 'UTC',
        time: '2026-03-01T00:00:00.000Z',
        half: 1.5,
      },
    ]);
  });

  it('sees a built-in table that does not exist yet as empty', async () => {
    const { lake } = await specimenLake();
    const { columns, rows } = await lake.query('SELECT * FROM pdf_source');
    expect(columns).toEqual(PDF_SOURCE.columns.map(({ name }) => name));
    expect(await Array.fromAsync(rows)).toEqual([]);
    expect(await select(lake, 'SHOW TABLES')).toContainEqual({ name: 'specimens' });
  });

  it.each([`it's "a" [1] 100% #2 é`, 'any*', 'an?', 'n=5', 'back\\slash [1]'])(
    'works in the folder %s',
    async (name) => {
      const parent = scratch();
      const { lake, out } = await specimenLake(join(parent, name));
      await lake.replace('specimens', [specimen('a', 1)]);
      cpSync(out, join(parent, 'any'), { recursive: true });
      expect(sorted(await select(lake, 'FROM specimens'))).toEqual(expectedOf([specimen('a', 1)]));
    },
  );

  it.each([
    "SELECT ';' AS n -- ;",
    'SELECT $$;$$ AS ";"; /* ; */',
    'DESCRIBE specimens',
    'EXPLAIN ANALYZE FROM specimens',
    'PIVOT specimens ON file_id USING count(*) GROUP BY n',
  ])('may be %s', async (sql) => {
    const { lake } = await specimenLake();
    await lake.replace('specimens', [specimen('a', 1)]);
    expect(await select(lake, sql)).not.toEqual([]);
  });

  it.each([
    '',
    'SELEC 1',
    'FROM nowhere',
    'SELECT ?',
    "SELECT error('late') FROM range(500000) t(n) WHERE n = 499999",
    'DROP VIEW specimens',
    'SELECT 1; DROP VIEW specimens',
    "COPY specimens TO 'TARGET'",
    "EXPLAIN ANALYZE COPY specimens TO 'TARGET'",
  ])('is a usage error, and changes nothing: %j', async (sql) => {
    const { lake, out } = await specimenLake();
    const target = join(out, 'copy.csv');
    await expect(select(lake, sql.replace('TARGET', target))).rejects.toMatchObject({ kind: 'usage' });
    expect(await select(lake, 'FROM specimens')).toEqual([]);
    expect(existsSync(target)).toBe(false);
  });

  it.each([
    ['table_file_missing', (path: string) => rmSync(path)],
    ['table_damaged', (path: string) => truncateSync(path, 100)],
  ])('names the data file, as reading does: %s', async (code, harm) => {
    const { lake, out } = await specimenLake();
    await lake.replace('specimens', [specimen('a', 1)]);
    const [path = ''] = globSync(join(out, 'tables/specimens/part-*'));
    harm(path);
    const error = { code, message: expect.stringContaining(path) };
    await expect(select(lake, 'FROM specimens')).rejects.toMatchObject(error);
    await expect(Array.fromAsync(lake.read('specimens'))).rejects.toMatchObject(error);
  });

  it('writes its result as Parquet', async () => {
    const { lake, out } = await specimenLake();
    await lake.replace('specimens', [specimen('a', 1)]);
    await lake.queryToParquet('FROM specimens; -- all', join(out, 'result.parquet'));
    const rows = await select(lake, 'FROM read_parquet(?)', [join(out, 'result.parquet')]);
    expect(sorted(rows)).toEqual(expectedOf([specimen('a', 1)]));
  });
});
