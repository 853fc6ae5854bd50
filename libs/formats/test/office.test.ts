import { describe, expect, it } from 'vitest';
import { cell, compound, docxParts, item, line, outline, p, pptxParts, read, run, shape } from './files.ts';
import { styled, table, xlsxParts, zip } from './files.ts';

const docx = (...body) => zip(docxParts(body.join('')));

describe('DOCX', () => {
  it('numbers headings and items as Word does', async () => {
    const file = docx(
      p('Terms', styled('berschrift1') + item(1)),
      p('Payment', styled('Clause')),
      p('in cash', item(1, 2)),
      p('by card', item(1, 2)),
      p('Notice', styled('Clause')),
      p('by post', item(1, 2)),
      p('A point', item(2)),
      p('Afresh', item(3)),
      p('Goes on', item(3)),
    );
    expect(await outline(file)).toEqual([
      'heading1: 1. Terms',
      'heading2: 1.1 Payment',
      'list_item: (i) in cash',
      'list_item: (ii) by card',
      'heading2: 1.2 Notice',
      'list_item: (i) by post',
      'list_item: A point',
      'list_item: 7. Afresh',
      'list_item: 8. Goes on',
    ]);
  });

  it('marks deletions, leaves out hidden text and field codes, and keeps links and notes', async () => {
    const field = (step) => `<w:r><w:fldChar w:fldCharType="${step}"/></w:r>`;
    const file = docx(
      p(
        `${run('Pay in ')}<w:del><w:r><w:delText>sixty </w:delText></w:r></w:del><w:ins>${run('30')}</w:ins><w:r><w:footnoteReference w:id="5"/></w:r>${run('secret', '<w:vanish/>')}`,
      ),
      p(
        `<w:hyperlink r:id="https://example.org/plan">${run('The ')}${run('plan')}</w:hyperlink>${run(' and ')}${field('begin')}<w:r><w:instrText> HYPERLINK "https://example.org/map" </w:instrText></w:r>${field('separate')}${run('map')}${field('end')}`,
      ),
    );
    expect(await outline(file)).toEqual([
      'paragraph: Pay in ~~sixty~~ 30¹',
      'paragraph: The plan and map',
      'footnote: 1 It had failed twice.',
    ]);
    expect((await read(file)).pages[0].blocks[1].links).toEqual([
      { url: 'https://example.org/plan', text: 'The plan', start: 0 },
      { url: 'https://example.org/map', text: 'map', start: 13 },
    ]);
  });

  it('reads a text box once, and content controls and wrapped HTML', async () => {
    const box = `<w:txbxContent>${p('In a box')}</w:txbxContent>`;
    const file = docx(
      p(
        `<w:r><mc:AlternateContent><mc:Choice><w:drawing>${box}</w:drawing></mc:Choice><mc:Fallback><w:pict>${box}</w:pict></mc:Fallback></mc:AlternateContent></w:r>`,
      ),
      `<w:sdt><w:sdtContent>${p('Filled in')}</w:sdtContent></w:sdt><w:altChunk r:id="chunk.html"/>`,
    );
    expect(await outline(file)).toEqual([
      'paragraph: In a box',
      'paragraph: Filled in',
      'heading2: Wrapped',
      'paragraph: From a web form.',
    ]);
  });

  it('keeps merged cells', async () => {
    const file = docx(
      table(
        [cell('Region', '<w:vMerge w:val="restart"/>'), cell('Sales', '<w:gridSpan w:val="2"/>')],
        [cell('', '<w:vMerge/>'), cell('Q1'), cell('Q2')],
      ),
    );
    const [{ text, grid }] = (await read(file)).pages[0].blocks;
    expect(text).toBe('| Region | Sales | Sales |\n| --- | --- | --- |\n| Region | Q1 | Q2 |');
    expect(grid.cells).toMatchObject([{ rowSpan: 2 }, { columnSpan: 2 }]);
  });

  it('finds headings by their type where no style marks any', async () => {
    const body = p('The quay was rebuilt over two summers, and opened again in May.');
    const file = docx(p(run('Report', '<w:sz w:val="40"/>')), p(run('Works', '<w:b/>')), body);
    expect((await outline(file)).slice(0, 2)).toEqual(['heading1: Report', 'heading2: Works']);
  });
});

describe('XLSX', () => {
  const ROWS = [
    ['Name', 'Day', 'Share', 'Amount', 'Account'],
    ['<c t="s"><v>0</v></c>', [45360, 1], [0.125, 2], [1234.5, 3], 123456789012345],
    ['Bob', [45361, 1], 0.1 + 0.2, '<c><f>D2*2</f></c>', '<c t="b"><v>1</v></c>'],
  ];
  const TABLE = `table: | Name | Day | Share | Amount | Account |
| --- | --- | --- | --- | --- |
| Zoë | 2024-03-09 | 12.50% | 1,234.50 € | 123456789012345 |
| Bob | 2024-03-10 | 0.3 | =D2*2 | TRUE |`;

  it('shows values in their formats, and names hidden sheets without reading them', async () => {
    const file = zip(xlsxParts(ROWS));
    expect(await outline(file)).toEqual(['heading1: Sales', TABLE]);
    expect((await read(file)).pages).toMatchObject([{ kind: expect.stringContaining('1 hidden') }]);
  });

  it('counts days from 1904 where the workbook says so', async () => {
    const file = zip(xlsxParts([[[45360 - 1462, 1]]], { book: '<workbookPr date1904="1"/>' }));
    expect(await outline(file)).toContain('paragraph: 2024-03-09');
  });

  it('finds the same table under a title, across empty rows and above another table', async () => {
    const rows = [['Sales in March'], ROWS[0], [], ROWS[1], [], ROWS[2], [], ['Town', 'Shops'], ['Leeds', 2]];
    const file = zip(xlsxParts(rows, { after: '<mergeCells><mergeCell ref="A1:E1"/></mergeCells>' }));
    expect((await outline(file)).slice(1)).toEqual([
      'paragraph: Sales in March',
      TABLE,
      'table: | Town | Shops |\n| --- | --- |\n| Leeds | 2 |',
    ]);
  });

  it('keeps merged cells, and takes a second row of labels as header', async () => {
    const after = '<mergeCells><mergeCell ref="A1:A2"/><mergeCell ref="B1:C1"/></mergeCells>';
    const file = zip(
      xlsxParts(
        [
          ['Region', 'Sales'],
          ['', 'Q1', 'Q2'],
          ['North', 1, 2],
        ],
        { after },
      ),
    );
    expect((await read(file)).pages[0].blocks[1].grid).toMatchObject({
      headerRows: 2,
      cells: [{ rowSpan: 2 }, { columnSpan: 2 }],
    });
  });
});

it('reads slides in their order: the title, the shapes by their places, and the notes', async () => {
  const numbered = '<a:pPr><a:buAutoNum type="alphaLcParenR"/></a:pPr>';
  const shapes = [
    shape(line('One', numbered) + line('Two', numbered), { at: [500, 0] }),
    shape(line('Inherited bullet') + line('No bullet', '<a:pPr><a:buNone/></a:pPr>'), { placeholder: 'idx="1"' }),
    shape(line('Options'), { placeholder: 'type="title"' }),
  ];
  expect(await outline(zip(pptxParts(shapes.join(''))))).toEqual([
    'heading1: Options',
    'list_item: Inherited bullet',
    'paragraph: No bullet',
    'list_item: a) One',
    'list_item: b) Two',
    'footnote: Say this slowly.',
  ]);
});

const STREAM = Buffer.alloc(100);
const wide = Array.from({ length: 3000 }, () => cell('x'));

it.each([
  ['unsupported_format', /old Word document.*Save it as DOCX/, compound({ WordDocument: STREAM })],
  ['unsupported_format', /old Excel workbook/, compound({ Workbook: STREAM })],
  ['unsupported_format', /OpenDocument/, zip({ mimetype: 'application/vnd.oasis.opendocument.text' })],
  ['unsupported_encryption', /password/, compound({ EncryptionInfo: STREAM, EncryptedPackage: STREAM })],
  ['not_a_pdf', /ZIP archive.*Unpack/, zip({ 'a.txt': 'a' })],
  ['inflation_limit', /max_inflated_mb/, docx(' '.repeat(17 << 20))],
  ['inflation_limit', /max_inflated_mb/, docx(table(wide, ...wide.map((one) => [one])))],
])('refuses a file as %s: %s', async (code, message, file) => {
  await expect(read(file)).rejects.toMatchObject({ kind: 'input', code, message: expect.stringMatching(message) });
});
