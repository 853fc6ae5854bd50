import { describe, expect, it } from 'vitest';
import { blocksOn, ENGINES } from './building.ts';

const at = (x: number, y: number, text: string, size = 10): string => `BT /F1 ${size} Tf ${x} ${y} Td (${text}) Tj ET `;

/** As TeX sets one in a line whose baseline is at 500. */
const fraction = (x: number, upper: string, lower: string): string =>
  `${at(x, 503.9, upper, 7)} 0.4 w ${x} 502.5 m ${x + 3.9} 502.5 l S ${at(x, 496.6, lower, 7)}`;

describe.each(ENGINES)('%s', (engine) => {
  const read = async (content: string): Promise<string> =>
    (await blocksOn(engine, content)).map(({ text }) => text).join(' ');

  it('reads a stacked fraction, apart from the figures beside it', async () => {
    const mixed = at(72, 500, 'Add 1') + fraction(99.3, '1', '2') + at(107, 500, 'cups');
    expect(await read(mixed)).toBe('Add 1 1/2 cups');
    expect(await read(at(72, 500, 'Take') + fraction(98, '3', '4') + at(103, 500, '60'))).toBe('Take 3/4 60');
  });

  it('takes no underlined figure over a sum for one', async () => {
    const sum = `${at(200, 506, '12')} 0.4 w 200 504.5 m 211.1 504.5 l S ${at(200, 494, '15')}`;
    expect(await read(at(160, 501.5, 'Total') + sum)).not.toContain('/');
  });
});
