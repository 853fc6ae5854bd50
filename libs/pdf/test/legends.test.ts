import { describe, expect, it } from 'vitest';
import { blocksOn, ENGINES, lines, PROSE } from './building.ts';

const LABELS = ['Northern ports', 'Southern ports', 'Islands'];

describe.each(ENGINES)('%s', (engine) => {
  async function labelsAfter(colours: string[]): Promise<string[][]> {
    const entries = LABELS.map((label, at) => {
      const y = 480 - 16 * at;
      return `${colours[at]} rg 100 ${y + 1} 5 5 re f 0 g ${lines([label], 110, y)}`;
    });
    const blocks = await blocksOn(engine, lines(PROSE) + entries.join(''));
    return blocks.filter(({ text }) => /ports|Islands/.test(text)).map(({ kind, text }) => [kind, text]);
  }

  it('reads labels whose keys differ in colour as one legend', async () => {
    expect(await labelsAfter(['1 0 0', '0 1 0', '0 0 1'])).toEqual([['paragraph', LABELS.join(' ')]]);
  });

  it('reads those after shapes of one colour as a list', async () => {
    expect(await labelsAfter(['1 0 0', '1 0 0', '1 0 0'])).toEqual(LABELS.map((label) => ['list_item', label]));
  });
});
