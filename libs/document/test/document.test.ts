import { expect, it } from 'vitest';
import { numberSections, pageMarker, pageToMarkdown, tableFromMarkdown, tableToMarkdown } from '../src/index.ts';

const block = (kind, text, level = null) => ({ kind, text, level, box: null, size: null, traits: [] });

it('writes a page as Markdown, and escapes text that would pass for markup or a new page', () => {
  const blocks = [
    block('heading', 'Tides', 2),
    block('list_item', 'Neap'),
    block('paragraph', '# of boats'),
    block('paragraph', pageMarker(2)),
  ];
  expect(pageToMarkdown(blocks).split('\n\n')).toEqual(['## Tides', '- Neap', '\\# of boats', '\\--- PDF Page 2 ---']);
});

it('reads back the table that it wrote, with bars kept and short rows filled', () => {
  expect(tableFromMarkdown(tableToMarkdown([['a|b', 'c'], ['1']]))).toEqual([
    ['a|b', 'c'],
    ['1', ''],
  ]);
});

it('drops short paragraphs, numbers the rest without gaps, and names the heading above', () => {
  const drafts = [
    { kind: 'heading', value: 'Sea' },
    { kind: 'paragraph', value: 'No.' },
    { kind: 'paragraph', value: 'Long enough.' },
  ];
  expect(numberSections(drafts, 10)).toMatchObject([
    { value: 'Sea', paragraph_number: 1 },
    { value: 'Long enough.', paragraph_number: 2, section_name: 'Sea' },
  ]);
});
