import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { start } from './harness/cli.ts';
import { PATIENTLY } from './harness/console.ts';
import { inboxWith } from './harness/inbox.ts';
import { folderWith } from './support/scratch.ts';

const TEXTS = ['--include', '*.txt'];
const pathsIn = async ({ rows }) =>
  (await rows('pdf_source', 'file_path')).map((row) => row.file_path.split('/in/').at(-1));

it('removes what is gone from the input and nothing else, and refuses an input that came up empty', async () => {
  const box = inboxWith({ 'old/a.txt': 'The first note of two.', 'b.md': 'No text file of the input.' });
  const { root, inbox, cli, run, rows } = box;
  const disk = folderWith({ 'c.txt': 'A note on another disk.' });
  symlinkSync(disk, join(inbox, 'linked'));
  const outside = join(folderWith({ 'in/z.txt': 'A note of another input.' }), 'in/z.txt');
  await cli('run', inbox, join(inbox, 'b.md'), outside, ...TEXTS);
  renameSync(join(inbox, 'old'), join(inbox, 'new'));
  for (const path of [join(inbox, 'b.md'), outside, disk]) rmSync(path, { recursive: true });

  expect((await cli('run', inbox, '--prune', '--dry-run', ...TEXTS)).stdout).toMatch(/would prune .*old\/a\.txt\n$/);
  expect(await run('--prune', ...TEXTS)).toMatchObject({ code: 0, files: { completed: 1, pruned: 1 } });
  await cli('replay', '--stage', 'section-parser');
  expect((await pathsIn(box)).sort()).toEqual(['b.md', 'linked/c.txt', 'new/a.txt', 'z.txt']);
  expect(await rows('pdf_sections')).toHaveLength(4);

  renameSync(inbox, join(root, 'unmounted'));
  mkdirSync(inbox);
  expect(await cli('run', inbox, '--prune', ...TEXTS)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('it is empty'),
  });
  expect(await rows('pdf_sections')).toHaveLength(4);
});

it('prunes while it watches, and takes a file that comes back', async () => {
  const box = inboxWith({ 'a.txt': 'The first note of two.', 'sub/b.txt': 'The second note of two.' });
  const env = {
    PAGELAKE_TRIGGER_INTERVAL_SECONDS: '0.1',
    PAGELAKE_SETTLE_SECONDS: '0',
    PAGELAKE_COMMIT_INTERVAL_SECONDS: '0',
  };
  const { child, done } = start(['run', box.inbox, '--watch', '--prune', ...TEXTS, '--out', box.out], { env });
  onTestFinished(async () => void (child.kill('SIGTERM'), await done));
  const names = async () => (await box.rows('pdf_sections', 'value')).map((row) => row.attachment_name);

  await expect.poll(names, PATIENTLY).toEqual(['a.txt', 'b.txt']);
  renameSync(join(box.inbox, 'sub'), join(box.root, 'away'));
  await expect.poll(() => pathsIn(box), PATIENTLY).toEqual(['a.txt']);
  expect(await names()).toEqual(['a.txt']);
  renameSync(join(box.root, 'away'), join(box.inbox, 'sub'));
  await expect.poll(names, PATIENTLY).toEqual(['a.txt', 'b.txt']);
});
