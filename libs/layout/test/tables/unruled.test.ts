import { describe, expect, it } from 'vitest';
import { kindsAndTexts, prose, tablesOn, Typesetter } from '../typesetter.ts';

const HEADER = ['Date', 'Details', 'Paid out', 'Paid in'];
const ENTRIES = [
  ['01 Mar', ['Opening deposit'], '', '500.00'],
  ['02 Mar', ['Card payment', 'Corner Shop', 'Ref 88213'], '34.73', ''],
  ['03 Mar', ['Salary'], '', '2,100.00'],
  ['', ['Direct debit', 'City Water'], '41.00', ''],
  ['07 Mar', ['Transfer', 'Rent share', 'Thanks'], '', '450.00'],
] as const;

describe('a table that is drawn cell by cell', () => {
  it.each([
    ['middle', 0.5],
    ['foot', 1],
  ])('keeps entries whole whose date and amounts stand at their %s', (_, share) => {
    const page = new Typesetter().line('Date', 72, 100).line('Details', 130, 100);
    page.flushRight('Paid out', 340, 100).flushRight('Paid in', 420, 100);
    let y = 115;
    for (const [date, details, paid, received] of ENTRIES) {
      const level = y + share * 12 * (details.length - 1);
      if (date) page.line(date, 72, level);
      details.forEach((text, at) => page.line(text, 130, y + 12 * at));
      page.flushRight(paid || received, paid ? 340 : 420, level);
      y += 12 * details.length + 3;
    }
    const rows = ENTRIES.map(([date, details, ...amounts]) => [date, details.join(' '), ...amounts]);
    expect(tablesOn(page)).toEqual([[HEADER, ...rows]]);
  });

  it('stays apart from an address beside it', () => {
    const address = ['Marlow Joinery', '14 Quay Street', 'Falmouth TR11', 'Cornwall'];
    const fields = [
      ['Invoice number', '2041'],
      ['Invoice date', '12.03.2024'],
      ['Customer', '88213'],
    ];
    const page = new Typesetter();
    address.forEach((text, at) => page.line(text, 72, 200 + 12 * at));
    page.table(fields, [340, 500], 200, 15);
    expect(tablesOn(page)).toEqual([fields]);
    expect(kindsAndTexts(page.blocks())).toContainEqual(['paragraph', address.join(' ')]);
  });

  it.each([[[]], [['Marlow Joinery', '14 Quay Street', 'Falmouth']]])(
    'is no part of the items just below: %j',
    (address) => {
      const fields = [
        ['Invoice number', '2041'],
        ['Due date', '11.04.2024'],
      ];
      const items = [
        ['Description', 'Qty', 'Price', 'Amount'],
        ['Oak planks', '12', '14.50', '174.00'],
        ['Delivery', '1', '35.00', '35.00'],
        ['Screws', '3', '8.20', '24.60'],
      ];
      const page = new Typesetter();
      address.forEach((text, at) => page.line(text, 72, 200 + 12 * at));
      page.table(fields, [340, 500], 200, 15).table(items, [72, 360, 430, 500], 238);
      expect(tablesOn(page).at(-1)).toEqual(items);
      // Tags say which words are cells, but not where one table ends.
      for (const [order, run] of page.geometry.runs.entries()) {
        const last = page.geometry.runs[order - 1];
        const goesOn = last && run.box[1] === last.box[1] && run.box[0] - last.box[2] < 5;
        run.tag = goesOn ? last.tag : { role: 'TD', order };
      }
      expect(tablesOn(page).at(-1)).toEqual(items);
      expect(page.blocks().map(({ text }) => text)).toContainEqual(expect.stringMatching(/Invoice number\W+2041/));
    },
  );
});

describe('two rows without rules', () => {
  function pageWith(heads: string[], values: string[], bold = false): Typesetter {
    const page = new Typesetter();
    const y = page.paragraph(prose('First'), 72, 100, 460) + 14;
    heads.forEach((text, at) => page.line(text, 72 + 110 * at, y, { bold }));
    values.forEach((text, at) => page.line(text, 72 + 110 * at, y + 15));
    page.paragraph(prose('Second'), 72, y + 45, 460);
    return page;
  }

  it.each([
    [['Region', 'Sales'], ['North', '1,240'], false],
    [['Name', 'Role'], ['Ann Lee', 'Treasurer'], true],
  ])('are a table under the header %s', (heads, values, bold) => {
    expect(tablesOn(pageWith(heads, values, bold))).toEqual([[heads, values]]);
  });

  it('are no table if they are authors over their towns', () => {
    expect(tablesOn(pageWith(['Ann Lee', 'Tom Okafor'], ['Bergen', 'Halifax'], true))).toEqual([]);
  });
});

it('finds a table on a slide whose footer has more text than the table', () => {
  const page = new Typesetter().line('Figures by route', 20, 60, { size: 26 });
  const rows = [
    ['Route', '2022', '2023'],
    ['North', '120', '140'],
    ['South', '80', '75'],
  ];
  rows.forEach((row, at) => row.forEach((text, cell) => page.line(text, 40 + 100 * cell, 300 + 26 * at, { size: 20 })));
  page.line('Ann Lee of the Harbour University', 20, 785).line('Ferry service review for the board', 300, 785);
  expect(tablesOn(page)).toEqual([rows]);
});

it('finds a short table of few marks under a bold header', () => {
  const rows = [
    ['Task', 'Mon', 'Tue', 'Wed'],
    ['Sweep', 'x', '', ''],
    ['Paint', '', 'x', ''],
    ['Tar', '', '', 'x'],
    ['Oil', 'x', '', ''],
  ];
  const page = new Typesetter();
  rows.forEach((row, at) =>
    row.forEach((text, cell) => text && page.line(text, 72 + 70 * cell, 200 + 16 * at, { bold: at === 0 })),
  );
  expect(tablesOn(page)).toEqual([rows]);
});

it('finds a grid of one column and two rows under a bold header', () => {
  const page = new Typesetter().rule(72, 200, 72, 260).rule(272, 200, 272, 260).rule(72, 260, 272);
  const names = ['Members', 'Ann Lee', 'Bob Ray'];
  names.forEach((text, at) => page.rule(72, 200 + 20 * at, 272).line(text, 78, 214 + 20 * at, { bold: at === 0 }));
  expect(tablesOn(page)).toEqual([names.map((name) => [name])]);
});

describe('two rows that line up', () => {
  const bold = { bold: true };
  function between(): Typesetter {
    const page = new Typesetter();
    page.paragraph(prose('First'), 72, 200, 460);
    page.paragraph(prose('Second'), 72, 340, 460);
    return page;
  }

  it('are no table if they are signatures, drawn one after the other', () => {
    const page = between().line('For the seller', 72, 280, bold).line('John Smith', 72, 292);
    expect(tablesOn(page.line('For the buyer', 260, 280, bold).line('Mary Jones', 260, 292))).toEqual([]);
  });

  it('are no table if a tab sets their ends at the margin', () => {
    const page = between().line('Senior engineer', 72, 280, bold).flushRight('Falmouth', 532, 280, bold);
    expect(tablesOn(page.line('Harbour works', 72, 292).flushRight('2019 – 2023', 532, 292))).toEqual([]);
  });

  it('are no header and page number at the top of a page', () => {
    const rows = [
      ['Region', 'Staff', 'Sales'],
      ['North', '12', '340'],
    ];
    expect(tablesOn(between().table(rows, [72, 250, 400], 60))).toEqual([rows]);
  });
});

it('parts debits from credits under heads that are only a space apart', () => {
  const page = new Typesetter()
    .line('Date', 72, 200)
    .line('Details', 130, 200)
    .flushRight('Debited Credited', 340, 200);
  const edge = page.geometry.runs.at(-2).box[2];
  const entries = [
    ['01 Mar', 'Rent', '34.73', ''],
    ['02 Mar', 'Wages', '', '2100.00'],
    ['03 Mar', 'Water', '41.00', ''],
  ];
  entries.forEach(([date, details, paid, received], at) => {
    const y = 214 + 14 * at;
    page
      .line(date, 72, y)
      .line(details, 130, y)
      .flushRight(paid || received, paid ? edge : 340, y);
  });
  expect(tablesOn(page)).toEqual([[['Date', 'Details', 'Debited', 'Credited'], ...entries]]);
});
