import { randomBytes } from 'node:crypto';
import { openStore, sha256 } from '@pagelake/storage';
import { afterAll, expect, it, vi } from 'vitest';
import { needs } from '../../../test/support/needs.ts';
import { startMoto } from '../../../tools/peers/moto.ts';
import { sectionRow, served, sourceRow } from './served.ts';

const MB = 1_000_000;

const moto = await needs('the console on S3', () => startMoto());
afterAll(() => moto?.stop());

it.skipIf(!moto)('fetches from S3 neither the columns nor the files that a view does not show', async () => {
  Object.assign(process.env, moto.env, { AWS_ALLOW_HTTP: 'true' });
  await moto.createBucket('lake');
  const { ask, fill, settings } = await served({ out: 's3://lake/papers' });
  await fill('pdf_source', [sourceRow('a.pdf', { file_content: randomBytes(MB) })]);
  await fill('pdf_sections', [sectionRow('a.pdf', 1, '| Quinces |\n| --- |\n| 7 |', { kind: 'table' })]);
  await fill('pdf_sections', [sectionRow('b.pdf', 1, randomBytes(MB).toString('base64'))]);

  const gets = vi.spyOn(Object.getPrototypeOf(await openStore(settings.out, settings)), 'get');
  const fetchedBy = async (...views) => {
    gets.mockClear();
    for (const view of views) expect((await ask(`/api/${view}`)).status, view).toBe(200);
    return gets.mock.settledResults.reduce((bytes, { value }) => bytes + (value?.length ?? 0), 0);
  };
  const id = sha256('a.pdf');
  const ofFile = ['document', 'page', 'metadata', 'fields'].map((view) => `${view}?file_id=${id}`);
  const inFile = [`csv?file_id=${id}&section=1`, `passages?query=quince&match=keyword&file=${id}`];
  expect(await fetchedBy(...ofFile, ...inFile, 'files', 'errors', 'overview')).toBeLessThan(MB / 4);
  // A search of the whole lake does need all of its text.
  expect(await fetchedBy('passages?query=quince')).toBeGreaterThan(0.9 * MB);
});
