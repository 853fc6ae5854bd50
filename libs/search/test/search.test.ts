import { settingsFrom } from '@pagelake/config';
import { PDF_SECTIONS, PDF_SOURCE } from '@pagelake/lake';
import { openDeltaLake } from '@pagelake/lake/delta-lake';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';
import { excerptOf, matchesIn, Searcher } from '../src/index.ts';

const FILES = {
  'lakes/survey_1.pdf': [
    'The lake is deep.',
    'Pike live in the lake, and the lake feeds the pike.',
    'The lake was studied by divers, who were running tests.',
    'Particles settle in the lake.',
    '| Fish | Count |\n| --- | --- |\n| pike | 7 |',
  ],
  'other/surveyX1.pdf': [
    'Modern art of the lake.',
    'ÉTÉ au café, straße',
    'Глубокое Озеро',
    '我们使用Python测量湖水的深度。',
    '東京都の人口は増えている。',
    'ทะเลสาบนี้ลึกมาก',
    '호수에서 물고기가 산다',
    'To be or not to be.',
    'Herons nest by the shore in spring.',
    'Ames (1990) Herons.',
  ],
};
const settings = settingsFrom({ out: scratch() });
let lake, searcher;

beforeAll(async () => {
  lake = await openDeltaLake(settings);
  searcher = new Searcher(lake, settings);
  await Promise.all([PDF_SOURCE, PDF_SECTIONS].map((table) => lake.ensure(table)));
  for (const [path, values] of Object.entries(FILES)) {
    const own = { file_id: path, ingestion_timestamp: 1, updated_at: 1 };
    const names = { file_path: `/in/${path}`, file_name: path, relative_path: path };
    const state = { file_size: 1, modification_time: 1, processing_status: 'completed', processing_attempts: 1 };
    await lake.replace('pdf_source', [{ key: path, rows: [{ ...own, ...names, ...state }] }]);
    const rows = values.map((value, at) => ({
      ...own,
      value,
      doc_id: path,
      attachment_name: path,
      section_name: value.startsWith('Ames') ? '7. References' : null,
      kind: value.startsWith('|') ? 'table' : 'paragraph',
      paragraph_number: at + 1,
      line_number: at + 1,
      page_number: at + 1,
    }));
    await lake.replace('pdf_sections', [{ key: path, rows }]);
  }
});
afterAll(() => lake.close());

const texts = async (query, more = {}) => (await searcher.search({ query, ...more })).hits.map(({ text }) => text);

it('scores by BM25', async () => {
  const all = Object.values(FILES).flat();
  const mean = all.join('').length / all.length;
  const idf = Math.log(1 + (all.length - 2 + 0.5) / (2 + 0.5));
  const score = (text, count) => (idf * count * 2.2) / (count + 1.2 * (0.25 + (0.75 * text.length) / mean));
  const { hits, match } = await searcher.search({ query: 'Where are the pikes?' });
  expect(match).toBe('ranked');
  expect(hits).toMatchObject([
    { page_number: 2, file_path: '/in/lakes/survey_1.pdf', score: expect.closeTo(score(all[1], 2), 4) },
    { page_number: 5, kinds: ['table'], score: expect.closeTo(score(all[4], 1), 4) },
  ]);
});

it.each([
  ['studies', 'studied'],
  ['runs', 'running'],
  ['art', 'Modern'],
  ['ete', 'ÉTÉ'],
  ['CAFÉ', 'café'],
  ['cafe\u0301', 'café'],
  ['озеро', 'Озеро'],
  ['python', 'Python'],
  ['Python测量', 'Python'],
  ['湖水的深度是什么', '深度'],
  ['東京の人口', '人口'],
  ['ทะเลสาบลึก', 'ลึก'],
  ['물고기는', '물고기'],
  ['to be', 'To be'],
  ["divers'); -- \\ ? %", 'divers'],
])('finds just one section for %s', async (query, word) => {
  const found = await texts(query);
  expect(found).toEqual([expect.stringContaining(word)]);
  expect(matchesIn(found[0], query)).not.toEqual([]);
});

it.each([
  ['lake feeds', 'Pike live', ['lake', 'lake', 'feeds']],
  ['python 测量', '我们', ['Python', '测量']],
  ['使用 python', '我们', ['使用', 'Python']],
])('counts each word of %s where they stand side by side', async (query, opening, words) => {
  const scoreOf = async (query) => (await searcher.search({ query })).hits.find(({ text }) => text.startsWith(opening));
  const { score, text } = await scoreOf(query);
  const [first, second] = await Promise.all(query.split(' ').map(scoreOf));
  expect(score).toBeCloseTo(first.score + second.score, 4);
  expect(matchesIn(text, query).map(({ start, end }) => text.slice(start, end))).toEqual(words);
});

it('scores a long query as it does the words of it that the lake holds', async () => {
  const absent = `national relative generate organise political economic develop education community information
    require observe structure compare different process function create provide include support`;
  const hitsOf = async (query) => (await searcher.search({ query })).hits;
  expect(await hitsOf(`art pikes ${absent}`)).toEqual(await hitsOf('art pikes'));
});

it('does not find a word at the end of a longer one', async () => {
  expect(await texts('ike')).toEqual([]);
  expect(matchesIn('Pike', 'ike')).toEqual([]);
});

it('marks down a reference list, and still finds it', async () => {
  expect(await texts('herons')).toEqual([expect.stringContaining('nest'), expect.stringContaining('Ames')]);
});

it('filters by file, kind and page', async () => {
  expect(await texts('lake', { files: ['other'] })).toEqual(['Modern art of the lake.']);
  expect(await texts('lake', { files: ['SURVEY_1.pdf'] })).toHaveLength(4);
  expect(await texts('lake', { files: ['survey*.pdf'] })).toHaveLength(5);
  expect(await texts('pike', { kinds: ['table'] })).toEqual([expect.stringContaining('| pike |')]);
  expect(await texts('lake', { pages: [3, 4] })).toHaveLength(2);
  expect(await texts('lake pike', { limit: 1 })).toEqual([expect.stringContaining('feeds')]);
});

it('finds nothing for marks alone, and says what a search by meaning needs', async () => {
  expect(await texts('?!')).toEqual([]);
  await expect(texts('lake', { match: 'hybrid' })).rejects.toMatchObject({ kind: 'usage', code: 'no_embeddings' });
});

it('takes an excerpt from where most of the words are', () => {
  const filler = 'Nothing here. '.repeat(30);
  expect(excerptOf(`A pike. ${filler}Pikes feed at dusk. ${filler}`, 'pike feeding', 60)).toMatch(/^….*Pikes feed.*…$/);
});
