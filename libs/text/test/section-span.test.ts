import { expect, it } from 'vitest';
import { parseText } from '../src/index.ts';

it.each([false, true])('gives the last page of a paragraph that runs over a page break (Markdown: %s)', (markdown) => {
  const { sections } = parseText('The tide came in over the\fflats before noon.\n\nIt left by dusk.\n', { markdown });
  expect(sections.map((section) => [section.page_number, section.last_page_number])).toEqual([
    [1, 2],
    [2, 2],
  ]);
});
