import { describe, expect, it } from 'vitest';
import { tablesOn, Typesetter } from '../typesetter.ts';

/** A full grid, with each cell's lines from its top left corner. */
function grid(rows, xs, height = 20, uprights = true) {
  const page = new Typesetter();
  const bottom = 200 + rows.length * height;
  for (let y = 200; y <= bottom; y += height) page.rule(xs[0], y, xs.at(-1));
  if (uprights) for (const x of xs) page.rule(x, 200, x, bottom);
  rows.forEach((row, at) =>
    row.forEach((cell, column) =>
      cell.split('\n').forEach((text, line) => text && page.line(text, xs[column] + 4, 214 + at * height + 12 * line)),
    ),
  );
  return page;
}

const flat = (rows) => rows.map((row) => row.map((cell) => cell.replace(/\n+/g, ' ')));

describe('a grid', () => {
  it('may have one column', () => {
    const rows = [['Tools'], ['Spade'], ['Long ladder'], ['Rope']];
    expect(tablesOn(grid(rows, [72, 300]))).toEqual([rows]);
  });

  it('may be mostly empty', () => {
    const rows = [['Day', 'Wind', 'Tide', 'Rain', 'Sun'], ...Array.from({ length: 5 }, () => ['', '', '', '', ''])];
    expect(tablesOn(grid(rows, [72, 150, 230, 310, 390, 470]))).toEqual([rows]);
  });

  it('keeps the paragraphs of a cell together, and a place for a picture', () => {
    const rows = [
      ['Part', 'Photo', 'Notes'],
      ['Gate', '', 'Rusted through.\n\nOrder a new one.'],
      ['Wall', '', 'Sound.'],
    ];
    const page = grid(rows, [72, 150, 230, 400], 50);
    page.geometry.figures.push([155, 255, 225, 295], [155, 305, 225, 345]);
    expect(tablesOn(page)).toEqual([flat(rows)]);
  });

  it('gives spans, header rows and boxes', () => {
    const page = new Typesetter().line('Site', 76, 224).line('Catch', 240, 214);
    page.table([['', 'May', 'June']], [76, 240, 340], 234).table([['Weir', '12', '30']], [76, 240, 340], 254);
    for (const y of [200, 240, 260]) page.rule(72, y, 350);
    for (const x of [72, 150, 350]) page.rule(x, 200, x, 260);
    const [{ grid }] = page.rule(150, 220, 350).rule(250, 220, 250, 260).blocks();
    expect(grid).toMatchObject({ rows: 3, columns: 3, headerRows: 2 });
    expect(grid.cells.slice(0, 2)).toMatchObject([
      { row: 0, column: 0, rowSpan: 2, columnSpan: 1 },
      { row: 0, column: 1, rowSpan: 1, columnSpan: 2 },
    ]);
    expect(grid.cells[0].box.slice(0, 2)).toEqual([expect.closeTo(76 / 612, 3), expect.closeTo(216 / 792, 3)]);
  });

  it('is the plot of a chart if an axis stands beside it', () => {
    const labels = [
      ['12', '30', '9'],
      ['41', '22', '35'],
      ['47', '48', '56'],
    ];
    const page = grid(labels, [100, 180, 260, 340], 40);
    expect(tablesOn(page)).toEqual([labels]);
    ['90', '60', '30', '0'].forEach((tick, at) => page.flushRight(tick, 94, 203 + 40 * at));
    expect(tablesOn(page)).toEqual([]);
  });
});

describe('rules between rows alone', () => {
  it('mark out a table whose cells differ in size and baseline, as on a slide', () => {
    const page = grid([['Step', 'What happens'], [''], [''], ['']], [72, 220, 540], 40, false);
    const rows = ['Survey', 'Repair', 'Handover'].map((name) => [name, 'The crew goes out and reports back']);
    rows.forEach(([name, text], at) =>
      page.line(name, 76, 266 + 40 * at, { size: 14, bold: true }).line(text, 224, 258 + 40 * at, { size: 9 }),
    );
    expect(tablesOn(page)).toEqual([[['Step', 'What happens'], ...rows]]);
  });

  it('mark out a table that is yet to be filled in', () => {
    const rows = [['Sample', 'Weight', 'Colour'], ...['Clay', 'Silt', 'Sand'].map((name) => [name, '', ''])];
    expect(tablesOn(grid(rows, [72, 200, 300, 400], 20, false))).toEqual([rows]);
  });

  it('mark out a table of one row beside a caption', () => {
    const page = new Typesetter().rule(72, 200, 300).rule(72, 218, 300).rule(72, 236, 300);
    const rows = [
      ['North', 'South'],
      ['Open', 'Shut'],
    ];
    expect(tablesOn(page.table(rows, [76, 290], 213, 18).line('Table 3: The gates', 72, 254))).toEqual([rows]);
  });
});

describe('a header', () => {
  it('joins the lines of each head, under the head of their group', () => {
    const page = new Typesetter().rule(72, 170, 400).line('Spending', 300, 182).rule(240, 186, 400).rule(72, 214, 400);
    page.table([['', 'First', 'Second']], [72, 290, 390], 198).table([['Item', 'Half', 'Half']], [72, 290, 390], 210);
    const body = [
      ['Stone', '1,200', '1,350'],
      ['Labour', '640', '702'],
    ];
    expect(tablesOn(page.table(body, [72, 290, 390], 228).rule(72, 248, 400))).toEqual([
      [['Item', 'Spending', 'Spending'], ['Item', 'First Half', 'Second Half'], ...body],
    ]);
  });

  it('ends before the first figures, though the first stripe starts below them', () => {
    const rows = [['', 'Plan', 'Actual'], ...['Stone', 'Timber', 'Labour'].map((name) => [name, '640', '702'])];
    const page = new Typesetter().table(rows, [72, 290, 390], 200).rule(72, 218, 400).rule(72, 232, 400);
    expect(tablesOn(page)).toEqual([rows]);
  });
});

describe('boxes', () => {
  const box = (page, left, top, right, bottom) =>
    page.rule(left, top, right).rule(left, bottom, right).rule(left, top, left, bottom).rule(right, top, right, bottom);

  it('are no table where they are the stacked bars of a chart', () => {
    const page = new Typesetter();
    ['Stone', 'Timber', 'Labour', 'Fuel'].forEach((name, at) => {
      const [y, xs] = [200 + 24 * at, [140, 220 + 9 * at, 340 - 7 * at, 460]];
      page.line(name, 72, y + 12);
      xs.slice(1).forEach((x, k) =>
        box(page, xs[k], y, x, y + 16).line(`${20 + k + at}%`, (xs[k] + x) / 2 - 8, y + 12),
      );
    });
    expect(tablesOn(page)).toEqual([]);
  });

  it('are no table where connectors join them into a diagram', () => {
    const page = new Typesetter().rule(172, 215, 212);
    for (const x of [72, 212]) {
      for (const y of [200, 260, 320]) box(page, x, y, x + 100, y + 30).line('Lock keeper', x + 20, y + 18);
      page.rule(x + 50, 230, x + 50, 260).rule(x + 50, 290, x + 50, 320);
    }
    expect(tablesOn(page)).toEqual([]);
  });
});
