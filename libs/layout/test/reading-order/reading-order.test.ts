import { describe, expect, it } from 'vitest';
import { layoutPage } from '../../src/index.ts';
import { HEADING, twoColumns } from '../samples.ts';
import { firstWords, kindsAndTexts, prose, Typesetter } from '../typesetter.ts';

const ORDER = ['Title', 'First', 'Second', 'Third', 'Fourth', 'Wide'];

describe('a picture', () => {
  it('whose shadow hangs over the gutter does not part the columns above it', () => {
    const page = new Typesetter();
    const top = page.paragraph(prose('First'), 72, 150, 225) + 12;
    const short = page.paragraph(prose('Second'), 72, top, 225);
    page.paragraph(prose('Third'), 315, 150, 225);
    const long = page.paragraph(prose('Fourth', 6), 315, top, 225);
    page.geometry.figures.push([72, short, 290, long + 40], [200, long + 10, 320, long + 90]);
    expect(firstWords(page.blocks())).toEqual(['First', 'Second', 'Third', 'Fourth']);
  });
});

describe('reading order', () => {
  it('reads columns one after another, between the blocks that span them', () => {
    expect(firstWords(twoColumns().blocks())).toEqual(ORDER);
  });

  it('keeps a wide line apart from the longer of the two columns above it', () => {
    const page = new Typesetter();
    page.paragraph(prose('Second'), 72, page.paragraph(prose('First'), 72, 150, 225) + 12, 225);
    const end = page.paragraph(prose('Fourth'), 315, page.paragraph(prose('Third'), 315, 150, 225) + 36, 225, {
      open: true,
    });
    page.paragraph(prose('Wide'), 72, end, 468);
    expect(firstWords(page.blocks())).toEqual(ORDER.slice(1));
  });

  it('does so when the file draws line by line across the gutter, or backwards', () => {
    const { geometry } = twoColumns();
    const across = geometry.runs.toSorted((a, b) => a.box[1] - b.box[1] || a.box[0] - b.box[0]);
    expect(kindsAndTexts(layoutPage({ ...geometry, runs: across }))).toEqual(kindsAndTexts(twoColumns().blocks()));
    expect(firstWords(layoutPage({ ...geometry, runs: across.toReversed() }))).toEqual(ORDER);
  });

  it('puts side headings before the text beside them', () => {
    const page = new Typesetter().line('Alpha', 72, 150, { bold: true }).line('Beta', 72, 260, { bold: true });
    page.paragraph(prose('One'), 180, 150, 360);
    page.paragraph(prose('Two'), 180, 260, 360);
    expect(firstWords(page.blocks())).toEqual(['Alpha', 'One', 'Beta', 'Two']);
  });

  it('follows the structure tree where the page could be read by rows or by columns', () => {
    const read = (orders: number[]): string[] => {
      const page = new Typesetter();
      ['NW', 'NE', 'SW', 'SE'].forEach((name, at) => {
        page.paragraph(prose(name), at % 2 ? 315 : 72, at < 2 ? 150 : 350, 225, {
          tag: { role: 'P', order: orders[at]! },
        });
      });
      return firstWords(page.blocks());
    };
    expect(read([0, 1, 2, 3])).toEqual(['NW', 'NE', 'SW', 'SE']);
    expect(read([0, 2, 1, 3])).toEqual(['NW', 'SW', 'NE', 'SE']);
  });
});

describe('the first page of an article', () => {
  it('has the small print in its margin read after the text', () => {
    const page = new Typesetter();
    page.paragraph(prose('Two', 6), 190, page.paragraph(prose('One', 6), 190, 150, 350) + 12, 350);
    for (const y of [250, 320]) page.paragraph(prose('Note', 1), 60, y, 110, { size: 7 });
    expect(firstWords(page.blocks())).toEqual(['One', 'Two', 'Note', 'Note']);
  });
});

describe('the body of an article', () => {
  it('starts new columns under a heading that reaches across none', () => {
    const page = new Typesetter();
    const end = Math.max(page.paragraph(prose('One'), 72, 130, 225), page.paragraph(prose('Two'), 315, 130, 225));
    page.line('Repairs', 72, end + 12, HEADING);
    page.paragraph(prose('Three'), 72, end + 30, 225);
    page.paragraph(prose('Four'), 315, end + 30, 225);
    expect(firstWords(page.blocks())).toEqual(['One', 'Two', 'Repairs', 'Three', 'Four']);
  });
});
