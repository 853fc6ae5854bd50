import { describe, expect, it } from 'vitest';
import { tablesOn, Typesetter } from '../typesetter.ts';

const HEADER = ['Date', 'Details', 'Debit', 'Credit', 'Balance'];
const ENTRIES = [
  ['02/05/2025', 'TOLL BRIDGE\nPlate 44\nNorth lane', '3.50', '', '96.50'],
  ['', 'CHANDLER\nRope', '20.00', '', '76.50'],
  ['06/05/2025', 'WAGES\nWeek 18', '', '500.00', '576.50'],
  ['07/05/2025', 'FEE', '1.00', '', '575.50'],
  ['09/05/2025', 'MOORING\nBerth 7\nSecond quarter', '75.00', '', '500.50'],
];

function statement(rows, amountsLast) {
  const page = new Typesetter();
  let y = 200;
  for (const [date, details, ...amounts] of rows) {
    const lines = details.split('\n');
    page
      .table([[date]], [72], y)
      .table([['', ...amounts]], [0, 380, 460, 540], amountsLast ? y + 12 * (lines.length - 1) : y);
    lines.forEach((line, at) => page.line(line, 150, y + 12 * at));
    y += 12 * lines.length;
  }
  return page;
}

const flat = (rows) => rows.map((row) => row.map((cell) => cell.replaceAll('\n', ' ')));

describe.each([false, true])('a statement (amounts on the last line: %s)', (amountsLast) => {
  it('has one row for each entry', () => {
    expect(tablesOn(statement([HEADER, ...ENTRIES], amountsLast))).toEqual([flat([HEADER, ...ENTRIES])]);
  });

  it('keeps a lone credit out of the debits on a page without a header', () => {
    expect(tablesOn(statement(ENTRIES, amountsLast))).toEqual([flat(ENTRIES)]);
  });
});
