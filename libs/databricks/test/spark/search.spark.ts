import { afterAll, expect, test } from 'vitest';
import { pagelake } from '../../../../test/harness/cli.ts';
import { folderWith, scratch } from '../../../../test/support/scratch.ts';
import { fetchEmbeddingModel } from '../../../../tools/peers/embedding-model.ts';
import { startSparkWarehouse } from './warehouse.ts';

const { mock, stop } = await startSparkWarehouse(scratch());
afterAll(stop);

test('a warehouse stores chunks, and ranks them as a local lake does', async () => {
  const cwd = folderWith({
    'a_1.md': '# Absence\n\nAn employee who is ill must call.\n\n# Travel\n\nWe pay for the café and 酒店 rooms.\n',
  });
  const local = {
    PAGELAKE_MODEL_LOCATION: await fetchEmbeddingModel(),
    PAGELAKE_CHUNKS: '{"embedding_model":"Xenova/all-MiniLM-L6-v2"}',
  };
  const names = { PAGELAKE_WAREHOUSE_ID: 'abc123', PAGELAKE_CATALOG: 'spark_catalog', PAGELAKE_DEST_SCHEMA: 'notes' };
  const envs = { local, warehouse: { ...local, ...mock.workspace.env, ...names } };
  async function inBoth(...args: string[]) {
    const printed = [];
    for (const [out, env] of Object.entries(envs)) {
      const result = await pagelake([...args, '--out', out], { cwd, env });
      expect(result, `${args.join(' ')}: ${result.stderr}`).toMatchObject({ code: 0 });
      printed.push(result.stdout);
    }
    return printed;
  }
  await inBoth('run', 'a_1.md');

  const filters = ['--file', 'a_1.md', '--kind', 'paragraph', '--page', '1', '--format', 'json'];
  for (const [query, match, heading] of [
    ['Cafe room 酒店', 'ranked', 'Travel'],
    ['feeling sick', 'semantic', 'Absence'],
  ]) {
    const [ours, theirs] = (await inBoth('search', query, '--match', match, ...filters)).map((text) =>
      JSON.parse(text),
    );
    expect(ours[0].section_path).toEqual([heading]);
    expect(theirs).toEqual(ours.map((hit) => ({ ...hit, score: expect.closeTo(hit.score, 3) })));
  }
});
