import { describe, expect, it } from 'vitest';
import { parseText, splitTextPages, type TextOptions } from '../src/index.ts';

const parse = (text: string, options?: Partial<TextOptions>) =>
  parseText(text, { markdown: false, minParagraphLength: 10, ...options });
const values = (text: string) => parse(text).sections.map((section) => section.value);

describe('pages', () => {
  it('come from markers in any spacing, which beat form feeds', () => {
    expect(splitTextPages('before\n---PDF Page 3---\none\ftwo\n  ---  PDF  Page  7  ---  \n\nthree\n')).toEqual([
      { number: 1, text: 'before' },
      { number: 3, text: 'one\ftwo' },
      { number: 7, text: 'three' },
    ]);
  });

  it('come from form feeds, blank pages included, with none after the last', () => {
    expect(splitTextPages('one\n\f\fthree\n\f').map(({ text }) => text)).toEqual(['one', '', 'three']);
  });

  it('leave each section its line in the file', () => {
    const text =
      '--- PDF Page 1 ---\n\nThe first paragraph.\n\nThe second one.\n--- PDF Page 2 ---\nThe third paragraph.\n';
    const places = (of: string) => parse(of).sections.map((section) => [section.page_number, section.line_number]);
    expect(places(text)).toEqual([
      [1, 3],
      [1, 5],
      [2, 7],
    ]);
    expect(places('The first paragraph.\n\fThe second one.\fThe third paragraph.')).toEqual([
      [1, 1],
      [2, 2],
      [3, 2],
    ]);
    expect(parse(text).text).toBe(text);
  });

  it('are put back in place after an edit', () => {
    const text =
      '--- PDF Page 1 ---\n\nA secret paragraph.\n\n--- PDF Page 2 ---\nDropped altogether.\n--- PDF Page 3 ---\nLeft as it was.\n';
    const editedPages = [{ number: 1, text: 'A [hidden] paragraph.' }, splitTextPages(text)[2]!];
    const edited = parse(text, { editedPages });
    expect(edited.text).toBe(text.replace('secret', '[hidden]').replace('Dropped altogether.', ''));
    expect(edited.sections.map((section) => section.line_number)).toEqual([3, 8]);
  });
});

describe('plain text', () => {
  it('is cut into headings, paragraphs and items without blank lines', () => {
    const { sections } = parse(`1. Introduction
The harbour was dredged twice in the last decade, and both times the silt
came back within a year. Nobody had measured the current before the com-
mittee asked for it.
A second survey began in spring. It used three buoys and a well-
known model of the tides, and it ran until the autumn storms set in.
It found two causes:
• the new breakwater
• a shift of the river mouth
2.1 Costs of Dredging
Figure 2. Silt by month.
`);
    expect(sections.map(({ kind, line_number }) => `${kind} ${line_number}`)).toEqual([
      'heading 1',
      'paragraph 2',
      'paragraph 5',
      'list_item 8',
      'list_item 9',
      'heading 10',
      'caption 11',
    ]);
    expect(sections[1]).toMatchObject({
      value: expect.stringContaining('the committee asked'),
      section_name: '1. Introduction',
    });
    expect(sections[2]!.value).toContain('well-known');
    expect(sections[5]!.heading_level).toBe(2);
  });

  it.each([
    ['a caption', 'and the boats that lay in the', ['paragraph', 'caption']],
    ['the mention of a figure', 'and of the boats, as is shown in', ['paragraph']],
  ])('tells %s at the top of a page, where a sentence is under way', (_, end, kinds) => {
    const foot = `The survey opened at dawn with a count of the sheds\non the northern quay ${end}`;
    const top = 'Fig. 2. The inner basin is seen here from the east,\nwith the sheds on the left and the lock behind.';
    expect(parse(`${foot}\n\f${top}\n`).sections.map(({ kind }) => kind)).toEqual(kinds);
  });

  it('keeps a short block whole where blank lines part the paragraphs', () => {
    expect(
      values('It rained.\nThe road to the coast was closed for the whole of the week.\n\nThen it cleared up.'),
    ).toHaveLength(2);
  });

  it('takes each unwrapped line as a paragraph', () => {
    const line = 'The ferry leaves at noon and is back by dusk. '.repeat(8).trim();
    expect(values(`${line}\n${line}\n${line}`)).toEqual([line, line, line]);
  });

  it('drops running headers, reads their numbers, and joins a sentence across them', () => {
    const pages = [
      'The survey opened with a count of\nthe boats that lay in the',
      '228 Harbour Review\n\ninner basin that morning.',
      'Silt and Tides 229\n\nThe outer basin came next.',
      '230 Harbour Review',
      'Silt and Tides 231\n\nThe count ended at dusk.',
    ];
    expect(parse(pages.join('\n\f')).sections.map((one) => [one.value, one.empirical_page_number])).toEqual([
      ['The survey opened with a count of the boats that lay in the inner basin that morning.', '227'],
      ['The outer basin came next.', '229'],
      ['The count ended at dusk.', '231'],
    ]);
  });

  it('reads Roman page numbers, and takes no year for one', () => {
    expect(parse('The preface goes on here.\n\nxvii\n').sections).toMatchObject([{ empirical_page_number: 'xvii' }]);
    expect(parse('Printed in the year\n\n1998\n').sections).toMatchObject([{ empirical_page_number: null }]);
  });

  it.each(['This is sheet number N.', 'Chapter N', 'Some words on page N'])(
    'keeps %j though every page opens so',
    (line) => {
      const text = [1, 2, 3].map((n) => `${line.replace('N', String(n))}\n\nThe body of it is here.`).join('\n\f');
      expect(values(text)).toHaveLength(6);
    },
  );
});

describe('Markdown', () => {
  it('yields its blocks, and no heading from code or front matter', () => {
    const text = `---
draft: true
---
# Tide tables #

Read them
with care.
- first item
  goes on
2. second item

| Port | Height |
|---|---|
| North | 4.1 |

\`\`\`sh
# not a heading

tide --all
\`\`\`
<!-- unseen -->
Sources
-------
`;
    expect(parse(text, { markdown: true }).sections.map((one) => [one.kind, one.line_number, one.value])).toEqual([
      ['heading', 4, 'Tide tables'],
      ['paragraph', 6, 'Read them with care.'],
      ['list_item', 8, 'first item goes on'],
      ['list_item', 10, '2. second item'],
      ['table', 12, '| Port | Height |\n|---|---|\n| North | 4.1 |'],
      ['paragraph', 16, '```sh\n# not a heading\n\ntide --all\n```'],
      ['heading', 22, 'Sources'],
    ]);
  });
});

it.each(['<!-- a note\nthat ends --> The tide turns.', '<!-- never closed\n\nThe tide turns.'])(
  'loses no text to the comment in %j',
  (text) => {
    expect(parse(text, { markdown: true }).sections.at(-1)?.value).toContain('The tide turns.');
  },
);
