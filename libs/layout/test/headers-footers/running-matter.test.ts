import { describe, expect, it } from 'vitest';
import { kindsAndTexts, parse, prose, Typesetter } from '../typesetter.ts';

function body(name = 'Body', y = 110): Typesetter {
  const page = new Typesetter();
  page.paragraph(prose(name, 6), 72, y, 468);
  return page;
}

const NAMES = ['One', 'Two', 'Three', 'Four'];

describe('running matter on a single page', () => {
  it('stays in the text and out of the sections', () => {
    const page = body().line('Coastal Works Quarterly', 72, 50, { size: 8 }).flushRight('xvii', 540, 50);
    page.line('Downloaded from example.org on a Monday', 72, 740, { size: 7 });
    page.geometry.runs.push({ ...page.geometry.runs[0]!, text: 'Preview copy', box: [20, 300, 30, 400], angle: 270 });
    const { text, sections } = parse(page);
    expect(page.blocks().map(({ kind }) => kind)).toEqual(['header', 'page_number', 'paragraph', 'footer', 'margin']);
    expect(sections).toMatchObject([{ value: prose('Body', 6), empirical_page_number: 'xvii' }]);
    for (const words of ['Coastal Works', 'Downloaded from', 'Preview copy']) expect(text).toContain(words);
  });

  it.each([
    ['a heading', '3 Repairs', { bold: true }],
    ['the end of a paragraph', 'and so the wall held.', {}],
  ])('is not %s at the top', (_, text, style) => {
    expect(parse(body('Body', 90).line(text, 72, 60, style)).sections[0]?.value).toBe(text);
  });

  it('is never all that a page holds', () => {
    expect(parse(new Typesetter().line('A short notice', 72, 40)).sections).toHaveLength(1);
  });

  it('includes the line numbers of a manuscript', () => {
    const page = new Typesetter();
    const end = page.paragraph(prose('Draft', 40), 72, 110, 468);
    for (let y = 110; y < end; y += 12) page.flushRight(String((y - 98) / 12), 55, y);
    expect(kindsAndTexts(page.blocks())).toEqual([
      ['paragraph', prose('Draft', 40)],
      ['margin', expect.stringMatching(/^1 2 3 /)],
    ]);
  });
});

describe('running matter over several pages', () => {
  it('is found by repetition where one page could not tell', () => {
    const pages = NAMES.map((name) => body(name, 130).line('Harbour Board Minutes', 72, 100));
    expect(pages[0]?.blocks()[0]?.kind).not.toBe('header');
    expect(parse(...pages).sections.map(({ kind }) => kind)).toEqual(Array(4).fill('paragraph'));
  });

  it('is not a plain title that differs on every page', () => {
    const pages = NAMES.map((name) => {
      const page = new Typesetter().line(`The topic ${name}`, 72, 50);
      page.paragraph(prose(name, 14), 72, 80, 468);
      return page;
    });
    expect(pages[0]?.blocks()[0]?.kind).toBe('header');
    expect(parse(...pages).sections).toHaveLength(8);
  });

  it('is not a numbered heading that opens each page, nor a page that is there twice', () => {
    const numbered = NAMES.map((name, at) => body(name).line(`Exercise ${at + 1}`, 72, 80, { bold: true }));
    expect(parse(...numbered).sections).toHaveLength(8);
    expect(parse(...NAMES.map(() => body().line('The same opening line', 72, 80))).sections).toHaveLength(8);
  });
});
