import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { folderSource, localFile, wantedBy } from '../src/index.ts';

function folderWith(...paths) {
  const root = scratch();
  for (const path of paths) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), path);
  }
  return root;
}

it('finds each document once, outside the excluded folders, though links form a loop', async () => {
  const root = folderWith('a.PDF', '._a.pdf', 'notes.txt', 'deep/b.png', 'out/c.pdf');
  symlinkSync(root, join(root, 'deep/loop'));
  const source = folderSource(root, { base: root, wanted: wantedBy([]), excluded: [join(root, 'out')], warn() {} });
  expect(await Array.fromAsync(source.scan(), (file) => file.relativePath)).toEqual(['a.PDF', 'deep/b.png']);
});

it('matches a pattern without a slash at any depth, and one with a slash from the top', () => {
  const paths = ['x/a.txt', 'in/b.pdf', 'x/in/c.pdf'];
  expect(paths.filter((path) => wantedBy(['*.txt', 'in/*.pdf'])(path))).toEqual(['x/a.txt', 'in/b.pdf']);
});

it('reports a file that went away after it was found', async () => {
  const path = join(folderWith('a.pdf'), 'a.pdf');
  const file = await localFile(path, 'a.pdf');
  rmSync(path);
  await expect(file.read()).rejects.toMatchObject({ kind: 'input', code: 'vanished' });
});
