import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { settingsFrom } from '@pagelake/config';
import { openStore } from '@pagelake/storage';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../tools/peers/cache.ts';
import { fetchDeltaRs, readWithDeltaRs } from '../tools/peers/delta-rs.ts';
import { startMoto } from '../tools/peers/moto.ts';
import { pagelake, query } from './harness/cli.ts';
import { needs } from './support/needs.ts';
import { scratch } from './support/scratch.ts';

const moto = await needs('S3 from end to end', () => fetchDeltaRs().then(() => startMoto()));
afterAll(() => moto?.stop());

describe.skipIf(!moto)('S3 from end to end', () => {
  const OUT = 's3://lake/papers';
  const cwd = scratch();
  const run = (...args: string[]) => pagelake(['run', ...args], { cwd });
  const rowsOf = async (table: string, out = OUT) => (await readWithDeltaRs(`${out}/tables/${table}`)).rows;

  beforeAll(async () => {
    Object.assign(process.env, moto!.env, { AWS_ALLOW_HTTP: 'true' });
    await Promise.all([moto!.createBucket('inbox'), moto!.createBucket('lake')]);
    const inbox = await openStore('s3://inbox', settingsFrom());
    const objects = {
      'new/a paper.pdf': 'paper.pdf',
      'new/deep/scan.PDF': 'scan.pdf',
      'newer/paper.pdf': 'paper.pdf',
    };
    for (const [key, sample] of Object.entries(objects))
      await inbox.put(key, await readFile(join(ROOT, 'samples', sample)));
    await inbox.put('new/notes.csv', Buffer.from('not a document'));
  });

  test('a prefix is read into tables on S3 that delta-rs reads', async () => {
    const { code, stderr } = await run('s3://inbox/new', '--out', OUT);
    expect(code, stderr).toBe(0);
    expect((await rowsOf('pdf_source')).map((row) => [row.file_path, row.processing_status]).sort()).toEqual([
      ['s3://inbox/new/a paper.pdf', 'completed'],
      ['s3://inbox/new/deep/scan.PDF', 'completed'],
    ]);
    const values = (await query(OUT, 'SELECT value FROM pdf_sections')).map((row: { value: string }) => row.value);
    expect(values.length).toBeGreaterThan(10);
    expect((await rowsOf('pdf_sections')).map((row) => row.value).sort()).toEqual(values.sort());
    expect(await readdir(cwd)).toEqual(['.pagelake']);
  });

  test('another machine finds nothing to do, and upkeep leaves the rows as they are', async () => {
    const before = await rowsOf('pdf_ocr_results');
    const again = await pagelake(['run', 's3://inbox/new/', '--out', OUT], { cwd: scratch() });
    expect(again.code, again.stderr).toBe(0);
    const upkeep = await pagelake(['maintain', '--out', OUT], { cwd, env: { PAGELAKE_VACUUM_RETENTION_HOURS: '0' } });
    expect(upkeep.code, upkeep.stderr).toBe(0);
    expect(new Set(await rowsOf('pdf_ocr_results'))).toEqual(new Set(before));
  });

  test('one object is read and trimmed into the bucket', async () => {
    const { code, stderr } = await run('s3://inbox/newer/paper.pdf', '--out', 's3://lake', '--trim-to-pages', '1');
    expect(code, stderr).toBe(0);
    const profiles = await rowsOf('pdf_profile', 's3://lake');
    expect(profiles).toMatchObject([{ trimmed: true, trimmed_path: expect.stringMatching(/^s3:\/\/lake\/trimmed\//) }]);
    expect(await (await openStore(profiles[0]!.trimmed_path as string, settingsFrom())).stat('')).not.toBeNull();
  });

  test('one file is forgotten and one is pruned', async () => {
    const inbox = await openStore('s3://inbox/notes', settingsFrom());
    for (const name of ['kept', 'forgotten', 'gone']) await inbox.put(`${name}.txt`, Buffer.from(`The ${name} note.`));
    const out = ['--out', 's3://lake/notes'];
    await run('s3://inbox/notes/*.txt', ...out);
    await inbox.delete('gone.txt');
    expect(await pagelake(['forget', 's3://inbox/notes/f*', ...out], { cwd })).toMatchObject({ code: 0 });
    const { stdout } = await run('s3://inbox/notes/*.txt', '--prune', '--json', ...out);
    expect(JSON.parse(stdout).files).toMatchObject({ unchanged: 1, forgotten: 1, pruned: 1 });
    expect(await rowsOf('pdf_sections', out[1])).toMatchObject([{ value: 'The kept note.' }]);
    const lake = await openStore(out[1], settingsFrom());
    expect(await Array.fromAsync(lake.list('state/v1/pages/'))).toHaveLength(1);
    expect(await Array.fromAsync(lake.list('blobs/v1/files/'))).toHaveLength(2);
  });

  test.each([
    ['input', ['s3://absent/pdfs', '--out', OUT]],
    ['output', ['s3://inbox/new', '--out', 's3://absent/lake']],
  ])('a missing %s bucket is named', async (_, args) => {
    const { code, stderr } = await run(...args);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/s3:\/\/absent.*bucket does not exist/)]);
  });
});
