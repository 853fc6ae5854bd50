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

  it('sees no cells where a page places every word by itself', async () => {
    const content = ['tall', 'fall', 'tilt', 'lilt'].map(
      (word, row) => at(72, 600 - 12 * row, word) + at(87, 600 - 12 * row, 'and') + at(107, 600 - 12 * row, 'more'),
    );
    const blocks = await blocksOn(engine, lines([PROSE[0].slice(0, 9)]) + content.join(''));
    expect(blocks.at(-1).text).toBe('tall and more fall and more tilt and more lilt and more');
  });
});
