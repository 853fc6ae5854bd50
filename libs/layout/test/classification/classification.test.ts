import { describe, expect, it } from 'vitest';
import { bodyPage } from '../samples.ts';
import { kindsAndTexts, prose, Typesetter } from '../typesetter.ts';

describe('classification', () => {
  it('keeps the lines of code', () => {
    const page = new Typesetter();
    const y = page.paragraph(prose('Text'), 72, 150, 468) + 10;
    page
      .line('if (high) {', 72, y, { mono: true }, 6)
      .line('close();', 84, y + 12, { mono: true })
      .line('}', 72, y + 24, { mono: true });
    expect(page.blocks()[1]?.text).toBe('if (high) {\n  close();\n}');
  });

  it('takes small print with a raised mark under a table for a note', () => {
    const rows = [
      ['Pump', 'Hours', 'Cost'],
      ['North', '12', '340'],
      ['South', '19', '515'],
    ];
    const page = new Typesetter().table(rows, [72, 300, 400], 100);
    page
      .line('a', 72, 162, { size: 5 })
      .line('Counted from the first of March until the pump was taken out.', 75, 165, { size: 8 });
    page.paragraph(prose('After', 9), 72, 200, 468);
    expect(page.blocks().map(({ kind }) => kind)).toEqual(['table', 'footnote', 'paragraph']);
  });

  it('joins a caption to the title under its label', () => {
    const page = bodyPage('Body', 200)
      .line('Table 3', 72, 140, { bold: true })
      .line('Depths by Site', 72, 153, { italic: true });
    expect(kindsAndTexts(page.blocks())[0]).toEqual(['caption', 'Table 3 Depths by Site']);
  });

  it('has a caption in the small print under a picture', () => {
    const page = bodyPage('Body', 330).line('The sluice after the storm', 72, 302, { size: 8 });
    page.geometry.figures.push([72, 130, 300, 290]);
    expect(kindsAndTexts(page.blocks())[0]).toEqual(['caption', 'The sluice after the storm']);
  });

  it('keeps the parts of a formula together', () => {
    const page = bodyPage('Body').line('k = 1', 275, 416, { size: 7 }).line('S = p + q', 290, 406);
    expect(page.blocks()).toHaveLength(2);
  });

  it('keeps the lines of a page that is all code', () => {
    const lines = ['if (tide > wall.height) {', 'open(sluice, { at: tide.peak });', 'pump.start(engine_house);'];
    const page = new Typesetter();
    lines.forEach((line, at) => page.line(line, 72, 200 + 12 * at, { mono: true }));
    expect(page.blocks().map(({ text }) => text)).toEqual([lines.join('\n')]);
  });
});
