import { type Block, type Box, tableBlock } from '@pagelake/document';
import { expect, it } from 'vitest';
import { doubtsOf } from '../../src/index.ts';
import { Typesetter } from '../typesetter.ts';

const PROSE =
  'The harbour office keeps a ledger of every boat that lands fish before noon, and the clerk checks each entry against the tide table that hangs behind the door. ';

/** The doubts about a page with a gap between two paragraphs, from 170 to 230 points down. */
function doubts(fill: (set: Typesetter) => unknown, outlines: Box[] = []) {
  const set = new Typesetter();
  set.paragraph(PROSE.repeat(3).trim(), 72, 110, 460);
  fill(set);
  set.paragraph(PROSE.repeat(3).trim(), 72, 260, 460);
  return doubtsOf(set.blocks(), { ...set.geometry, outlines });
}
const shapes = (top: number, height: number): Box[] =>
  Array.from({ length: 14 }, (_, at) => [200 + 8 * at, top, 206 + 8 * at, top + height]);
const among = (...blocks: Block[]) => doubtsOf(blocks, new Typesetter().geometry);
const block = (text: string, box: Box | null = null, kind: Block['kind'] = 'paragraph'): Block => ({
  kind,
  text,
  box,
  level: null,
  size: 10,
  traits: [],
});

it.each([
  ['Open daily (except Sundays) since the reform (2019)', []],
  ['The sample was small (n = 40) and came from one harbour.', []],
  ['https://example.org/?a=1&b=2', []],
  ['y = (a + b) / 2', ['formula']],
  ['Name ______ Boat ______ Date ______ ☐ Cod ☐ Hake', ['form']],
  ['Signed ______', []],
])('judges the line %s', (line, expected) => {
  expect(doubts((set) => set.line(line, 72, 200))).toEqual(expected);
});

it('knows a formula by its number, or as a picture between lines', () => {
  expect(doubts((set) => set.line('weight ¼ volume density', 200, 200).flushRight('(4)', 532, 200))).toEqual([
    'formula',
  ]);
  expect(doubts((set) => set.geometry.figures.push([220, 170, 380, 200]))).toEqual(['formula']);
  expect(doubts((set) => set.geometry.figures.push([220, 165, 380, 245]))).toEqual([]);
});

it('tells drawn letters from a logo and from the dots of a chart', () => {
  const drawn = [shapes(190, 8), shapes(20, 8), shapes(190, 2)].map((outlines) => doubts(() => {}, outlines));
  expect(drawn).toEqual([['drawn_text'], [], []]);
});

it.each([
  ['regular', ['Tern|4|5', 'Gull|(6)|7'], []],
  ['to be filled in', ['Tern||', 'Gull||'], []],
  ['sparse', ['Tern||5', '|6|'], ['irregular_table']],
  ['run together', ['Tern|4 5|1', 'Gull|6 7|2'], ['irregular_table']],
])('judges a table that is %s', (_, rows, expected) => {
  expect(among(tableBlock(['Boat|Cod|Hake', ...rows].map((row) => row.split('|'))))).toEqual(expected);
});

it('misses a table under its caption, or in lines of figures', () => {
  expect(among(block('Table 2. Landings', null, 'caption'))).toEqual(['missed_table']);
  expect(among(...Array(4).fill(block('Tern 4.5 12 7%')))).toEqual(['missed_table']);
});

it('doubts blocks that lie across each other, and not two columns', () => {
  const at = (left: number, top: number) => block(PROSE, [left, top, left + 0.4, top + 0.2]);
  expect(among(at(0.1, 0.1), at(0.1, 0.4), at(0.55, 0.1), at(0.55, 0.4))).toEqual([]);
  expect(among(at(0.1, 0.1), at(0.2, 0.15), at(0.1, 0.6), at(0.2, 0.65))).toEqual(['tangled_columns']);
});

it('doubts a page of figures with hardly any text', () => {
  const page = { ...new Typesetter().geometry, figures: [[72, 100, 540, 500] as Box] };
  expect(doubtsOf([block('Landings by month')], page)).toEqual(['mostly_figures']);
});
