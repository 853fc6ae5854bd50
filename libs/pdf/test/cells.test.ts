import { tableFromMarkdown } from '@pagelake/document';
import { describe, expect, it } from 'vitest';
import { blocksOn, ENGINES, lines, PROSE } from './building.ts';

const at = (x: number, y: number, text: string): string => `BT /F1 10 Tf ${x} ${y} Td (${text}) Tj ET `;

describe.each(ENGINES)('%s', (engine) => {
  const tablesOn = async (content: string): Promise<string[][][]> =>
    (await blocksOn(engine, content)).flatMap(({ kind, text }) => (kind === 'table' ? [tableFromMarkdown(text)] : []));

  it('parts a figure that is set flush right from the text in the next cell', async () => {
    const rows = [
      ['Hinge', '12', 'Sent by post'],
      ['Bolt', '300', 'In stock'],
      ['Washer', '7', 'On order'],
    ];
    // Each digit is 5.56 wide, so two points are left between the cells.
    const content = rows.map(([name, count, note], row) => {
      const y = 600 - 15 * row;
      return at(72, y, name) + at(200 - 5.56 * count.length, y, count) + at(202, y, note);
    });
    expect(await tablesOn(content.join(''))).toEqual([rows]);
  });

  /** Places each cell so that the widest of a column ends `gap` before the next column. Figures are flush right. */
  function tight(rows: string[][], widths: Record<string, number>, gap: number): string {
    const widthOf = (text: string): number => widths[text] ?? 5.56 * text.length - 2.78 * (text.split('.').length - 1);
    let left = 72;
    const columns = rows[0].map((_, column) => {
      const [start, width] = [left, Math.max(...rows.map((row) => widthOf(row[column])))];
      left += width + gap;
      return (text: string): number => (/^[\d.]+$/.test(text) ? start + width - widthOf(text) : start);
    });
    const cells = rows.flatMap((row, y) => row.map((text, x) => text && at(columns[x](text), 600 - 15 * y, text)));
    return cells.join('');
  }

  it.each([3, 1.4])('keeps debits and credits apart in columns %d points from each other', async (gap) => {
    const rows = [
      ['Details', 'Paid out', 'Paid in', 'Balance'],
      ['Rent', '34.73', '', '965.27'],
      ['Wages', '', '21.00', '986.27'],
      ['Rent', '41.00', '', '945.27'],
    ];
    const widths = { Details: 30.57, 'Paid out': 36.69, 'Paid in': 30.57, Balance: 36.13, Rent: 21.12, Wages: 31.12 };
    expect(await tablesOn(tight(rows, widths, gap))).toEqual([rows]);
  });

  it('leaves text that runs over an empty cell of a spreadsheet in its own', async () => {
    const level = [612, 597, 582, 567].map((y) => `70 ${y} m 230 ${y} l S `).join('');
    const upright = [70, 170, 230].map((x) => `${x} 612 m ${x} 567 l S `).join('') + '130 612 m 130 582 l S ';
    const full = ['Item', 'Count', 'Note', 'Bolt', '30', 'Sent'].map((text, cell) =>
      at([71, 131, 171][cell % 3], cell < 3 ? 601 : 586, text),
    );
    // The last glyph that is drawn ends at the border, where the next cell's text starts.
    const long = `q 70 567 100 15 re W n ${at(71.8, 571, 'Hinges with a brass pr')} Q ${at(170.8, 571, 'none')}`;
    const [table] = await tablesOn(`0.1 w ${level}${upright}${full.join('')}${long}`);
    expect(table.at(-1)).toEqual(['Hinges with a brass pr', '', 'none']);
  });

  it('sees no cells where a page places every word by itself', async () => {
    const content = ['tall', 'fall', 'tilt', 'lilt'].map(
      (word, row) => at(72, 600 - 12 * row, word) + at(87, 600 - 12 * row, 'and') + at(107, 600 - 12 * row, 'more'),
    );
    const blocks = await blocksOn(engine, lines([PROSE[0].slice(0, 9)]) + content.join(''));
    expect(blocks.at(-1).text).toBe('tall and more fall and more tilt and more lilt and more');
  });
});
