import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { settingsFrom } from '@pagelake/config';
import { expect, it } from 'vitest';
import { folderWith } from '../../../test/support/scratch.ts';
import { openSources } from '../src/index.ts';

const NAMES = [
  'a.pdf',
  'B.PDF',
  'notes.txt',
  '._a.pdf',
  'x/scan.TIF',
  'x/y/a.pdf',
  'x/y/read.md',
  '[2024]/c.jpeg',
  'd.docx',
];
const folder = () => folderWith(Object.fromEntries(NAMES.map((name) => [name, 'x'])));

async function found(inputs, values = {}, warnings = []) {
  const source = await openSources(inputs, settingsFrom(values), { warn: (line) => warnings.push(line) });
  return (await Array.fromAsync(source.scan(), (file) => file.relativePath)).sort();
}

it('takes PDFs and images from a folder, in any letter case and at any depth', async () => {
  expect(await found([folder()])).toEqual(['B.PDF', '[2024]/c.jpeg', 'a.pdf', 'x/scan.TIF', 'x/y/a.pdf']);
});

it('takes text files when they are named or included', async () => {
  const inbox = folder();
  expect(await found([join(inbox, 'notes.txt')])).toEqual(['notes.txt']);
  expect(await found([join(inbox, '*.txt')])).toEqual(['notes.txt']);
  expect(await found([inbox], { include: ['*.md', '*.TXT'] })).toEqual(['notes.txt', 'x/y/read.md']);
});

it('expands globs, but takes a name that exists as it is', async () => {
  const inbox = folder();
  expect(await found([join(inbox, '**/a.pdf')])).toEqual(['a.pdf', 'x/y/a.pdf']);
  expect(await found([join(inbox, 'x*')])).toEqual(['x/scan.TIF', 'x/y/a.pdf']);
  expect(await found([join(inbox, '[2024]')])).toEqual(['c.jpeg']);
  expect(await found([join(inbox, '[2024]/*.jpeg')])).toEqual(['c.jpeg']);
});

it.runIf(process.platform === 'linux')('reads files and folders whose names are not UTF-8', async () => {
  const inbox = folderWith({ 'é %C3/a%E9.pdf': 'as written' });
  const raw = (name) => Buffer.concat([Buffer.from(`${inbox}/é %C3/`), Buffer.from(name, 'latin1')]);
  mkdirSync(raw('\xe8'));
  writeFileSync(raw('\xe8/caf\xe9.pdf'), 'raw');
  const source = await openSources([inbox], settingsFrom(), { warn: expect.unreachable });
  expect(await Array.fromAsync(source.scan(), async (file) => `${file.relativePath}: ${await file.read()}`)).toEqual([
    'é %C3/a%E9.pdf: as written',
    'é %C3/%E8/caf%E9.pdf: raw',
  ]);
});

it('keeps equal names apart, and a file that is named twice once', async () => {
  const inbox = folder();
  expect(await found([join(inbox, 'a.pdf'), join(inbox, 'x/y'), join(inbox, 'x/y/a.pdf')])).toEqual([
    'a.pdf',
    'x/y/a.pdf',
  ]);
});

it('passes over link loops, broken links and its own output', async () => {
  const inbox = folderWith({ 'x/a.pdf': 'x', 'lake/trimmed/a.pdf': 'x' });
  symlinkSync(inbox, join(inbox, 'x/loop'));
  symlinkSync(join(inbox, 'x'), join(inbox, 'alias'));
  symlinkSync(join(inbox, 'lake/trimmed'), join(inbox, 'shortcut'));
  symlinkSync(join(inbox, 'gone'), join(inbox, 'broken.pdf'));
  const warnings = [];
  expect(await found([inbox], { out: join(inbox, 'lake') }, warnings)).toEqual(['x/a.pdf']);
  expect(warnings).toEqual([expect.stringContaining('broken.pdf')]);
});

it.each(['missing.pdf', '*.png'])('refuses %s, which names nothing', async (name) => {
  await expect(found([join(folder(), name)])).rejects.toMatchObject({ kind: 'usage', code: 'input_missing' });
});
