import { describe, expect, it } from 'vitest';
import { firstWords, kindsAndTexts, parse, prose, Typesetter } from './typesetter.ts';

const TITLE = { size: 20, bold: true };
const HEADING = { size: 13, bold: true };

function body(name: string, y = 130): Typesetter {
  const page = new Typesetter();
  page.paragraph(prose(name, 12), 72, y, 468);
  return page;
}

const values = (...pages: Typesetter[]): string[] => parse(...pages).sections.map(({ value }) => value);

describe('the first page of an article', () => {
  it('has its masthead left out, and its authors and keywords read', () => {
    const page = body('Body', 330).line('Coastal Works', 250, 70, { size: 16 });
    page.line('journal homepage: www.example.org', 230, 95, { size: 8 }).line('Ten Winters of Pumping', 72, 150, TITLE);
    const end = page.line('Anna Placeholder', 72, 180).geometry.runs.at(-1)!.box[2];
    page.line('a', end, 176, { size: 7 }).line('University of Nowhere', 72, 205, { size: 8 });
    ['Keywords:', 'Sea wall', 'Drainage'].forEach((line, at) => page.line(line, 72, 240 + 22 * at, { size: 8 }));
    const { metadata, sections } = parse(page);
    expect(sections[0]?.value).toBe('Ten Winters of Pumping');
    expect(metadata).toMatchObject({ authors: ['Anna Placeholder'], keywords: ['Sea wall', 'Drainage'] });
  });

  it('has neither a date for its title nor a series for a heading', () => {
    const page = body('Body', 260).line('Working Papers', 72, 120, { size: 14 }).line('Pumps', 72, 160, TITLE);
    const { metadata } = parse(page.line('February 8, 1988', 72, 200, { size: 15 }));
    expect(metadata).toMatchObject({ title: 'Pumps', sections_found: [] });
  });

  it('has no date for a heading, though it is set like one', () => {
    const page = body('Body', 260).line('Pumps', 72, 120, TITLE).line('17 February 1987', 72, 160, HEADING);
    expect(parse(page.line('1 The Sluice', 72, 235, HEADING)).metadata.sections_found).toEqual(['1 The Sluice']);
  });

  it('has the small print in its margin read after the text', () => {
    const page = new Typesetter();
    page.paragraph(prose('Two', 6), 190, page.paragraph(prose('One', 6), 190, 150, 350) + 12, 350);
    for (const y of [250, 320]) page.paragraph(prose('Note', 1), 60, y, 110, { size: 7 });
    expect(firstWords(page.blocks())).toEqual(['One', 'Two', 'Note', 'Note']);
  });
});

describe('running heads', () => {
  it('may name the section, where other pages have theirs', () => {
    const heads = ['The Sea Wall', 'The Sea Wall', 'Introduction', 'The Sluice'];
    const pages = heads.map((head, at) => body(`Page${'ABCD'[at]}`).line(head, 72, 50));
    expect(values(...pages).map((value) => value.split(' ')[0])).toEqual(['PageA', 'PageB', 'PageC', 'PageD']);
  });

  it('may differ on every page, if they interrupt sentences', () => {
    const pages = ['First', 'Second', 'Third'].map((name) => body(name.toLowerCase()).line(`${name} Head`, 72, 50));
    expect(values(...pages).join()).not.toContain('Head');
  });

  it('are known on one page by their italics and their rule', () => {
    const page = body('Body', 125).line('1.3. THE SLUICE', 72, 98, { italic: true }).rule(72, 103, 540);
    expect(values(page)).toEqual([prose('Body', 12)]);
  });

  it('give up a page number that stands close beside them', () => {
    const page = body('Body').line('42', 72, 45, { size: 8 }).line('Coastal Works Yearbook', 88, 45, { size: 8 });
    expect(parse(page).sections).toMatchObject([{ empirical_page_number: '42' }]);
  });

  it('include the small print outside a page number', () => {
    const page = body('Body').line('Page 1 of 6', 280, 755, { size: 7 });
    page.line('Given in good faith.', 72, 768, { size: 7 }).line('form 10 of July.', 72, 780, { size: 7 });
    expect(values(page)).toEqual([prose('Body', 12)]);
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

  it('keeps the first lines of its columns apart under a title that spans them', () => {
    const page = new Typesetter().line('Ten Winters of Pumping Behind the Wall', 72, 140, TITLE);
    page.paragraph(prose('One'), 72, 156, 225);
    page.line('It ended there.', 315, 156);
    expect(
      page
        .blocks()
        .map(({ text }) => text)
        .slice(1),
    ).toEqual([prose('One'), 'It ended there.']);
  });

  it('puts lettered headings under Roman ones', () => {
    const page = new Typesetter();
    const headings = ['I. The Wall', 'A. Loose Stones', 'II. The Sluice'];
    headings.reduce(
      (y, text) => page.line(text, 72, y, { bold: true }).paragraph(prose('Text'), 72, y + 18, 468) + 16,
      130,
    );
    const [first, second, third] = parse(page).sections.flatMap(({ heading_level }) => heading_level ?? []);
    expect([second, third]).toEqual([first! + 1, first]);
  });

  it('joins a caption to the title under its label', () => {
    const page = body('Body', 200)
      .line('Table 3', 72, 140, { bold: true })
      .line('Depths by Site', 72, 153, { italic: true });
    expect(kindsAndTexts(page.blocks())[0]).toEqual(['caption', 'Table 3 Depths by Site']);
  });

  it('has a caption in the small print under a picture', () => {
    const page = body('Body', 330).line('The sluice after the storm', 72, 302, { size: 8 });
    page.geometry.figures.push([72, 130, 300, 290]);
    expect(kindsAndTexts(page.blocks())[0]).toEqual(['caption', 'The sluice after the storm']);
  });

  it('runs on between columns after small print that has no full stop', () => {
    const page = new Typesetter();
    const end = page.paragraph(`${prose('Credit', 1)} Photograph by the keeper`, 72, 130, 225, { size: 7, open: true });
    page.paragraph(`${prose('One', 4)} And so they agreed that the`, 72, end + 20, 225, { open: true });
    page.paragraph(`wall would hold. ${prose('More', 4)}`, 315, 130, 225);
    expect(firstWords(page.blocks())).toEqual(['Credit', 'One']);
  });

  it('keeps a power apart from its figure', () => {
    const page = new Typesetter().line('It holds 10', 72, 200);
    page.line('3', page.geometry.runs.at(-1)!.box[2], 196, { size: 7 });
    expect(page.blocks()[0]?.text).toBe('It holds 10³');
  });

  it('keeps the parts of a formula together', () => {
    const page = body('Body').line('k = 1', 275, 416, { size: 7 }).line('S = p + q', 290, 406);
    expect(page.blocks()).toHaveLength(2);
  });

  it('finds the letter of an accent that the source gives later in the line', () => {
    const page = new Typesetter().line('Muller saw the wall fall', 72, 200).line('¨', 79, 200);
    expect(page.blocks()[0]?.text).toBe('Müller saw the wall fall');
  });

  it('keeps the lines of a page that is all code', () => {
    const lines = ['if (tide > wall.height) {', 'open(sluice, { at: tide.peak });', 'pump.start(engine_house);'];
    const page = new Typesetter();
    lines.forEach((line, at) => page.line(line, 72, 200 + 12 * at, { mono: true }));
    expect(page.blocks().map(({ text }) => text)).toEqual([lines.join('\n')]);
  });
});
