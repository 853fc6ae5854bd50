import { describe, expect, it } from 'vitest';
import { cellsOf, tableBlock, tableToCsv, tableToMarkdown } from '../src/index.ts';

const section = (value, kind = 'table') => ({ kind, value, paragraph_number: 4, line_number: 9, page_number: 2 });
const numbers = (rows, prose = '') =>
  cellsOf([section(prose, 'paragraph'), section(tableToMarkdown([['Item', 'Sum'], ...rows.map((sum) => ['x', sum])]))])
    .filter((cell) => cell.row_number > 1 && cell.column_number === 2)
    .map((cell) => cell.number);

describe('cells', () => {
  const block = tableBlock([
    [
      { text: 'Site', rowSpan: 2, header: true, box: [0, 0, 0.2, 0.1] },
      { text: 'Catch', columnSpan: 2, header: true },
    ],
    [
      { text: 'May', header: true },
      { text: 'June', header: true },
    ],
    ['Weir | east', '12', 'ann@example.org'],
  ]);
  const cells = (value) => cellsOf([section(value)], new Map([[9, block.grid]]));
  const brief = (cell) => [cell.row_number, cell.column_number, cell.row_span, cell.column_span, cell.text];

  it('repeats a spanning cell in the Markdown, and lists it once', () => {
    expect(block.text.split('\n')[0]).toBe('| Site | Catch | Catch |');
    expect(cells(block.text).map(brief).slice(0, 5)).toEqual([
      [1, 1, 2, 1, 'Site'],
      [1, 2, 1, 2, 'Catch'],
      [2, 2, 1, 1, 'May'],
      [2, 3, 1, 1, 'June'],
      [3, 1, 1, 1, 'Weir | east'],
    ]);
    expect(cells(block.text).map((cell) => cell.is_header)).toEqual([true, true, true, true, false, false, false]);
    expect(cells(block.text)[0]).toMatchObject({ bbox: [0, 0, 0.2, 0.1], page_number: 2, paragraph_number: 4 });
  });

  it('takes the text from the edited section', () => {
    expect(JSON.stringify(block.grid)).not.toContain('ann@');
    expect(cells(block.text.replace('ann@example.org', '[EMAIL]')).at(-1).text).toBe('[EMAIL]');
    expect(cells(block.text.replace('Catch', 'Haul')).map(brief)).toContainEqual([1, 3, 1, 1, 'Catch']);
  });

  it('drops spans and boxes when an edit changes the shape', () => {
    const longer = cells(`${block.text}\n| Ford | 1 | 2 |`);
    expect(longer).toHaveLength(12);
    expect(longer.every((cell) => cell.bbox === null)).toBe(true);
  });

  it('bounds spans that are absurdly large', () => {
    const { grid } = tableBlock([[{ text: 'a', rowSpan: 1e9, columnSpan: 1e9 }], ['b']]);
    expect([grid.rows, grid.columns]).toEqual([2, 1001]);
  });
});

describe('number', () => {
  it.each([
    ['1,234.50', 1234.5],
    ['1.234,50 €', 1234.5],
    ['1 234,5', 1234.5],
    ["CHF 1'234.50", 1234.5],
    ['₹1,23,456', 123456],
    ['$1,204', 1204],
    ['(3.5)', -3.5],
    ['$ (1,204)', -1204],
    ['-£7', -7],
    ['−0,125', -0.125],
    ['12,50-', -12.5],
    ['12-', -12],
    ['Fr. 12.–', 12],
    ['1.200,- €', 1200],
    ['١٬٢٥٠٫٥', 1250.5],
    ['１２０円', 120],
    ['17%', 17],
    ['.5', 0.5],
    ['0', 0],
  ])('reads %s', (text, value) => expect(numbers([text])).toEqual([value]));

  it.each([
    '1,234',
    '1.234',
    '007',
    '12.03.2024',
    '3-5',
    '2019-',
    '1,2,3',
    '10³',
    '4.1 ± 0.2',
    '12 34',
    '4111111111111111',
    '—',
  ])('leaves %s null', (text) => expect(numbers([text])).toEqual([null]));

  it('takes a figure for a code or a date if one of its shape in the column has a leading zero', () => {
    expect(numbers(['02134', '90210'])).toEqual([null, null]);
    expect(numbers(['03.05', '12.05', '7'])).toEqual([null, null, 7]);
    expect(numbers(['0.50', '1.50', '05', '12'])).toEqual([0.5, 1.5, null, 12]);
  });

  it('lets the column, then the document, settle the decimal mark', () => {
    expect(numbers(['1.234', '7,5'])).toEqual([1234, 7.5]);
    expect(numbers(['1.234', '7.5'], 'Es kostet 3,50 €.')).toEqual([1.234, 7.5]);
    expect(numbers(['1.234'], 'Siehe 3.1: es kostet 3,50 €.')).toEqual([1234]);
    expect(numbers(['1,234', '1.234'], 'It is the sum of the parts. '.repeat(10))).toEqual([1234, null]);
    expect(numbers(['1,234', '850'])).toEqual([1234, 850]);
    expect(numbers(['1,234', '7,5', '2.5'])).toEqual([null, 7.5, 2.5]);
  });
});

it('writes CSV in which text stays text', () => {
  const rows = [
    ['=SUM(A1)', '@cmd', '+44 20 7946', '-2+3'],
    ['007', '-5', '1,204', 'say "hi"'],
  ];
  expect(tableToCsv(rows)).toBe(`"'=SUM(A1)","'@cmd","'+44 20 7946","'-2+3"\r\n"007",-5,"1,204","say ""hi"""\r\n`);
});
