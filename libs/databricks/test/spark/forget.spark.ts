import { afterAll, expect, test } from 'vitest';
import { pagelake } from '../../../../test/harness/cli.ts';
import { folderWith, scratch } from '../../../../test/support/scratch.ts';
import { startSparkWarehouse } from './warehouse.ts';

const { mock, stop } = await startSparkWarehouse(scratch());
afterAll(stop);

test('forget removes a document from the tables of a warehouse', async () => {
  const cwd = folderWith({ 'a.txt': 'The first note of two.', 'b.txt': 'The second note of two.' });
  const names = { PAGELAKE_WAREHOUSE_ID: 'abc123', PAGELAKE_CATALOG: 'spark_catalog', PAGELAKE_DEST_SCHEMA: 'notes' };
  async function cli(...args: string[]) {
    const result = await pagelake(args, { cwd, env: { ...mock.workspace.env, ...names } });
    expect(result, args.join(' ')).toMatchObject({ code: 0 });
    return result.stdout;
  }
  await cli('run', 'a.txt', 'b.txt');
  await cli('forget', 'a.txt');

  const columns = {
    pdf_source: 'file_name',
    pdf_profile: 'path',
    pdf_ocr_results: 'extracted_text',
    pdf_documents: 'text',
    pdf_sections: 'value',
  };
  const sql = Object.entries(columns).map(([table, column]) => `SELECT ${column} AS found FROM ${table}`);
  expect(JSON.parse(await cli('query', sql.join(' UNION ALL '), '--format', 'json'))).toEqual(
    sql.map(() => ({ found: expect.stringMatching(/b\.txt|second note/) })),
  );
});
