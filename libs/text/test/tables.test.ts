import { cellsOf } from '@pagelake/document';
import { expect, it } from 'vitest';
import { parseText } from '../src/index.ts';

function cellsIn(text, markdown) {
  const { sections, grids } = parseText(text, { markdown });
  return cellsOf(sections, grids, markdown).map((cell) => [cell.text, cell.column_span, cell.number]);
}

it.each([true, false])('gives the cells of a table with bars (Markdown: %s)', (markdown) => {
  expect(cellsIn('Part | Cost\n--- | ---:\nGate | 1,250.50\n', markdown).slice(2)).toEqual([
    ['Gate', 1, null],
    ['1,250.50', 1, 1250.5],
  ]);
});

it('gives the spans of an HTML table in Markdown', () => {
  const html =
    'Costs:\n<table>\n<tr><th colspan="2">Gate</th></tr>\n\n<tr><td>Oak</td><td><b>(40)</b></td></tr>\n</table>\n';
  expect(cellsIn(html, true)).toEqual([
    ['Gate', 2, null],
    ['Oak', 1, null],
    ['(40)', 1, -40],
  ]);
});
