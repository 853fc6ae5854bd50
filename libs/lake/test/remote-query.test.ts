import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { remoteSql, specimenTable } from './open-tables.ts';
import { specimen } from './specimens.ts';

const KEYS = ['a', 'b', 'c', 'd'];
const MB = 1_000_000;

/** A file for each key, nearly all of which is the column `bytes`. */
async function remoteTable(cacheBytes?: number) {
  const { table, store } = await specimenTable();
  for (const key of KEYS) {
    const { rows, version } = specimen(key, 1, 1);
    await table.replace([{ key, version, rows: [{ ...rows[0], bytes: randomBytes(MB) }] }], []);
  }
  const fetched = { bytes: 0, files: new Set<string>() };
  const get = store.get.bind(store);
  store.get = async (key, range) => {
    const bytes = await get(key, range);
    if (key.startsWith('part-')) [fetched.bytes] = [fetched.bytes + bytes!.length, fetched.files.add(key)];
    return bytes;
  };
  return { sql: await remoteSql(table, cacheBytes), fetched };
}

describe('a query over a remote table', () => {
  it('fetches only the columns that it names, and each once', async () => {
    const { sql, fetched } = await remoteTable();
    expect(
      await sql('SELECT count(*) AS files, max(text) > file_id AS x FROM specimens GROUP BY file_id'),
    ).toHaveLength(4);
    const first = fetched.bytes;
    expect(first).toBeLessThan(MB / 4);
    expect(await sql('SELECT min(file_id) AS least FROM specimens')).toEqual([{ least: 'a' }]);
    expect(await sql('DESCRIBE specimens')).not.toEqual([]);
    expect(fetched.bytes).toBe(first);
    expect(await sql('SELECT sum(octet_length(bytes)) AS total FROM specimens')).toEqual([{ total: 4 * MB }]);
  });

  it.each([
    ['file_id = ? AND n = 0', 1, 1],
    ["n = 0 AND file_id IN (?, 'c', 'absent')", 2, 2],
    ['file_id = ? OR n = 0', 4, 4],
    ['NOT file_id = ?', 3, 4],
    ['file_id = ? AND (SELECT count(*) FROM specimens) = 4', 1, 4],
  ])('fetches only the files that can match %s', async (where, rows, files) => {
    const { sql, fetched } = await remoteTable();
    expect(await sql(`SELECT * FROM specimens WHERE ${where}`, ['b'])).toHaveLength(rows);
    expect(fetched.files.size).toBe(files);
  });

  it('gets a column that it reads without naming it', async () => {
    const { sql } = await remoteTable();
    expect(await sql('SELECT min(length(s::VARCHAR)) > 1000000 AS whole FROM specimens s')).toEqual([{ whole: true }]);
  });

  it('leaves no more on disk than the cache holds', async () => {
    const folder = scratch();
    vi.stubEnv('TMPDIR', folder);
    onTestFinished(() => void vi.unstubAllEnvs());
    const { sql } = await remoteTable(2.5 * MB);
    const results = await Promise.all([sql('FROM specimens'), sql('FROM specimens')]);
    expect(results.flat()).toHaveLength(8);
    expect(readdirSync(folder, { recursive: true }).filter((name) => String(name).endsWith('.parquet'))).toHaveLength(
      2,
    );
  });
});
