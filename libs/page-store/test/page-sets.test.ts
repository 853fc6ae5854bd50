import { expect, it } from 'vitest';
import { aJob, aPage, stageResources } from '../../../test/event-fixtures/events.ts';
import { PageSets, SEGMENT_PAGES } from '../src/index.ts';

const job = aJob();
const texts = (pages) => pages?.map((page) => page.body.blocks[0].text);

it('gives a file back only when no page is missing, whoever stored the others', async () => {
  const { state } = stageResources();
  expect(await new PageSets(state).add(job, [aPage(job, 3, 3, { text: 'c' })])).toBeUndefined();
  expect(
    await new PageSets(state).add(job, [aPage(job, 3, 3, { text: 'c' }), aPage(job, 1, 3, { text: 'a' })]),
  ).toBeUndefined();
  expect(texts(await new PageSets(state).add(job, [aPage(job, 2, 3, { text: 'b' })]))).toEqual(['a', 'b', 'c']);
  expect(await Array.fromAsync(state.list(''))).toHaveLength(1);
});

it('lets a page that is read again replace its twin, unless it came out worse', async () => {
  const sets = new PageSets(stageResources().state);
  await sets.add(job, [
    aPage(job, 1, 2, { text: 'a', extracted_at: 1 }),
    aPage(job, 2, 2, { text: 'b', extracted_at: 1 }),
  ]);
  expect(texts(await sets.add(job, [aPage(job, 2, 2, { text: 'new' })]))).toEqual(['a', 'new']);
  expect(texts(await sets.add(job, [aPage(job, 1, 2, { text: '', status: 'failed' })]))).toEqual(['a', 'new']);
});

it('never mixes passes, and drops the pages of one that was overtaken', async () => {
  const sets = new PageSets(stageResources().state);
  const later = aJob({ generation: 2000 });
  await sets.add(job, [aPage(job, 1, 2, { text: 'old' })]);
  expect(texts(await sets.before(later))).toEqual(['old']);
  expect(await sets.add(later, [aPage(later, 2, 2, { text: 'b' })])).toBeUndefined();
  expect(await sets.add(job, [aPage(job, 2, 2)])).toBeUndefined();
  expect(texts(await sets.add(later, [aPage(later, 1, 2, { text: 'a' })]))).toEqual(['a', 'b']);
});

it('loses no page when two writers finish a file at once', async () => {
  const { state } = stageResources();
  const results = await Promise.all([1, 2, 3, 4].map((page) => new PageSets(state).add(job, [aPage(job, page, 4)])));
  expect(results.some((pages) => pages?.length === 4)).toBe(true);
});

it('keeps a long file in several segments, and only one copy of a page that came twice', async () => {
  const { state } = stageResources();
  const sets = new PageSets(state);
  const count = 2 * SEGMENT_PAGES + 1;
  const pages = Array.from({ length: count }, (_, at) => aPage(job, at + 1, count, { text: `p${at}` }));
  const stored = () => Array.fromAsync(state.list(''), ({ key }) => Number(key.split('/').at(-1).split('-')[1]));
  expect(await sets.add(job, pages.slice(1))).toBeUndefined();
  expect(texts(await sets.add(job, pages.slice(0, 1)))).toEqual(texts(pages));
  expect(texts(await sets.add(job, pages.slice(0, 2)))).toEqual(texts(pages));
  expect((await stored()).sort()).toEqual([1, SEGMENT_PAGES, SEGMENT_PAGES]);
});

it('names a damaged segment, and lets the next pass start afresh', async () => {
  const { state } = stageResources();
  const sets = new PageSets(state);
  await sets.add(job, [aPage(job, 1, 2)]);
  const [{ key }] = await Array.fromAsync(state.list(''));
  await state.put(key, Buffer.from('rubbish'));
  await expect(sets.add(job, [aPage(job, 2, 2)])).rejects.toThrow(`${state.uri(key)} are damaged`);

  const later = aJob({ generation: 2000 });
  expect(await sets.before(later)).toEqual([]);
  expect(await sets.add(later, [aPage(later, 1, 2), aPage(later, 2, 2)])).toHaveLength(2);
  expect(await state.get(key)).toBeNull();
});
