import { describe, expect, it } from 'vitest';
import { bodyPage } from '../samples.ts';
import { parse, prose, Typesetter } from '../typesetter.ts';

const NAMES = ['Ash', 'Beech', 'Cedar', 'Elm'];
const keptOf = (heads) =>
  parse(...heads.map((head, at) => bodyPage(NAMES[at]).line(head, 72, 40, { size: 8 })))
    .sections.map(({ value }) => value)
    .filter((value) => heads.includes(value));

describe("a line at a page's top", () => {
  it.each([
    [['Invoice no. 17', 'Invoice no. 18', 'Invoice no. 19']],
    [['Docket 50211', 'Docket 50212', 'Docket 50213']],
    [['Issued 3/4/2021', 'Issued 9/4/2021', 'Issued 2/5/2021']],
    [['Order number 8841']],
  ])('is content where it brings new figures: %j', (heads) => {
    expect(keptOf(heads)).toEqual(heads);
  });

  it('is content only on the first of the pages that repeat it', () => {
    expect(keptOf(['Invoice 71', 'Invoice 71', 'Invoice 72', 'Invoice 72'])).toEqual(['Invoice 71', 'Invoice 72']);
  });

  it.each([
    [['12 Coast Review 2021', 'Coast Review 2021 13', '14 Coast Review 2021']],
    [['Coast Review 1204', 'Coast Review 1205', 'Coast Review 1206']],
    [['Chapter 2', 'Chapter 2', 'Chapter 3', 'Chapter 3']],
    [['Minutes, page 1 of 3', 'Minutes, page 2 of 3', 'Minutes, page 3 of 3']],
  ])('is a header where only its place in the document changes: %j', (heads) => {
    expect(keptOf(heads)).toEqual([]);
  });
});

describe('footnotes', () => {
  it('are no footer when one runs over two lines at the very foot', () => {
    const page = bodyPage('Body');
    page.paragraph(`10. ${prose('Note', 1)} And it goes on a little further`, 72, 745, 468, { size: 8 });
    expect(page.blocks().at(-1).kind).toBe('footnote');
  });

  it('are read after both columns', () => {
    const page = new Typesetter();
    [72, 315].forEach((x, at) => {
      page.paragraph(prose(NAMES[at], 18), x, 130, 225);
      page.rule(x, 640, x + 60).line(`${at + 1} Counted by the keeper.`, x, 650, { size: 8 });
    });
    expect(page.blocks().map(({ kind }) => kind)).toEqual(['paragraph', 'paragraph', 'footnote', 'footnote']);
  });
});
