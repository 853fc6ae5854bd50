import { cellsOf, tableFromMarkdown, tableToMarkdown } from '@pagelake/document';
import { describe, expect, it } from 'vitest';
import { blocksFromMarkdown } from '../../src/index.ts';
import { parse, Typesetter } from '../typesetter.ts';

const HEADER = ['Boat', 'Out', 'In', 'Total'];
const FIRST = ['Tern', 'Gull', 'Skua'].map((name) => [name, '1.50', '2.50', '4.00']);
const SECOND = ['Auk', 'Shag', 'Coot'].map((name) => [name, '7.25', '', '7.25']);

const at = (rows, y) => new Typesetter().table(rows, [72, 300, 400, 500], y);
const tablesOf = (...pages) =>
  parse(...pages).sections.flatMap(({ kind, value }) => (kind === 'table' ? [tableFromMarkdown(value)] : []));

describe('a table that runs over a page break', () => {
  it.each([
    ['repeats its header', [HEADER, ...SECOND]],
    ['has no header, and one column empty', SECOND],
  ])('is one table if the second part %s', (_, rows) => {
    const pages = [at([HEADER, ...FIRST], 640), at(rows, 120)];
    expect(tablesOf(...pages)).toEqual([[HEADER, ...FIRST, ...SECOND]]);
    const { sections, grids } = parse(...pages);
    expect(sections[0]).toMatchObject({ page_number: 1, last_page_number: 2 });
    const last = cellsOf(sections, grids).at(-1);
    expect(last).toMatchObject({ row_number: 7, column_number: 4, page_number: 2, number: 7.25 });
    expect(last.bbox[1]).toBeLessThan(0.25);
  });

  it('is joined in Markdown too, with a row that the break cut', () => {
    const head = ['Part', 'State'];
    const pages = [
      [head, ['Gate', 'Rusted at the']],
      [head, ['', 'lower hinge'], ['Wall', 'Sound']],
    ].map((rows) => blocksFromMarkdown(tableToMarkdown(rows)));
    expect(tablesOf(...pages)).toEqual([[head, ['Gate', 'Rusted at the lower hinge'], ['Wall', 'Sound']]]);
  });

  it.each([
    ['has another header', () => [at([HEADER, ...FIRST], 640), at([['Net', 'Long', 'Wide', 'Deep'], ...FIRST], 120)]],
    [
      'has its own caption',
      () => [at([HEADER, ...FIRST], 640), at([HEADER, ...FIRST], 150).line('Table 2: June', 72, 130)],
    ],
    ['follows a page with room to spare', () => [at([HEADER, ...FIRST], 200), at([HEADER, ...FIRST], 120)]],
  ])('is not joined to one that %s', (_, pages) => {
    expect(tablesOf(...pages())).toHaveLength(2);
  });
});

describe('a row that a page break leaves alone', () => {
  const [LAST] = SECOND;

  it.each([
    ['the last row', [HEADER, ...FIRST], [LAST]],
    ['the last row under the header', [HEADER, ...FIRST], [HEADER, LAST]],
    ['the header', [HEADER], [...FIRST, LAST]],
  ])('joins its table if it is %s', (_, above, below) => {
    expect(tablesOf(at(above, 640), at(below, 120))).toEqual([[HEADER, ...FIRST, LAST]]);
  });

  it('is not a title with a date at the margin', () => {
    const next = new Typesetter().line('Sailing times', 72, 120).flushRight('Early March', 500, 120);
    expect(tablesOf(at([HEADER, ...FIRST], 640), next)).toEqual([[HEADER, ...FIRST]]);
  });

  it('has no words where the table has figures', () => {
    const signed = at([['Checked', 'Ann', 'Lee', '12.03.2024']], 120);
    expect(tablesOf(at([HEADER, ...FIRST], 640), signed)).toEqual([[HEADER, ...FIRST]]);
  });

  it('is not a title in bold over a table of words', () => {
    const setAt = (page: Typesetter, row: string[], y: number, bold = false): Typesetter =>
      row.reduce((_, text, column) => page.line(text, 72 + 150 * column, y, { bold }), page);
    const tasks = [
      ['Task', 'Owner', 'State'],
      ...['Paint', 'Rig', 'Caulk', 'Launch'].map((task) => [task, 'Ann', 'Open']),
    ];
    const first = new Typesetter();
    tasks.forEach((row, line) => setAt(first, row, 580 + 14 * line));
    expect(tablesOf(first, setAt(new Typesetter(), ['Appendix', 'Harbour', 'March'], 120, true))).toEqual([tasks]);
  });

  it('is not a line of signatures before a table with a header of its own', () => {
    const signed = at([['Clerk', 'Mate', 'Cook', 'Master']], 640);
    expect(tablesOf(signed, at([HEADER, ...FIRST], 120))).toEqual([[HEADER, ...FIRST]]);
  });
});

it('drops the notices that a joined table goes on, unless they say more', () => {
  const textsWith = (notice: string): string[] => {
    const first = at([HEADER, ...FIRST], 600).line('Continued on next page', 380, 690);
    const { sections } = parse(first, at([HEADER, ...SECOND], 150).line(notice, 72, 120));
    return sections.flatMap(({ kind, value }) => (kind === 'table' ? [] : value));
  };
  expect(textsWith('Table 1 – continued from previous page')).toEqual([]);
  expect(textsWith('Table 1 (continued): the winter months')).toEqual(['Table 1 (continued): the winter months']);
});
