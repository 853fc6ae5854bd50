import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PDFDocument } from 'pdf-lib';
import { expect, it } from 'vitest';
import { ROOT } from '../tools/peers/cache.ts';
import { pagelake, query } from './harness/cli.ts';
import { scratch } from './support/scratch.ts';

const PAGES = [
  [
    ['Code', 'Contact', 'Sum'],
    ['007', 'ann@example.org', '1,200.50'],
    ['012', '=1+1', '(75.00)'],
  ],
  [
    ['031', 'Harbour office', '4,000.00'],
    ['044', 'Lock keeper', '9.50'],
    ['045', 'Toll house', '0.25'],
  ],
];

/** One ruled table, from the foot of the first page to the top of the second. */
async function ledger() {
  const pdf = await PDFDocument.create();
  PAGES.forEach((rows, at) => {
    const page = pdf.addPage([612, 792]);
    rows.forEach((row, line) =>
      row.forEach((text, column) => {
        const [x, y] = [72 + 150 * column, (at === 0 ? 170 : 680) - 20 * line];
        page.drawRectangle({ x, y, width: 150, height: 20, borderWidth: 0.5 });
        page.drawText(text, { x: x + 5, y: y + 6, size: 10 });
      }),
    );
  });
  return pdf.save();
}

it('stores the redacted cells of a table over two pages, and exports it as CSV', async () => {
  const cwd = scratch();
  const out = join(cwd, 'lake');
  writeFileSync(join(cwd, 'ledger.pdf'), await ledger());
  writeFileSync(join(cwd, 'pagelake.yaml'), 'process_df:\n  phase_1:\n    - class: pii.PiiFilter\n');
  expect(await pagelake(['run', 'ledger.pdf', '--config', 'pagelake.yaml', '--out', out], { cwd })).toMatchObject({
    code: 0,
  });

  const cells = await query(out, 'SELECT * FROM pdf_table_cells ORDER BY row_number, column_number');
  expect(cells).toHaveLength(18);
  expect(JSON.stringify(cells)).not.toContain('ann@');
  expect(cells[3]).toMatchObject({ text: '007', number: null, is_header: false, page_number: 1 });
  expect(cells[17]).toMatchObject({ row_number: 6, number: 0.25, page_number: 2, bbox: expect.any(Array) });
  const example = /```sql\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/table-cells.md'), 'utf8'))![1]!;
  expect(await query(out, example)).toContainEqual(expect.objectContaining({ header: 'Sum', total: 5135.25 }));

  await pagelake(['export', 'csv', '--tables', '--out', out], { cwd });
  expect(readdirSync(join(cwd, 'csv'))).toEqual(['ledger.table-1.csv']);
  expect(readFileSync(join(cwd, 'csv/ledger.table-1.csv'), 'utf8').split('\r\n')[2]).toBe(`"012","'=1+1",(75.00)`);
});
