import { describe, expect, it } from 'vitest';
import { ACCOUNTS } from '../samples.ts';
import { prose, tablesOn, Typesetter } from '../typesetter.ts';

const FOR = 'The old pump is cheap to run and the keeper knows every bolt of it.';
const AGAINST = 'Nobody makes its valves now, so each repair takes several weeks.';
const CHOICES = [['Choice', 'For', 'Against'], ...['Keep', 'Mend', 'Sell'].map((name) => [name, FOR, AGAINST])];

function choices(): Typesetter {
  const page = new Typesetter();
  CHOICES.reduce((y, [name, ...cells]) => {
    page.line(name!, 72, y);
    return Math.max(...cells.map((cell, at) => page.paragraph(cell, 140 + 160 * at, y, 140)));
  }, 200);
  return page;
}

describe('tables', () => {
  it('keep their rows across the gutter of the columns above and below', () => {
    const page = new Typesetter();
    const end = Math.max(...[72, 315].map((x) => page.paragraph(prose('Above', 4), x, 120, 225)));
    page.table(ACCOUNTS, [72, 250, 400, 540], end + 20);
    for (const x of [72, 315]) page.paragraph(prose('Below', 4), x, end + 100, 225);
    expect(tablesOn(page)).toEqual([ACCOUNTS]);
  });

  it('may have several columns of wrapped sentences and no rules', () => {
    expect(tablesOn(choices())).toEqual([CHOICES]);
  });

  it('reach from the rule over their header to the rule at their foot, whatever the cells hold', () => {
    const page = new Typesetter().rule(72, 188, 400).rule(72, 205, 400).rule(72, 296, 400);
    page
      .line('Part', 72, 200, { size: 8 })
      .line('Faults', 200, 200, { size: 8 })
      .line('Wall', 72, 218)
      .line('Seen so far:', 200, 218);
    ['Loose stones', 'Wide cracks', 'Rotten piles', 'Sunk coping'].forEach((fault, at) =>
      page.line('-', 205, 230 + 12 * at).line(fault, 218, 230 + 12 * at),
    );
    page.line('Shut since May.', 200, 278).line('Sluice', 72, 290).line('None', 200, 290);
    expect(tablesOn(page)).toEqual([
      [
        ['Part', 'Faults'],
        ['Wall', 'Seen so far: - Loose stones - Wide cracks - Rotten piles - Sunk coping Shut since May.'],
        ['Sluice', 'None'],
      ],
    ]);
  });

  it('repeat a cell that spans the rows of a grid', () => {
    const page = new Typesetter().line('Pump', 80, 200).line('Season', 180, 200).line('Hours', 280, 200);
    page
      .line('North', 80, 226)
      .line('Winter', 180, 218)
      .line('410', 280, 218)
      .line('Summer', 180, 234)
      .line('95', 280, 234);
    for (const x of [72, 172, 272, 340]) page.rule(x, 188, x, 239);
    page.rule(72, 188, 340).rule(72, 206, 340).rule(172, 223, 340).rule(72, 239, 340);
    expect(tablesOn(page)[0]?.slice(1)).toEqual([
      ['North', 'Winter', '410'],
      ['North', 'Summer', '95'],
    ]);
  });

  it('take in a total under a free line, though it fills fewer cells', () => {
    const total = ['Total', '2,150', '2,287', ''];
    const page = new Typesetter().table(ACCOUNTS, [72, 250, 330, 400], 200).table([total], [72, 250, 330], 276);
    expect(tablesOn(page)).toEqual([[...ACCOUNTS, total]]);
  });

  it('end where a bold header names other columns', () => {
    const page = new Typesetter().table(ACCOUNTS, [72, 250, 330, 400], 200);
    page.line('Pump', 72, 266, { bold: true }).flushRight('Hours', 290, 266, { bold: true });
    page.table(
      [
        ['North', '410'],
        ['South', '95'],
      ],
      [72, 290],
      280,
    );
    expect(tablesOn(page).map((table) => table[0])).toEqual([ACCOUNTS[0], ['Pump', 'Hours']]);
  });
});
