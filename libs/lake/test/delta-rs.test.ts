import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { needs } from '../../../test/support/needs.ts';
import {
  changesWithDeltaRs,
  fetchDeltaRs,
  maintainWithDeltaRs,
  readWithDeltaRs,
  selectWithDeltaRs,
} from '../../../tools/peers/delta-rs.ts';
import type { Row } from '../src/index.ts';
import { specimenLake } from './open-tables.ts';
import { asJson, expectedOf, Ledger, openLake, select, sorted, specimen, SPECIMENS } from './specimens.ts';

const deltaRs = await needs('delta-rs', fetchDeltaRs);

async function churned(commits: number) {
  const { lake, out } = await specimenLake();
  const ledger = new Ledger(lake);
  await ledger.churn(commits);
  await lake.close();
  return { lake, out, ledger, path: join(out, 'tables/specimens') };
}

/** Leaves a reader nothing but the newest checkpoint to go by. */
function dropLogBeforeCheckpoint(path: string): void {
  const names = readdirSync(join(path, '_delta_log')).sort();
  const newest = names.findLast((name) => name.endsWith('.checkpoint.parquet'))!;
  for (const name of names) if (name < newest) rmSync(join(path, '_delta_log', name));
}

describe.skipIf(!deltaRs)('delta-rs', () => {
  it('reads a table after replacements, checkpoints, compaction, vacuum and a new column', async () => {
    const { lake, ledger, path } = await churned(45);
    dropLogBeforeCheckpoint(path);
    const read = await readWithDeltaRs(path, ['ledger']);
    expect(read.columns).toEqual(SPECIMENS.columns);
    expect(sorted(read.rows)).toEqual(ledger.rows);
    expect(read.transactions).toEqual({ ledger: 45 });

    await lake.ensure({ ...SPECIMENS, columns: [{ name: 'added', type: 'long', nullable: true }] });
    const [upkeep] = await lake.maintain(0);
    expect(upkeep!.filesCompacted).toBeGreaterThan(1);
    expect(readdirSync(path).filter((name) => name.startsWith('part-'))).toHaveLength(1);
    dropLogBeforeCheckpoint(path);
    const again = await readWithDeltaRs(path, ['ledger']);
    expect(sorted(again.rows)).toEqual(ledger.rows.map((row) => ({ ...row, added: null })));
    expect(again.transactions).toEqual({ ledger: 45 });
  });

  it('follows the change feed to the rows of the table, and meets none that was only copied or came again', async () => {
    const { out } = await specimenLake(undefined, { change_data_feed: true });
    const lake = await openLake(out);
    const amended = specimen('amended', 1);
    amended.rows[0].text = 'amended';
    await lake.replace('specimens', [
      ...['changed', 'removed', 'amended', 'copied'].map((key) => specimen(key, 1)),
      specimen('one', 1, 1),
    ]);
    await lake.replace('specimens', [
      specimen('changed', 2, 2),
      specimen('new', 2),
      specimen('copied', 1),
      specimen('one', 2, 1),
    ]);
    await lake.replace('specimens', [specimen('removed', 3, 0), amended]);
    await lake.maintain(1);
    await lake.close();

    const feed = await changesWithDeltaRs(join(out, 'tables/specimens'));
    const followed = new Map<string, Row>();
    const leaves = ({ _change_type }: Row) => ['delete', 'update_preimage'].includes(String(_change_type));
    for (const change of feed.toSorted((a, b) => a._commit_version - b._commit_version || +leaves(b) - +leaves(a))) {
      const row = Object.fromEntries(SPECIMENS.columns.map(({ name }) => [name, change[name]]));
      if (leaves(change)) expect(followed.delete(JSON.stringify(row))).toBe(true);
      else followed.set(JSON.stringify(row), row);
    }
    const kept = [specimen('changed', 2, 2), specimen('new', 2), specimen('copied', 1), specimen('one', 2, 1), amended];
    expect(sorted(followed.values())).toEqual(expectedOf(kept));
    const later = feed.filter(({ _commit_version }) => _commit_version > 1);
    const counts = Map.groupBy(later, (row) => `${row.file_id} ${row._change_type}`);
    expect(Object.fromEntries(counts.entries().map(([what, rows]) => [what, rows.length]))).toEqual({
      'new insert': 3,
      'changed delete': 3,
      'changed insert': 2,
      'one update_preimage': 1,
      'one update_postimage': 1,
      'removed delete': 3,
      'amended delete': 1,
      'amended insert': 1,
    });
  });

  it('skips no row by our statistics', async () => {
    const { lake, path } = await churned(10);
    const conditions = [
      "file_id = 'key-7'",
      "text > 'key-8'",
      "text LIKE '%key-8%'",
      "text = ''",
      'score >= 1.25',
      'size > 1099511627780',
      'flag',
      'box IS NULL',
      "updated_at >= '2026-01-01T00:00:00.010Z'",
    ];
    const queries = (table: string) => conditions.map((where) => `SELECT count(*) AS n FROM ${table} WHERE ${where}`);
    const ours = await Promise.all(queries('specimens').map((sql) => select(lake, sql)));
    expect(ours).not.toContainEqual([{ n: 0 }]);
    expect(await selectWithDeltaRs(path, queries('t'))).toEqual(ours);
  });

  it('compacts, checkpoints and vacuums a table, and pagelake goes on writing', async () => {
    const { out, ledger, path } = await churned(10);
    await ledger.addLargeFile();
    expect(await maintainWithDeltaRs(path)).toBeGreaterThan(1);
    dropLogBeforeCheckpoint(path);
    const { lake: fresh } = await specimenLake(out);
    expect(sorted(await select(fresh, 'FROM specimens'))).toEqual(ledger.rows);
    await fresh.replace('specimens', [specimen('key-9', 1)]);
    expect(asJson(await Array.fromAsync(fresh.read('specimens')))).toEqual(ledger.rows);

    await ledger.churn(10);
    await fresh.maintain(0);
    expect(sorted((await readWithDeltaRs(path)).rows)).toEqual(ledger.rows);
  });
});
