import { tableToMarkdown } from '@pagelake/document';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { chunksOf, ESTIMATE } from '../src/index.ts';

const WORDS = { count: (text) => text.match(/\S+/g)?.length ?? 0, markers: 2 };

function chunk(parts, maxTokens, overlapTokens = 0, counter = WORDS) {
  let path = [];
  const sections = parts.map(([kind, value, page = 1], at) => {
    if (kind === 'heading') path = [value];
    return { kind, value, paragraph_number: at + 1, page_number: page, last_page_number: page, section_path: path };
  });
  return [...chunksOf(sections, { maxTokens, overlapTokens }, counter)];
}

const sentences = (count) => Array.from({ length: count }, (_, at) => `Sentence ${at} ends here.`).join(' ');

it('starts a chunk at each heading, and gives its path, pages and sections', () => {
  const chunks = chunk(
    [
      ['heading', 'Report'],
      ['heading', 'Depth'],
      ['paragraph', 'It is deep.'],
      ['list_item', 'Very deep.', 2],
      ['heading', 'Fish', 2],
      ['paragraph', 'There are pike.', 3],
    ],
    100,
  );
  expect(chunks).toMatchObject([
    { text: 'Report\n\nDepth\n\nIt is deep.\n\nVery deep.', section_path: ['Depth'], tokens: 9, last_paragraph: 4 },
    { text: 'Fish\n\nThere are pike.', page_number: 2, last_page_number: 3, first_paragraph: 5 },
  ]);
});

it('splits between sentences, repeats the last ones, and embeds each part with its heading', () => {
  const chunks = chunk(
    [
      ['heading', 'Depth'],
      ['paragraph', sentences(7)],
    ],
    21,
    4,
  );
  expect(chunks.map(({ text }) => text.match(/\d/g).join(''))).toEqual(['0123', '3456']);
  expect(chunks.map(({ input }) => input.match(/Depth/g).length)).toEqual([1, 1]);
});

it('splits a table by rows under its header, apart from the text around it', () => {
  const rows = Array.from({ length: 9 }, (_, at) => [`lake${at}`, `${at}`]);
  const chunks = chunk(
    [
      ['paragraph', 'Before.'],
      ['caption', 'Table 1'],
      ['table', tableToMarkdown([['Name', 'Depth'], ...rows])],
      ['paragraph', 'After.'],
    ],
    30,
    8,
  );
  const part = (from) => tableToMarkdown([['Name', 'Depth'], ...rows.slice(from, from + 3)]);
  expect(chunks.map(({ text }) => text)).toEqual(['Before.', `Table 1\n\n${part(0)}`, part(3), part(6), 'After.']);
});

it('keeps within the limit and loses no text, whatever the text and the tokenizer', async () => {
  const unit = fc.constantFrom('lake', ' ', '. ', '\n', '湖', '。', 'น้ำ', '😀', '1234', 'x'.repeat(90));
  const text = fc.string({ unit, maxLength: 120, size: 'max' });
  const section = fc.tuple(fc.constantFrom('heading', 'paragraph', 'table', 'caption'), text);
  // Its count of a text is more than the sum over the parts.
  const uneven = { count: (text) => Math.floor([...text].length / 3), markers: 2 };
  const ink = (texts) => texts.join('').replaceAll(/\s/g, '');
  const limits = fc.integer({ min: 16, max: 80 });
  await fc.assert(
    fc.property(fc.array(section), limits, fc.constantFrom(ESTIMATE, uneven), (parts, most, counter) => {
      const [plain, overlapping] = [0, most >> 1].map((overlap) => chunk(parts, most, overlap, counter));
      expect(ink(plain.map(({ text }) => text))).toBe(ink(parts.map(([, value]) => value)));
      for (const { text, input, tokens } of [...plain, ...overlapping]) {
        expect(tokens).toBe(counter.count(text) + counter.markers);
        expect(counter.count(input) + counter.markers).toBeLessThanOrEqual(most);
        expect(text.isWellFormed()).toBe(true);
      }
    }),
  );
});
