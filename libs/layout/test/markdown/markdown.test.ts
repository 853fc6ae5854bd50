import { pageToMarkdown } from '@pagelake/document';
import { describe, expect, it } from 'vitest';
import { blocksFromMarkdown, withEditedText } from '../../src/index.ts';
import { kindsAndTexts, pagesOf, parse, prose, Typesetter } from '../typesetter.ts';

const REPLY = `<header>Coastal Works</header> <page_number>12</page_number>
# Repairs
The **old** wall was
rebuilt with $a*b*c$ stones.
- Sand
1. Dig

| A | B |
|---|--:|
| 1 | 2 |

$$
x = 1
$$

\`\`\`
open();

close();
\`\`\`
<footnote>1 A note.</footnote>`;

describe('a transcription', () => {
  it('is read into blocks', () => {
    expect(kindsAndTexts(blocksFromMarkdown(REPLY))).toEqual([
      ['header', 'Coastal Works'],
      ['page_number', '12'],
      ['heading', 'Repairs'],
      ['paragraph', 'The **old** wall was rebuilt with $a*b*c$ stones.'],
      ['list_item', 'Sand'],
      ['list_item', '1. Dig'],
      ['table', '| A | B |\n| --- | --- |\n| 1 | 2 |'],
      ['paragraph', '$$\nx = 1\n$$'],
      ['paragraph', 'open();\nclose();'],
      ['footnote', '1 A note.'],
    ]);
  });

  it('is written back without tags, with blank lines only between blocks', () => {
    const markdown = pageToMarkdown(blocksFromMarkdown(REPLY));
    expect(markdown).not.toContain('<');
    expect(markdown.split('\n\n')).toHaveLength(10);
  });

  it('yields plain sections that point at their lines', () => {
    const { text, sections } = parse([], blocksFromMarkdown(REPLY));
    expect(sections[1]).toMatchObject({
      value: 'The old wall was rebuilt with $a*b*c$ stones.',
      page_number: 2,
      empirical_page_number: '12',
      section_name: 'Repairs',
      bbox: null,
    });
    for (const { value, line_number } of sections)
      expect(text.split('\n')[line_number - 1]).toContain(value.split(/\s/)[0]);
  });

  it('loses no body text to a tag that is never closed', () => {
    expect(blocksFromMarkdown('<header>Works\n\nThe body.').map(({ kind }) => kind)).toEqual(['header', 'paragraph']);
  });

  it('keeps its text when every page says the same', () => {
    expect(parse(...Array.from({ length: 5 }, () => blocksFromMarkdown('The same short reply'))).sections).toHaveLength(
      5,
    );
  });
});

describe('an edited page', () => {
  const sheet = new Typesetter().line('Secret Works', 72, 40, { size: 8 }).line('Secret plans', 72, 120, { size: 16 });
  sheet.line('• Secret item', 72, 260).paragraph(prose('Secret'), 72, 150, 468);
  const [page] = pagesOf(sheet);
  const markdown = pageToMarkdown(page!.blocks);
  const looks = ({ blocks }: NonNullable<typeof page>) => blocks.map(({ kind, box, level }) => ({ kind, box, level }));

  it('keeps kinds and boxes, and none of the old text', () => {
    const edited = withEditedText(page!, markdown.replaceAll('Secret', '***'));
    expect(looks(edited)).toEqual(looks(page!));
    expect(pageToMarkdown(edited.blocks)).toBe(markdown.replaceAll('Secret', '***'));
    expect(JSON.stringify(edited)).not.toContain('Secret');
  });

  it('still lines up when blocks are added and removed', () => {
    const [header, , paragraph] = markdown.split('\n\n');
    const edited = withEditedText(page!, [header, 'Something new.', paragraph!.replace('Secret', 'Open')].join('\n\n'));
    expect(edited.blocks.map(({ box }) => box)).toEqual([page!.blocks[0]!.box, null, page!.blocks[2]!.box]);
  });
});
