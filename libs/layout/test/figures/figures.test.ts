import { describe, expect, it } from 'vitest';
import { kindsAndTexts, prose, Typesetter } from '../typesetter.ts';

describe('figures', () => {
  it('tells a caption from a sentence about a figure, and gathers the labels of the figure', () => {
    const page = new Typesetter().line('Inlet', 150, 130, { size: 7 }).line('Outlet', 300, 180, { size: 7 });
    page.line('Figure 2. The sluice.', 72, 230).paragraph(`Figure 2 shows it. ${prose('It')}`, 72, 270, 468);
    expect(kindsAndTexts(page.blocks())).toEqual([
      ['paragraph', 'Inlet Outlet'],
      ['caption', 'Figure 2. The sluice.'],
      ['paragraph', `Figure 2 shows it. ${prose('It')}`],
    ]);
  });
});

describe('a picture', () => {
  it('takes no line for a label that stands mostly beside it', () => {
    const page = new Typesetter().line('Keep the sluice clear of', 40, 300).line('the weed', 40, 312);
    page.line('Inlet', 300, 400).line('Outlet', 400, 500).geometry.figures.push([85, 250, 540, 600]);
    expect(page.blocks().map(({ text }) => text)).toContain('Keep the sluice clear of the weed');
  });
});
