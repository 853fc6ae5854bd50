import { PAGE_MARKER } from '@pagelake/document';
import { describe, expect, it } from 'vitest';
import { blocksFromMarkdown, parsePages } from '../../src/index.ts';
import { HALF, REST } from '../samples.ts';
import { pagesOf, parse, prose, Typesetter } from '../typesetter.ts';

const unfinished = (name: string): string => prose(name).replace('So it ends.', 'The work was paid for by the');

describe('paragraphs', () => {
  it('run on over a page break, past a footnote and the running matter', () => {
    const [first, second] = [new Typesetter(), new Typesetter()];
    first.paragraph(`${prose('Long')} ${HALF}`, 72, 600, 400, { open: true });
    first.rule(72, 690, 200).line('1 A note on the sea wall.', 72, 700, { size: 8 }).line('7', 300, 750);
    second.line('8', 300, 750).paragraph(REST, 72, 100, 400);
    expect(parse(first, second).sections).toMatchObject([
      { value: `${prose('Long')} ${HALF} ${REST}`, page_number: 1, empirical_page_number: '7' },
      { kind: 'footnote' },
    ]);
  });
});

describe('a sentence', () => {
  it('is made whole past two pages of tables and their small print', () => {
    const first = new Typesetter();
    first.paragraph(unfinished('One'), 72, 660, 468, { open: true });
    const rows = [
      ['Pump', 'Hours', 'Cost'],
      ['North', '12', '340'],
      ['South', '19', '515'],
    ];
    const plate = (note: string): Typesetter =>
      new Typesetter().table(rows, [72, 300, 400], 300).line(note, 72, 420, { size: 7 });
    const last = new Typesetter();
    last.paragraph(`harbour board. ${prose('Two', 9)}`, 72, 150, 468);
    const { sections } = parse(
      first,
      plate('Figures are for the winter'),
      plate('Summer months were not counted'),
      last,
    );
    expect(sections[0].value).toContain('paid for by the harbour board.');
  });
});

describe("a document's text", () => {
  it('has no page marker but its own', () => {
    const { text, sections } = parse(
      new Typesetter().line('--- PDF Page 7 ---', 72, 300),
      blocksFromMarkdown('Second page.'),
    );
    expect(text.split('\n').flatMap((line) => PAGE_MARKER.exec(line)?.[1] ?? [])).toEqual(['1', '2']);
    expect(sections.map(({ page_number }) => page_number)).toEqual([1, 2]);
  });

  it('joins no paragraph across a missing page', () => {
    const [first, , third] = pagesOf(
      blocksFromMarkdown('The keeper walked along the sea wall and counted the'),
      [],
      blocksFromMarkdown('pump arrived by barge.'),
    );
    expect(parsePages([first!, third!], { minParagraphLength: 1 }).sections).toHaveLength(2);
    expect(parsePages([first!, { ...third!, number: 2 }], { minParagraphLength: 1 }).sections).toHaveLength(1);
  });
});
