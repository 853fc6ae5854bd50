// Checks that Spark with delta-spark and pagelake can share a table, and that Spark can follow one.
// Usage: node tools/spark/check-delta.ts [sharing|following|recipe]
import assert from 'node:assert/strict';
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BUILT_IN_TABLES } from '@pagelake/lake';
import { asJson, Ledger, openLake, select, sorted, specimen, SPECIMENS } from '../../libs/lake/test/specimens.ts';
import { checkFollowing } from './check-following.ts';
import { checkRecipe } from './check-recipe.ts';
import { DELTA_VERSION, SPARK_VERSION, startSpark } from './spark.ts';

const SPARK_TYPES: Record<string, string> = { integer: 'int', long: 'bigint' };

const spark = await startSpark();
const out = await mkdtemp(join(tmpdir(), 'pagelake-spark-check-'));
const tableAt = (name: string): string => `delta.\`${join(out, 'tables', name)}\``;
const table = tableAt(SPECIMENS.name);
const tableFolder = join(out, 'tables', SPECIMENS.name);
const logFolder = join(tableFolder, '_delta_log');
const vectorFiles = async (): Promise<number> =>
  (await readdir(tableFolder, { recursive: true })).filter((name) => /(^|\/)deletion_vector_/.test(name)).length;
const lake = await openLake(out);
const ledger = new Ledger(lake);

/** Spark, and a pagelake that has seen nothing of the table yet, both find exactly the expected rows. */
async function allAgree(when: string): Promise<void> {
  await lake.close();
  const fresh = await openLake(out);
  assert.deepEqual(sorted(await spark.sql(`SELECT * FROM ${table}`)), ledger.rows);
  assert.deepEqual(sorted(await select(fresh, 'FROM specimens')), ledger.rows);
  assert.deepEqual(asJson(await Array.fromAsync(fresh.read(SPECIMENS.name))), ledger.rows);
  await fresh.close();
  console.log(`ok  ${ledger.rows.length} rows agree ${when}`);
}

/** Leaves readers nothing but the newest checkpoint to go by. */
async function dropLogBeforeCheckpoint(): Promise<string> {
  const names = (await readdir(logFolder)).filter((name) => /^\d/.test(name)).sort();
  const newest = names.findLast((name) => name.includes('.checkpoint.')) ?? assert.fail('There is no checkpoint.');
  for (const name of names) if (name < newest.slice(0, 20)) await rm(join(logFolder, name));
  return newest;
}

async function checkSharing(): Promise<void> {
  for (const definition of [...BUILT_IN_TABLES, SPECIMENS]) {
    await lake.ensure(definition);
    const described = await spark.sql(`DESCRIBE ${tableAt(definition.name)}`);
    assert.deepEqual(
      described.map((row) => [row.col_name, row.data_type]),
      definition.columns.map(({ name, type }) => [name, SPARK_TYPES[type] ?? type]),
    );
  }
  console.log('ok  Spark sees the columns and types of every table');

  await ledger.churn(45);
  await lake.close();
  await dropLogBeforeCheckpoint();
  await allAgree('after replacements, automatic compaction and checkpoints');

  for (const where of [
    "file_id = 'key-44'",
    "text > 'key-8'",
    'score >= 5',
    "updated_at >= '2026-01-01 00:00:00.045'",
  ]) {
    const count = (from: string): string => `SELECT count(*) AS n FROM ${from} WHERE ${where}`;
    assert.deepEqual(await spark.sql(count(table)), await select(lake, count('specimens')));
  }
  console.log('ok  Spark skips no row by our statistics');

  await lake.maintain(0);
  await allAgree('after pagelake compacted and vacuumed');

  await ledger.churn(5);
  await ledger.addLargeFile();
  await lake.close();
  await spark.sql('SET spark.databricks.delta.checkpoint.partSize = 4');
  await spark.sql('SET spark.databricks.delta.retentionDurationCheck.enabled = false');
  await spark.sql(`ALTER TABLE ${table} SET TBLPROPERTIES (delta.checkpointInterval = 1)`);
  const [optimized] = await spark.sql(`OPTIMIZE ${table}`);
  assert.ok((optimized?.metrics as { numFilesRemoved: number } | undefined)?.numFilesRemoved);
  await spark.sql(`VACUUM ${table} RETAIN 0 HOURS`);
  assert.match(await dropLogBeforeCheckpoint(), /\.checkpoint\.\d+\.\d+\.parquet$/);
  await lake.replace(SPECIMENS.name, [specimen('key-49', 1)]);
  await allAgree('after Spark compacted, vacuumed and wrote a multi-part checkpoint');

  await ledger.churn(25);
  await lake.maintain(0);
  await allAgree("after pagelake replaced rows in Spark's files");

  await ledger.addHugeKey();
  await spark.sql(
    `ALTER TABLE ${table} SET TBLPROPERTIES (delta.enableDeletionVectors = true, delta.checkpointInterval = 10)`,
  );
  await spark.sql(`OPTIMIZE ${table}`);
  await spark.sql(`DELETE FROM ${table} WHERE (file_id = 'large' AND n % 4 > 0) OR file_id IN ('key-60', 'key-70')`);
  ledger.forget((row) => (row.file_id === 'large' && Number(row.n) % 4 > 0) || /^key-[67]0$/.test(String(row.file_id)));
  assert.ok(await vectorFiles());
  await allAgree('after Spark deleted rows with a deletion vector');

  await ledger.churn(25);
  await lake.close();
  assert.ok((await vectorFiles()) > 1);
  await dropLogBeforeCheckpoint();
  await allAgree("after pagelake added to the vector of Spark's large file, and checkpointed");

  await lake.maintain(0);
  assert.equal(await vectorFiles(), 0);
  await allAgree('after pagelake erased the hidden rows, and the text in the log');

  await spark.sql(`ALTER TABLE ${table} DROP FEATURE deletionVectors`);
  const [detail] = await spark.sql(`DESCRIBE DETAIL ${table}`);
  assert.ok(String(detail?.tableFeatures).includes('checkpointProtection'));
  await ledger.churn(3);
  await lake.maintain(0);
  await allAgree('after Spark dropped the feature');
}

try {
  console.log(`Spark ${SPARK_VERSION} with delta-spark ${DELTA_VERSION}`);
  const checks = {
    sharing: checkSharing,
    following: () => checkFollowing(spark, join(out, 'following')),
    recipe: () => checkRecipe(spark, join(out, 'recipe')),
  };
  const chosen = Object.entries(checks).filter(([name]) => name === (process.argv[2] ?? name));
  assert.ok(chosen.length > 0, `Name one of these checks, or none: ${Object.keys(checks).join(', ')}.`);
  for (const [, check] of chosen) await check();
} finally {
  await spark.stop();
  await lake.close();
  await rm(out, { recursive: true, force: true });
}
