import assert from 'node:assert/strict';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ROOT, run } from '../peers/cache.ts';
import type { Spark } from './spark.ts';

const COLUMNS = 'file_id, attachment_name, paragraph_number, value, updated_at';

/** Two streaming queries follow pdf_sections while the command line adds, changes and forgets files. */
export async function checkFollowing(spark: Spark, folder: string): Promise<void> {
  const [inbox, out] = [join(folder, 'inbox'), join(folder, 'lake')];
  const sections = join(out, 'tables', 'pdf_sections');
  const env = { ...process.env, PAGELAKE_OUT: out, PAGELAKE_CHANGE_DATA_FEED: 'true' };
  const pagelake = (...args: string[]) => run(process.execPath, [join(ROOT, 'apps/cli/src/main.ts'), ...args], { env });
  const write = (name: string, ...paragraphs: string[]) => writeFile(join(inbox, name), paragraphs.join('\n\n'));
  const names = async (from: string) =>
    (await spark.sql(`SELECT DISTINCT attachment_name FROM ${from} ORDER BY 1`)).map((row) => row.attachment_name);

  async function followed(when: string, expected: string[]): Promise<void> {
    await spark.catchUp();
    const balance = "sum(if(_change_type IN ('insert', 'update_postimage'), 1, -1))";
    const rows = await spark.sql(
      `SELECT ${COLUMNS}, ${balance} AS times FROM feed GROUP BY ALL HAVING times <> 0 ORDER BY 1, 3`,
    );
    assert.deepEqual(rows, await spark.sql(`SELECT ${COLUMNS}, 1 AS times FROM delta.\`${sections}\` ORDER BY 1, 3`));
    assert.deepEqual([...new Set(rows.map((row) => row.attachment_name))].sort(), expected);
    console.log(`ok  the change feed gives the table's ${rows.length} rows ${when}`);
  }

  await mkdir(inbox, { recursive: true });
  for (const name of ['changed', 'forgotten', 'neighbour']) {
    await write(`${name}.txt`, `The first paragraph of the ${name} file.`, `The second paragraph of the ${name} file.`);
  }
  await pagelake('run', inbox, '--include', '*.txt');
  await spark.follow('feed', sections, { readChangeFeed: 'true', startingVersion: '0' });
  await spark.follow('appended', sections, { skipChangeCommits: 'true' });
  await followed('after new files', ['changed.txt', 'forgotten.txt', 'neighbour.txt']);

  await write('changed.txt', 'This file now says something else, in one paragraph.');
  await write('late.txt', 'This file came in the same run as the change.');
  await pagelake('run', inbox, '--include', '*.txt');
  await followed('after a changed file', ['changed.txt', 'forgotten.txt', 'late.txt', 'neighbour.txt']);
  assert.ok((await names('appended')).includes('late.txt'));
  console.log('ok  a query with skipChangeCommits gets the new file');

  await pagelake('forget', join(inbox, 'forgotten.txt'));
  await pagelake('maintain');
  await followed('after a forgotten file and compaction', ['changed.txt', 'late.txt', 'neighbour.txt']);
  assert.deepEqual(await names("feed WHERE _change_type <> 'insert'"), ['changed.txt', 'forgotten.txt']);
  console.log('ok  the feed holds no row that was only copied');
  await spark.stopFollowing();
}
