import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { run } from '../../../tools/peers/cache.ts';
import { BUILT_IN_TABLES, type Column } from '../src/index.ts';
import { specimenLake } from './open-tables.ts';
import { asJson, expectedOf, openLake, select, specimen, SPECIMENS } from './specimens.ts';

const withColumn = (column: Column) => ({ ...SPECIMENS, columns: [column] });

describe('a lake', () => {
  it('is not created by opening, reading or maintaining it', async () => {
    const out = join(scratch(), 'lake');
    const lake = await openLake(out);
    expect(await lake.tables()).toEqual([]);
    expect(await Array.fromAsync(lake.read('pdf_source'))).toEqual([]);
    expect(await lake.versions('pdf_source', ['a'])).toEqual(new Map());
    expect(await lake.maintain(0)).toEqual([]);
    await expect(lake.query('FROM pdf_source')).rejects.toThrow(`There are no tables in ${out}`);
    await lake.close();
    expect(existsSync(out)).toBe(false);
  });

  it('keeps tables where the settings say', async () => {
    const [out, elsewhere] = [scratch(), scratch()];
    const keys = ['source_table_path', 'target_table_path', 'state_table_path', 'dest_metadata_table'];
    const lake = await openLake(out, Object.fromEntries(keys.map((key) => [key, join(elsewhere, key)])));
    for (const table of [...BUILT_IN_TABLES, SPECIMENS]) await lake.ensure(table);
    expect(await lake.tables()).toEqual([...BUILT_IN_TABLES, SPECIMENS]);
    expect(readdirSync(elsewhere).sort()).toEqual(keys.sort());
    const moved = ['pdf_source', 'pdf_ocr_results', 'pdf_processing_state', 'pdf_profile'];
    const others = [...BUILT_IN_TABLES, SPECIMENS].map(({ name }) => name).filter((name) => !moved.includes(name));
    expect(readdirSync(join(out, 'tables'))).toEqual(others.sort());
  });

  it('refuses one location for two tables', async () => {
    const place = scratch();
    const opening = openLake(scratch(), { source_table_path: place, target_table_path: `${place}/` });
    await expect(opening).rejects.toThrow(`pdf_source and pdf_ocr_results would both be stored in ${place}`);
  });

  it('adds columns, which are null in the rows that were there', async () => {
    const { lake } = await specimenLake();
    await lake.replace('specimens', [specimen('a', 1, 1), specimen('b', 1, 1)]);
    await lake.ensure(withColumn({ name: 'tags', type: 'array<string>', nullable: false }));
    const expected = [
      { file_id: 'a', tags: null },
      { file_id: 'b', tags: null },
    ];
    expect(await select(lake, 'SELECT file_id, tags FROM specimens ORDER BY 1')).toEqual(expected);
    await lake.replace('specimens', [{ key: 'b', rows: [{ ...specimen('b', 2).rows[0], tags: ['x'] }] }]);
    const read = lake.read('specimens', { columns: ['file_id', 'tags'] });
    expect(await Array.fromAsync(read)).toEqual(expect.arrayContaining([expected[0], { file_id: 'b', tags: ['x'] }]));
  });

  it('refuses a changed column type, a changed key and names that no engine could use', async () => {
    const { lake } = await specimenLake();
    const retyped = withColumn({ name: 'score', type: 'string', nullable: true });
    await expect(lake.ensure(retyped)).rejects.toThrow('score (double), which cannot become score (string)');
    await expect(lake.ensure({ ...SPECIMENS, key: 'text' })).rejects.toThrow('is keyed by file_id');
    await expect(lake.ensure(withColumn({ name: 'a b', type: 'long', nullable: true }))).rejects.toThrow('"a b"');
    await expect(lake.ensure({ ...SPECIMENS, name: '../up' })).rejects.toThrow('cannot name a table');
    expect(await lake.tables()).toEqual([SPECIMENS]);
  });

  it('takes concurrent calls', async () => {
    const { lake } = await specimenLake();
    const replacements = Array.from({ length: 20 }, (_, index) => specimen(`key-${index}`, index));
    await Promise.all(
      replacements.map(async (replacement) => {
        await Promise.all([lake.ensure(SPECIMENS), lake.replace('specimens', [replacement])]);
        const sql = 'SELECT count(*) AS n FROM specimens WHERE file_id = ?';
        expect(await select(lake, sql, [replacement.key])).toEqual([{ n: 3 }]);
      }),
    );
    expect(asJson(await Array.fromAsync(lake.read('specimens')))).toEqual(expectedOf(replacements));
  });

  it('loses and doubles nothing while three processes write and a fourth vacuums with no retention', async () => {
    const [out, writers, rounds] = [scratch(), [1, 2, 3], 24];
    const script = join(import.meta.dirname, 'writer-process.ts');
    const lake = await openLake(out);
    const writing = Promise.all(writers.map((id) => run(process.execPath, [script, out, `${id}`, `${rounds}`])));
    while (!(await Promise.race([writing, sleep(100)]))) await lake.maintain(0);
    const own = writers.flatMap((id) =>
      Array.from({ length: rounds }, (_, round) => specimen(`own-${id}-${round}`, round * 10 + id)),
    );
    const shared = [20, 21, 22, 23].map((round) => specimen(`shared-${round % 4}`, round * 10 + 3));
    expect(asJson(await Array.fromAsync(lake.read('specimens')))).toEqual(expectedOf([...own, ...shared]));
    await lake.close();
  });
});
