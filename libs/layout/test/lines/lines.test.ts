import { describe, expect, it } from 'vitest';
import { TITLE } from '../samples.ts';
import { kindsAndTexts, prose, Typesetter } from '../typesetter.ts';

describe('paragraphs', () => {
  it('stay whole in a narrow column whose spaces are as wide as a gutter', () => {
    const page = new Typesetter();
    page.paragraph(prose('Narrow', 6), 72, 150, 105);
    expect(kindsAndTexts(page.blocks())).toEqual([['paragraph', prose('Narrow', 6)]]);
  });

  it('keep superscripts and drop caps with their line', () => {
    const page = new Typesetter().line('W', 72, 162, { size: 30 }).line('ater stood in an area of nine', 96, 150);
    page.line('km', 96, 162).line('2', 108, 158, { size: 7 }).line('for most of the spring', 115, 162);
    page.line('and nobody came to drain it.', 72, 174);
    expect(page.blocks()[0]?.text).toBe(
      'Water stood in an area of nine km2 for most of the spring and nobody came to drain it.',
    );
  });
});

describe('lines', () => {
  it('keeps a form value with its label', () => {
    const page = new Typesetter().line('Name', 72, 200).line('Town', 72, 230);
    page
      .line('Sample', 150, 200, { tag: { role: 'Form', order: -1 } })
      .line('Nowhere', 150, 230, { tag: { role: 'Form', order: -1 } });
    expect(page.blocks().map(({ text }) => text)).toEqual(['Name Sample', 'Town Nowhere']);
  });

  it('keeps a letter apart from the index before it', () => {
    const page = new Typesetter();
    const end = () => page.geometry.runs.at(-1).box[2];
    page.line('The plane T', 72, 200).line('s', end(), 202, { size: 7, italic: true }).line('S is flat.', end(), 200);
    expect(page.blocks()[0].text).toBe('The plane Ts S is flat.');
  });

  it('reads a typewritten scan line by line, though its wide spaces line up', () => {
    const page = new Typesetter();
    const lines = [
      'The keeper walks along the wall and he counts',
      'the stones which water has torn out since',
      'the winter gales; later his son will come by and',
      'put blocks there again one by one',
    ];
    lines.forEach((line, row) => page.line(line, 72, 200 + 12 * row, { mono: true }, 9));
    page.geometry.source = 'ocr';
    expect(page.blocks().map(({ text }) => text)).toEqual([lines.join(' ')]);
  });

  it('closes up the brackets and commas that a listing nudges apart', () => {
    const page = new Typesetter();
    page.paragraph(prose('Before'), 72, 150, 468);
    page.line('start ( pump );', 72, 230, { mono: true }, 1.4);
    expect(page.blocks().at(-1).text).toBe('start(pump);');
  });

  it('keeps apart the first lines of columns with a narrow gutter', () => {
    const page = new Typesetter();
    page.paragraph(prose('Left', 6), 72, 150, 225, { indent: 12 });
    page.geometry.runs = page.geometry.runs.filter(({ box }) => box[3] < 155 || box[2] < 280);
    page.line('Right ends here.', 307, 150);
    expect(page.blocks().at(-1)?.text).toBe('Right ends here.');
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

  it('keeps a power apart from its figure', () => {
    const page = new Typesetter().line('It holds 10', 72, 200);
    page.line('3', page.geometry.runs.at(-1)!.box[2], 196, { size: 7 });
    expect(page.blocks()[0]?.text).toBe('It holds 10³');
  });
});
