import { describe, expect, it } from 'vitest';
import { parsePages } from '../../src/index.ts';
import { bodyPage, HEADING, TITLE } from '../samples.ts';
import { pagesOf, parse, prose, type Style, Typesetter } from '../typesetter.ts';

function withHeadings(...headings: [string, Style][]): Typesetter {
  const page = new Typesetter();
  headings.reduce(
    (y, [text, style]) => page.line(text, 72, y, style).paragraph(prose('Text'), 72, y + 18, 468) + 16,
    120,
  );
  return page;
}

const levels = ({ sections }: ReturnType<typeof parse>) =>
  sections.filter(({ kind }) => kind === 'heading').map(({ value, heading_level }) => [value, heading_level]);

describe('headings', () => {
  it('take their levels from their type, and name the sections under them', () => {
    const [large, small] = [{ size: 14, bold: true }, { bold: true }];
    const parsed = parse(
      withHeadings(['The Sea Wall', { size: 22 }], ['Damage', large], ['Stones', small], ['Repair', large]),
    );
    expect(levels(parsed)).toEqual([
      ['The Sea Wall', 1],
      ['Damage', 2],
      ['Stones', 3],
      ['Repair', 2],
    ]);
    expect(parsed.sections.at(-1)?.section_name).toBe('Repair');
  });

  it('take their levels from their numbers where the type is the same', () => {
    const bold = { bold: true };
    expect(levels(parse(withHeadings(['1 Damage', bold], ['1.1 Stones', bold], ['2 Repair', bold])))).toEqual([
      ['1 Damage', 1],
      ['1.1 Stones', 2],
      ['2 Repair', 1],
    ]);
  });

  it('are found by the outline or by their tag when nothing else sets them apart', () => {
    const page = withHeadings(['Why the wall fell.', {}], ['What was done.', { tag: { role: 'H2', order: 1 } }]);
    const info = {
      title: null,
      author: null,
      keywords: null,
      outline: [{ title: 'Why the wall fell', level: 1, page: 1 }],
    };
    expect(levels(parsePages(pagesOf(page), { minParagraphLength: 10, info }))).toEqual([
      ['Why the wall fell.', 1],
      ['What was done.', 2],
    ]);
  });

  it('are found in a scan by their spacing', () => {
    const page = new Typesetter();
    const y = page.paragraph(prose('One'), 72, 150, 468) + 16;
    page.line('Repairs to the sluice', 72, y).paragraph(prose('Two'), 72, y + 17, 468);
    page.geometry.source = 'ocr';
    expect(page.blocks().map(({ kind }) => kind)).toEqual(['paragraph', 'heading', 'paragraph']);
  });
});

describe('a sentence', () => {
  it('has no heading in its middle', () => {
    const page = new Typesetter();
    const y = page.paragraph(`${prose('One')} The keeper then types`, 72, 150, 468);
    page.line('OPEN SLUICE NOW', 72, y + 8, { size: 12, bold: true });
    page.paragraph(`and waits for the answer. ${prose('Two')}`, 72, y + 28, 468);
    expect(page.blocks().map(({ kind }) => kind)).not.toContain('heading');
  });
});

describe('the first page of an article', () => {
  it('has no date for a heading, though it is set like one', () => {
    const page = bodyPage('Body', 260).line('Pumps', 72, 120, TITLE).line('17 February 1987', 72, 160, HEADING);
    expect(parse(page.line('1 The Sluice', 72, 235, HEADING)).metadata.sections_found).toEqual(['1 The Sluice']);
  });
});

describe('the body of an article', () => {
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
});
