import { expect, it } from 'vitest';
import { ROOT, run } from '../peers/cache.ts';

async function affectedBy(file) {
  const args = ['nx', 'show', 'projects', '--affected', `--files=${file}`, '--json'];
  return JSON.parse((await run('npx', args, { cwd: ROOT })).stdout);
}

it('keeps a change in layout away from the plumbing', async () => {
  const affected = await affectedBy('libs/layout/src/index.ts');
  expect(affected).toEqual(expect.arrayContaining(['layout', 'pdf', 'ocr', 'section-parser', 'cli', 'end-to-end']));
  expect(affected.filter((name) => ['bus', 'storage', 'delta', 'events', 'config'].includes(name))).toEqual([]);
});

it('tests again whatever uses shared test code that has changed', async () => {
  expect(await affectedBy('test/support/scratch.ts')).toEqual(expect.arrayContaining(['bus', 'delta', 'end-to-end']));
  expect(await affectedBy('tools/peers/kafka.ts')).toContain('bus');
});
