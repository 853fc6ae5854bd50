import { describe, expect, it } from 'vitest';
import { blocksFromMarkdown } from '../../src/index.ts';
import { TITLE } from '../samples.ts';
import { parse, prose, Typesetter } from '../typesetter.ts';

const NAME = 'Ten Winters of Pumping at the Sea Wall';
const AUTHORS = ['Anna Placeholder', 'B. C. Example'];
const ABSTRACT = prose('Pumping');
const SMALL = { size: 8 };
const fromMarkdown = (...parts) => parse(blocksFromMarkdown(parts.join('\n\n'))).metadata;

/** A title, by-line and affiliation that end at 220, and a body that starts at 480. */
function article(x = 72, byline = 'Anna Placeholder1, B. C. Example2*') {
  const page = new Typesetter().line(NAME, x, 160, TITLE).line(byline, x, 190, { size: 12, bold: true });
  page.line('1 Institute of Drainage, Nowhere', x, 215, SMALL).paragraph(prose('Body', 14), x, 480, 540 - x);
  return page;
}

describe("an article's title", () => {
  it.each(['waterworks', 'Journal of Coastal Works', 'Original Research Article', 'Water and Stone Today'])(
    'is not the larger words "%s" above it',
    (above) => {
      const { metadata } = parse(article().line(above, 72, 110, { size: 30, bold: true }));
      expect(metadata).toMatchObject({ title: NAME, authors: AUTHORS, sections_found: [] });
    },
  );

  it('is not its subtitle', () => {
    const page = new Typesetter()
      .line(NAME, 72, 130, TITLE)
      .line('What a village learnt from it', 72, 160, { size: 14 });
    page.line('Anna Placeholder and B. C. Example', 72, 190).paragraph(prose('Body', 9), 72, 260, 468);
    expect(parse(page).metadata).toMatchObject({ title: NAME, authors: AUTHORS });
  });

  it('leaves out the version that is printed after it', () => {
    expect(fromMarkdown(`# ${NAME} [version 2; peer review: 1 approved]`).title).toBe(NAME);
  });
});

describe("an article's authors", () => {
  it.each([
    'Anna Placeholder a,b,*, B. C. Example c',
    'Anna Placeholder1 · B. C. Example2',
    'Anna Placeholder MD, PhD1 | B. C. Example ScD2',
    'Anna Placeholder1 & B. C. Example1,2 ✉',
    'Anna Placeholder1, B. C. Example2, on behalf of the Sluice Study Group',
    'Anna Placeholder1, B. C. Example2 1Department of Tides, Nowhere',
  ])('are read from "%s"', (byline) => {
    expect(fromMarkdown(`# ${NAME}`, byline, 'Abstract', ABSTRACT).authors).toEqual(AUTHORS);
  });

  it('are not its keywords or its reviewers', () => {
    const parts = [AUTHORS.join(', '), 'Reviewed by:', 'Carl Critic', 'Keywords:', 'Sea Wall', 'Abstract', ABSTRACT];
    expect(fromMarkdown(`# ${NAME}`, ...parts).authors).toEqual(AUTHORS);
  });

  it('may stand above the title', () => {
    expect(fromMarkdown(AUTHORS.join(' and '), `# ${NAME}`, 'Abstract', ABSTRACT).authors).toEqual(AUTHORS);
  });
});

describe("an article's abstract", () => {
  it('is read from its own column, without the copyright line', () => {
    const page = article().line('ARTICLE INFO', 72, 260).line('ABSTRACT', 240, 260);
    ['Article history:', 'Received 2 May 2011', 'Accepted 9 June 2011'].forEach((line, at) =>
      page.line(line, 72, 285 + 10 * at, SMALL),
    );
    page.paragraph(`${ABSTRACT} © 2011 Example Press.`, 240, 285, 300, { size: 9 });
    expect(parse(page).metadata).toMatchObject({ authors: AUTHORS, abstract: ABSTRACT });
  });

  it('needs no label where its type sets it apart', () => {
    const page = article();
    page.paragraph(ABSTRACT, 72, 260, 468, { bold: true });
    expect(parse(page).metadata.abstract).toBe(ABSTRACT);
  });

  it('is not the first paragraph of an article that has none', () => {
    const page = article();
    page.paragraph(ABSTRACT, 72, 400, 468);
    expect(parse(page).metadata.abstract).toBeNull();
  });

  it('keeps its parts where their names are headings, and ends at the body', () => {
    const parts = ['Background', 'Walls fall.', 'Conclusions', 'Mend them.', 'Introduction', ABSTRACT];
    const marked = parts.map((part, at) => (at % 2 ? part : `### ${part}`));
    expect(fromMarkdown(`# ${NAME}`, '## Abstract', ...marked).abstract).toBe(
      'Background: Walls fall.\n\nConclusions: Mend them.',
    );
  });

  it('runs on to the next page under a title that fills its line', () => {
    const first = new Typesetter();
    first.paragraph(`${NAME} and in the Lower Meadows of the Old Parish Lands`, 72, 130, 468, { ...TITLE, open: true });
    first.paragraph(`Abstract: ${ABSTRACT} It was`, 72, 660, 468, { open: true });
    const second = new Typesetter();
    second.paragraph(`mended in the end. ${ABSTRACT}`, 72, 100, 468);
    expect(parse(first, second).metadata.abstract).toContain('It was mended in the end.');
  });
});

describe('authors who each have an entry', () => {
  it.each([
    ['Anna Placeholder, University of Nowhere, Norway', 'B. C. Example, Blue Ocean, Canada'],
    ['Anna Placeholder anna@example.org', 'B. C. Example bc@example.org Blue Ocean'],
    ['Anna Placeholder, Graduate Student Member, IEEE, and', 'B. C. Example, Life Fellow, IEEE'],
  ])('are read from "%s"', (...entries) => {
    expect(fromMarkdown(`# ${NAME}`, ...entries, 'Abstract', ABSTRACT).authors).toEqual(AUTHORS);
  });

  it('are not the employers in the row under them', () => {
    const page = new Typesetter().line(NAME, 72, 130, TITLE);
    page.line('Anna Placeholder', 72, 170, { size: 12 }).line('University of Nowhere', 72, 186, SMALL);
    page.line('B. C. Example', 330, 170, { size: 12 }).line('Marine Systems', 330, 186, SMALL);
    page.line('Abstract', 72, 230, { bold: true }).paragraph(ABSTRACT, 72, 246, 468);
    expect(parse(page).metadata.authors).toEqual(AUTHORS);
  });
});

it('finds an abstract without a label, set in between the date and the introduction', () => {
  const page = new Typesetter().line(NAME, 72, 130, TITLE).line(AUTHORS.join(' and '), 72, 160);
  page.line('March 3, 2024', 72, 185).paragraph(ABSTRACT, 120, 220, 372);
  page.line('1 Introduction', 72, 320, { size: 13, bold: true }).paragraph(prose('Body', 9), 72, 345, 468);
  expect(parse(page).metadata.abstract).toBe(ABSTRACT);
});
