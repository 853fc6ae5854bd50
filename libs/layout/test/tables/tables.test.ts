import { describe, expect, it } from 'vitest';
import { prose, tablesOn, Typesetter } from '../typesetter.ts';

const FIGURES = [
  ['Item', 'Plan', 'Actual'],
  ['Stone', '1,200', '1,350'],
  ['Timber', '', '(75)'],
  ['Labour', '640', '702'],
];

describe('tables', () => {
  it('are found without rules, with empty cells in their place', () => {
    const page = new Typesetter();
    page
      .table(FIGURES, [72, 300, 400], page.paragraph(prose('Before'), 72, 150, 468) + 12)
      .paragraph(prose('After'), 72, 290, 468);
    expect(tablesOn(page)).toEqual([FIGURES]);
    expect(page.blocks().map(({ kind }) => kind)).toEqual(['paragraph', 'table', 'paragraph']);
  });

  it('stay within their column of the page', () => {
    const page = new Typesetter().table(FIGURES, [72, 200, 290], 174, 12);
    page.paragraph(prose('Beside', 6), 315, 150, 225);
    expect(tablesOn(page)).toEqual([FIGURES]);
  });

  it('keep a currency sign with its figure', () => {
    const page = new Typesetter().table(FIGURES, [72, 300, 380], 200).line('$', 240, 214).line('$', 310, 214);
    expect(tablesOn(page)[0]?.[1]).toEqual(['Stone', '$ 1,200', '$ 1,350']);
  });

  it('repeat a header over the columns that it spans', () => {
    const page = new Typesetter().line('Spending', 290, 186).rule(260, 190, 360).table(FIGURES, [72, 290, 360], 200);
    expect(tablesOn(page)).toEqual([[['Item', 'Spending', 'Spending'], ...FIGURES]]);
  });

  it.each([true, false])('join the lines of a wrapped cell (grid: %s)', (grid) => {
    const page = new Typesetter().line('Part', 76, 200).line('State', 204, 200);
    page.line('Gate', 76, 220).line('Rusted through at the', 204, 220).line('lower hinge', 204, 232);
    page.line('Wall', 76, 252).line('Sound | dry', 204, 252).line('Pump', 76, 272).line('New', 204, 272);
    if (grid) for (const y of [188, 208, 240, 260, 280]) page.rule(72, y, 400);
    if (grid) for (const x of [72, 200, 400]) page.rule(x, 188, x, 280);
    expect(tablesOn(page)).toEqual([
      [
        ['Part', 'State'],
        ['Gate', 'Rusted through at the lower hinge'],
        ['Wall', 'Sound | dry'],
        ['Pump', 'New'],
      ],
    ]);
  });

  it('keep the header that stands over a row of labels', () => {
    const rows = [['', '2024', '2025'], ['Costs:', '', ''], ...FIGURES.slice(1)];
    expect(tablesOn(new Typesetter().table(rows, [72, 400, 480], 200))).toEqual([rows]);
  });

  it('are not seen in a frame round two columns of text', () => {
    const page = new Typesetter().rule(66, 130, 546).rule(66, 420, 546);
    for (const x of [66, 306, 546]) page.rule(x, 130, x, 420);
    page.paragraph(prose('Left', 6), 72, 150, 225);
    page.paragraph(prose('Right', 6), 315, 150, 225);
    expect(page.blocks().map(({ text }) => text)).toEqual([prose('Left', 6), prose('Right', 6)]);
  });
});
