import assert from 'node:assert/strict';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ROOT, run } from '../peers/cache.ts';
import type { Spark } from './spark.ts';

/** Runs the Spark job of the recipes on a lake that had rows before its feed, and again after files have changed. */
export async function checkRecipe(spark: Spark, cwd: string): Promise<void> {
  const page = await readFile(join(ROOT, 'docs/recipes.md'), 'utf8');
  const job = /^```python\n(.*?)^```/ms.exec(page)?.[1] ?? assert.fail('The recipes have no Python block.');
  const cli = join(ROOT, 'apps/cli/src/main.ts');
  const pagelake = (...args: string[]) => run(process.execPath, [cli, ...args], { cwd });
  const write = (name: string, text: string) => writeFile(join(cwd, 'inbox', name), text);
  const rowsOf = (table: string) =>
    spark.sql(`SELECT file_id, paragraph_number, value FROM delta.\`${join(cwd, table)}\` ORDER BY 1, 2`);

  async function copied(count: number): Promise<void> {
    await spark.python(job.replaceAll('"/data/', `"${cwd}/`));
    const rows = await rowsOf('sections_copy');
    assert.equal(rows.length, count);
    assert.deepEqual(rows, await rowsOf('lake/tables/pdf_sections'));
    console.log(`ok  the recipe's job gives a copy of all ${count} rows`);
  }

  await mkdir(join(cwd, 'inbox'), { recursive: true });
  for (const name of ['changed', 'forgotten', 'kept']) await write(`${name}.txt`, `This is the ${name} file.`);
  await pagelake('run', 'inbox/*.txt');
  await writeFile(join(cwd, 'feed.yaml'), 'change_data_feed: true');
  await pagelake('run', 'inbox/*.txt', '--config', 'feed.yaml');
  await copied(3);

  await write('changed.txt', 'This file now says something else.\n\nIt also has a second paragraph.');
  await write('late.txt', 'This file came later.');
  await pagelake('run', 'inbox/*.txt');
  await pagelake('forget', 'inbox/forgotten.txt');
  await copied(4);
}
