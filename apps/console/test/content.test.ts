import { cellsOf, tableBlock } from '@pagelake/document';
import { PDF_CHUNKS, PDF_SECTIONS, perFileTable } from '@pagelake/lake';
import { sha256 } from '@pagelake/storage';
import { describe, expect, it } from 'vitest';
import { sectionRow, served, sourceRow } from './served.ts';

const NAME = `Zoë's prices.pdf`;
const file_id = sha256(NAME);
const stamp = { file_id, ingestion_timestamp: 1, updated_at: 1 };
const FRUIT = ['Apples', 'Pears', 'Plums', 'Figs', 'Limes', 'Dates', 'Quinces', '=1+1'];
const table = tableBlock(
  [
    [
      { text: 'Depot', rowSpan: 2 },
      { text: 'Stock', columnSpan: 2 },
    ],
    ['Fruit', 'Crates'],
    ...FRUIT.map((fruit, at) => [...(at === 0 ? [{ text: 'North', rowSpan: FRUIT.length }] : []), fruit, '7']),
  ],
  { headerRows: 2 },
);
const sections = [
  sectionRow(NAME, 1, 'The depots sold quinces, and quinces only.'),
  sectionRow(NAME, 2, table.text, { kind: 'table', page_number: 2, last_page_number: 3 }),
  sectionRow('other.pdf', 1, 'A quince is a hard fruit that few people eat raw.'),
];

/** A grid in short: `*` marks a header, and `2x1` a span of two rows and one column. */
const sketch = (grid) =>
  grid.map((cells) =>
    cells
      .map(({ text, row_span: rows, column_span: columns, is_header }) =>
        [is_header && '*', text, rows * columns > 1 && ` ${rows}x${columns}`].filter(Boolean).join(''),
      )
      .join(', '),
  );
const HEADER = ['*Depot 2x1, *Stock 1x2', '*Fruit, *Crates'];

async function stocked() {
  const console = await served();
  await console.fill('pdf_source', [sourceRow(NAME), sourceRow('other.pdf')]);
  await console.fill('pdf_sections', sections);
  const cells = cellsOf([sections[1]], new Map([[2, table.grid]]));
  await console.fill(
    'pdf_table_cells',
    cells.map((cell) => ({ ...cell, ...stamp })),
  );
  return console;
}

describe('a table', () => {
  it('has its spans, on each page that it runs over', async () => {
    const { get } = await stocked();
    const [first, next] = await Promise.all([2, 3].map((page) => get(`page?file_id=${file_id}&page=${page}`)));
    expect(sketch(first.sections[0].grid).slice(0, 4)).toEqual([...HEADER, 'North 8x1, Apples, 7', 'Pears, 7']);
    expect(next).toMatchObject({ sections: [], continued: first.sections });
  });

  it('is a CSV file that runs no formula', async () => {
    const { ask } = await stocked();
    const { headers, body } = await ask(`/api/csv?file_id=${file_id}&section=2`);
    expect(headers['content-disposition']).toBe(`attachment; filename*=UTF-8''Zo%C3%AB%27s%20prices.table-1.csv`);
    expect(body).toMatch(/^Depot,Stock,Stock\r\n.*North,"'=1\+1",7\r\n$/s);
    for (const section of [1, 3])
      expect((await ask(`/api/csv?file_id=${file_id}&section=${section}`)).status).toBe(404);
  });

  it('shows a search its header and best rows, with the spans cut to fit', async () => {
    const { get } = await stocked();
    for (const match of ['ranked', 'keyword']) {
      const [{ excerpt, tables }] = (await get(`passages?query=quinces&kind=table&match=${match}`)).items;
      expect([excerpt, tables[0].rows_left_out]).toEqual(['', 3]);
      const rows = ['North 5x1, Apples, 7', 'Pears, 7', 'Plums, 7', 'Figs, 7', 'Quinces, 7'];
      expect(sketch(tables[0].grid)).toEqual([...HEADER, ...rows]);
    }
  });

  it('keeps its spans in a chunk that has only its last rows', async () => {
    const { get, fill } = await stocked();
    const text = `Depots\n\nStock in May\n\n${table.text.split('\n').toSpliced(3, 6).join('\n')}`;
    const place = { page_number: 3, last_page_number: 3, first_paragraph: 1, last_paragraph: 2, chunk_number: 1 };
    await fill(PDF_CHUNKS, [
      { ...stamp, ...place, text, chunk_id: 'c', section_path: ['Depots'], kinds: ['table'], tokens: 9 },
    ]);
    const [{ excerpt, tables }] = (await get('passages?query=quinces&kind=table')).items;
    expect([excerpt, ...sketch(tables[0].grid)]).toEqual([
      'Stock in May',
      ...HEADER,
      'North 2x1, Quinces, 7',
      '=1+1, 7',
    ]);
  });
});

it('ranks passages, filters them in each way of matching, and explains what it cannot do', async () => {
  const { get, ask } = await stocked();
  const found = async (query) =>
    (await get(`passages?query=quince&${query}`)).items.map((hit) => `${hit.file_name[0]}${hit.paragraph_number}`);
  expect(await found('')).toEqual(['Z1', 'o1', 'Z2']);
  expect((await get('passages?query=quince')).items[0].words).toEqual(['quinces']);
  const filters = { 'file=OTHER': ['o1'], [`file=${file_id}&kind=paragraph`]: ['Z1'], 'pages=3-': ['Z2'] };
  for (const [filter, hits] of Object.entries(filters)) {
    for (const match of ['ranked', 'keyword']) expect(await found(`${filter}&match=${match}`), filter).toEqual(hits);
  }
  expect((await get('passages?query=quince&match=semantic')).notes[0]).toContain('needs embeddings');
  expect(await ask('/api/passages?query=a&pages=7-3')).toMatchObject({
    status: 400,
    body: expect.stringContaining('7-3'),
  });
});

it('reads a lake of the first release, whose processors took names that came into use later', async () => {
  const { get, fill } = await served();
  expect((await get('passages?query=quince')).total).toBe(0);
  const released = PDF_SECTIONS.columns.filter(({ name }) => !/^(link|last_page|section_path)/.test(name));
  const own = (name) => ({ name, type: 'string', nullable: true });
  await fill({ ...PDF_SECTIONS, columns: [...released, own('links'), own('last_page_number')] }, [
    { ...sections[1], links: 'mine', last_page_number: 'mine' },
  ]);
  await fill('pdf_source', [sourceRow(NAME)]);
  for (const name of ['pdf_figures', 'pdf_table_cells', 'pdf_field_evidence']) {
    await fill(perFileTable(name, [own('mine')]), [stamp]);
  }
  const page = await get(`page?file_id=${file_id}&page=2`);
  expect(page).toMatchObject({ sections: [{ links: [] }], figures: [] });
  expect(sketch(page.sections[0].grid).slice(0, 2)).toEqual(['*Depot, *Stock, *Stock', 'Depot, Fruit, Crates']);
  expect(await get(`fields?file_id=${file_id}`)).toEqual([]);
  for (const match of ['ranked', 'keyword'])
    expect((await get(`passages?query=plums&pages=2&match=${match}`)).total).toBe(1);
});

it('links a file and its attachment to each other', async () => {
  const { get, fill } = await served();
  const [mail, child] = ['a.eml', 'b.pdf'].map((file_name) => ({ file_name, file_id: sha256(file_name) }));
  await fill('pdf_source', [
    sourceRow('a.eml', { attachment_ids: [child.file_id] }),
    sourceRow('b.pdf', { parent_file_id: mail.file_id }),
  ]);
  expect(await get(`metadata?file_id=${mail.file_id}`)).toMatchObject({ parent: null, attachments: [child] });
  expect(await get(`metadata?file_id=${child.file_id}`)).toMatchObject({ parent: mail, attachments: [] });
});
