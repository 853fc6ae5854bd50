import { expect, it } from 'vitest';
import { parse, prose, tablesOn, Typesetter } from '../typesetter.ts';

function pageWithText() {
  const page = new Typesetter();
  page.paragraph(prose('Above'), 72, 100, 460);
  page.paragraph(prose('Below'), 72, 420, 460);
  return page;
}

/** Rows of cells, each a list of lines, centred on the row's middle. */
function centred(rows, xs) {
  const page = pageWithText();
  let top = 200;
  for (const row of rows) {
    const height = 12 * Math.max(...row.map((cell) => cell.length));
    row.forEach((cell, column) =>
      cell.forEach((text, at) => page.line(text, xs[column], top + (height - 12 * cell.length) / 2 + 12 * at)),
    );
    top += height + 4;
  }
  return page;
}
const joined = (rows) => [rows.map((row) => row.map((cell) => cell.join(' ')))];

it('reads a statement whose dates are centred beside their entries', () => {
  const rows = [
    [['Date'], ['Details'], ['Out'], ['Balance']],
    [['03 Mar'], ['Transfer', 'From checking'], ['10.00'], ['600.00']],
    [['09 Mar'], ['Standing order', 'Holiday club', 'Ref 12'], ['40.00'], ['560.00']],
    [['12 Mar'], ['Fee'], ['10.00'], ['550.00']],
    [['19 Mar'], ['Transfer', 'To checking'], ['60.00'], ['490.00']],
  ];
  expect(tablesOn(centred(rows, [72, 160, 320, 400]))).toEqual(joined(rows));
});

it('keeps a last row whose label is centred between two lines', () => {
  const rows = [
    [['Term'], ['Meaning']],
    [['Berth'], ['A place at the quay']],
    [['Draught'], ['The depth that a ship needs']],
    [['Pilot'], ['A person who guides ships through', 'the channel']],
  ];
  expect(tablesOn(centred(rows, [72, 160]))).toEqual(joined(rows));
});

it('finds one column that is shaded on every other row', () => {
  const page = pageWithText();
  const items = ['Materials', 'Sand', 'Lime', 'Water'];
  items.forEach((text, at) => {
    const top = 200 + 15 * at;
    page.line(text, 80, top + 11, { bold: at === 0 }).rule(72, top, 272);
    if (at % 2 === 0) page.rule(72, top, 72, top + 15).rule(272, top, 272, top + 15);
  });
  expect(tablesOn(page)).toEqual([items.map((text) => [text])]);
});

const FIGURES = [
  ['Depot', 'Pallets', 'Cost'],
  ...['Corley', 'Brindle', 'Ashby', 'Dunn', 'Elm', 'Firle'].map((name, at) => [name, `${at}10`, `1,${at}70`]),
];

it('takes a header that is tagged as an artifact into its tagged table', () => {
  const page = new Typesetter();
  FIGURES.forEach((row, at) => {
    const tagOf = (column) => (at === 0 ? { role: 'Artifact', order: -1 } : { role: 'TD', order: 3 * at + column });
    row.forEach((text, column) => page.line(text, 80 + 120 * column, 212 + 17 * at, { tag: tagOf(column) }));
    page.rule(72, 200 + 17 * at, 420);
  });
  expect(tablesOn(page)).toEqual([FIGURES]);
});

it('reads a bold line between a label and its table as the caption', () => {
  const page = pageWithText().table(FIGURES, [72, 250, 350], 250);
  page.line('Table 3', 72, 200, { bold: true }).line('Pallets Handled by Depot', 72, 223, { bold: true });
  expect(page.blocks()[1]).toMatchObject({ kind: 'caption', text: 'Table 3 Pallets Handled by Depot' });
});

it('closes up a letter-spaced heading in which half of the gaps are spaces', () => {
  const page = pageWithText();
  let x = 72;
  for (const piece of 'A |N|E|W |WAY |T|O |P|AY'.split('|')) {
    page.line(piece.trim(), x, 400, { size: 13 });
    x = page.geometry.runs.at(-1).box[2] + (piece.endsWith(' ') ? 8.2 : 2.5);
  }
  expect(page.blocks().map(({ text }) => text)).toContain('A NEW WAY TO PAY');
});

it('keeps the label of an abstract apart from the label beside it', () => {
  const page = pageWithText().line('Received on the third of May and accepted in January', 72, 200);
  page.line('ARTICLE INFO', 72, 218).line('ABSTRACT', 215, 218);
  page.paragraph(prose('Silt'), 215, 250, 300);
  expect(page.blocks().map(({ text }) => text)).toContain('ABSTRACT');
});

it('gathers the labels of a chart that has only bars and an axis', () => {
  const page = pageWithText().rule(100, 340, 400).rule(100, 220, 100, 340);
  ['30', '20', '10', '0'].forEach((tick, at) => page.flushRight(tick, 95, 223 + 40 * at));
  page.line('14', 150, 280).line('27', 300, 235);
  expect(page.blocks().map(({ text }) => text)).toEqual([prose('Above'), '30 20 10 0 14 27', prose('Below')]);
});

it('takes the lines under the title of a title slide for no headings', () => {
  const slide = (title, ...rest) => {
    const page = new Typesetter().line(title, 72, 150, { size: 44 });
    rest.forEach(([text, size], at) => page.line(text, 72, 300 + 70 * at, { size }));
    Object.assign(page.geometry, { width: 792, height: 612 });
    return page;
  };
  const point = ['The silt in the channel is rising by a hand in every year that passes.', 20];
  const { sections } = parse(
    slide('A plan for the harbour', ['Spring meeting', 32]),
    slide('Why now', point),
    slide('What next', point),
  );
  expect(sections.filter(({ kind }) => kind === 'heading').map(({ value }) => value)).toEqual([
    'A plan for the harbour',
    'Why now',
    'What next',
  ]);
});
