import { expect, it } from 'vitest';
import { locatorOf } from '../src/evidence.ts';
import { partsOf } from '../src/parts.ts';

const sectionsOf = (...values) => values.map((value, at) => ({ value, paragraph_number: at + 1, page_number: at + 1 }));
const schemaOf = (value) =>
  /^\d{4}-\d\d-\d\d$/.test(value) ? { type: 'string', format: 'date' } : { type: typeof value };

it.each([
  ['Total: $1,234.50', 1234.5, true],
  ['Summe 1.234,50 €', 1234.5, true],
  ['Total 1\u202f234,50', 1234.5, true],
  ["CHF 1'234.50", 1234.5, true],
  ['Rs 1,23,456', 123456, true],
  ['2 100.00', 100, true],
  ['Discount (10.00)', -10, true],
  ['Credit −€10.00', -10, true],
  ['VAT 19%', 0.19, true],
  ['合計１２０円', 120, true],
  ['Total 12.50', 1250, false],
  ['Total 1,234.50', 234.5, false],
  ['Total 10.00', -10, false],
  ['Credit -10.00', 10, false],
  ['Issued 3rd Sept. 2026', '2026-09-03', true],
  ['am 03.09.26', '2026-09-03', true],
  ['le 3 août 2026', '2026-08-03', true],
  ['Issued 3 March 2026', '2026-09-03', false],
  ['Issued March 2026', '2026-03-01', false],
  ['**Fenwick Paper** Ltd.', 'Fenwick Paper Ltd', true],
  ['Fenwick Paper Ltd', 'Fenwick Ink Ltd', false],
  ['Invoice 10432', '1043', false],
])('judges whether "%s" states %s', (quote, value, verified) => {
  expect(!!locatorOf(sectionsOf(quote), [])({ section: 1, quote, value }, schemaOf(value))).toBe(verified);
});

it('finds a quotation in the named section, across sections, and never inside a longer figure', () => {
  const locate = locatorOf(sectionsOf('Fee 100.50', 'Net 20', 'Net 20', 'Amount due', '75.00'), []);
  const pageOf = (quote, value, section = 1) => locate({ section, quote, value }, { type: 'number' })?.page_number;
  expect([pageOf('net  20', 20, 3), pageOf('Net 20', 20), pageOf('Amount due\n75.00', 75)]).toEqual([3, 2, 5]);
  expect([pageOf('Fee 100', 100), pageOf('50', 50), pageOf('Tax 20', 20), pageOf('', 20)]).toEqual(
    Array(4).fill(undefined),
  );
});

it("gives a value in a table its cell's page and box", () => {
  const cells = ['Ink', '2', '9.00'].map((text, at) => ({
    text,
    paragraph_number: 1,
    page_number: 2,
    bbox: [at, 0, 1, 1],
  }));
  const locate = locatorOf(sectionsOf('| Ink | 2 | 9.00 |'), cells);
  const place = locate({ section: 1, quote: 'Ink | 2 | 9.00', value: 2 }, { type: 'integer' });
  expect(place).toMatchObject({ page_number: 2, bbox: [1, 0, 1, 1] });
});

it('splits a long table by rows, under its header', () => {
  const header = '| n | what |\n| --- | --- |\n';
  const rows = Array.from({ length: 300 }, (_, at) => `| ${at} | a pallet |`).join('\n');
  const texts = partsOf([{ section: 1, page: 1, text: header + rows }], 2000).map(([{ text }]) => text);
  expect(texts.length).toBeGreaterThan(2);
  expect(texts.every((text) => text.startsWith(header) && text.length <= 2000)).toBe(true);
  expect(texts.map((text) => text.slice(header.length)).join('')).toBe(rows);
});
