import { expect, it } from 'vitest';
import { blocksFromMarkdown } from '../../src/index.ts';

it('reads an HTML table with its caption and spans', () => {
  const blocks = blocksFromMarkdown(`Before
<table><caption>Nets &amp; lines</caption>
<thead><tr><td rowspan="2">Site<td colspan=2>Catch

<tr><td>May<td>June</thead>
<tr><th>Upper<br>weir</th><td>10<sup>3</sup></td><td></td></tr>
</table> After`);
  expect(blocks.map(({ kind, text }) => [kind, text.split('\n').at(-1)])).toEqual([
    ['paragraph', 'Before'],
    ['caption', 'Nets & lines'],
    ['table', '| Upper weir | 10^3 |  |'],
    ['paragraph', 'After'],
  ]);
  expect(blocks[2].grid).toMatchObject({ rows: 3, columns: 3, headerRows: 2 });
  expect(blocks[2].grid.cells[1]).toMatchObject({ row: 0, column: 1, columnSpan: 2 });
});

it('keeps the text of a table that never closes', () => {
  expect(blocksFromMarkdown('<table><tr><td>cut\n\n# Next').map(({ kind }) => kind)).toEqual(['paragraph', 'heading']);
});
