import { opendir } from 'node:fs/promises';
import { join } from 'node:path';
import { settingsFrom } from '@pagelake/config';
import { sha256 } from '@pagelake/storage';
import { expect, it, vi } from 'vitest';
import { folderWith } from '../../../test/support/scratch.ts';
import { goneFrom } from '../src/gone.ts';

vi.mock('node:fs/promises', { spy: true });

const lakeWith = (paths, more = {}) => ({
  async *read() {
    for (const path of paths) yield { file_id: sha256(path), file_path: path, ingestion_timestamp: 1, ...more };
  },
});
const gone = async (input, lake) => (await goneFrom(input, settingsFrom(), lake)).map(({ path }) => path);

it('keeps to the glob, and leaves attachments and files that are newer than the listing', async () => {
  const inbox = folderWith({ 'a1.pdf': '' });
  const paths = ['a1.pdf', 'a2.pdf', 'b1.pdf'].map((name) => join(inbox, name));
  expect(await gone(join(inbox, 'a*.pdf'), lakeWith([...paths, `${inbox}-2/a3.pdf`]))).toEqual([paths[1]]);
  expect(await gone(inbox, lakeWith(paths, { parent_file_id: 'mail' }))).toEqual([]);
  expect(await gone(inbox, lakeWith(paths, { ingestion_timestamp: Date.now() + 60_000 }))).toEqual([]);
});

it('refuses a listing that could not read a folder', async () => {
  const inbox = folderWith({ 'a.pdf': '', 'locked/b.pdf': '' });
  const real = (await vi.importActual('node:fs/promises')).opendir;
  vi.mocked(opendir).mockImplementation((path, options) =>
    String(path).endsWith('locked') ? Promise.reject(new Error('EACCES')) : real(path, options),
  );
  await expect(gone(inbox, lakeWith([join(inbox, 'c.pdf')]))).rejects.toMatchObject({ code: 'listing_incomplete' });
});
