import type { PageGeometry, TextRun } from '@pagelake/document';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { layoutPage, parsePages } from '../src/index.ts';
import { pagesOf, prose, Typesetter } from './typesetter.ts';

const SETTINGS = { seed: 20, numRuns: 150 };

/** Coarse steps make words line up often enough to form columns and tables. */
const place = fc.record({
  x: fc.integer({ min: 0, max: 14 }).map((step) => step * 40),
  y: fc.integer({ min: 0, max: 60 }).map((step) => step * 13),
  width: fc.constantFrom(0, 20, 37, 200),
  size: fc.constantFrom(0, 7, 10, 10, 10, 24),
  bold: fc.boolean(),
  angle: fc.constantFrom<TextRun['angle'][]>(0, 0, 0, 0, 0, 90, 180, 270),
  before: fc.constantFrom('', '', '', '• ', '1. ', 'Figure 1: ', '$ 5 ', 'שלום '),
  after: fc.constantFrom('', '', '.', '-', ' 12', ' . . . . 3'),
});
const rule = fc
  .tuple(fc.nat(14), fc.nat(60), fc.nat(400), fc.boolean())
  .map(([column, row, length, level]): TextRun['box'] => {
    const [x, y] = [column * 40 - 1, row * 13 - 1];
    return [x, y, x + (level ? length : 0), y + (level ? 0 : length)];
  });
const geometry = fc
  .tuple(fc.array(place, { maxLength: 150, size: 'max' }), fc.array(rule, { maxLength: 30 }), fc.boolean())
  .map(([places, rules, scanned]): PageGeometry => ({
    source: scanned ? 'ocr' : 'text_layer',
    width: 612,
    height: 792,
    rules,
    figures: rules.slice(0, 1).map(([x, y]) => [x, y, x + 200, y + 150]),
    runs: places.map(({ x, y, width, before, after, ...style }, at) => ({
      text: `${before}W${at}w${after}`,
      box: [x, y, x + width, y + style.size],
      italic: false,
      mono: false,
      spaceBefore: true,
      ...style,
    })),
  }));

const namesIn = (texts: string[]): Set<string> => new Set(texts.join(' ').match(/W\d+w/g));

describe('any page', () => {
  it('loses no word, and has its boxes on the page', () => {
    const property = fc.property(geometry, (page) => {
      const blocks = layoutPage(page);
      expect(namesIn(blocks.map(({ text }) => text))).toEqual(namesIn(page.runs.map(({ text }) => text)));
      expect(blocks.flatMap(({ box }) => box!).every((value) => value >= 0 && value <= 1)).toBe(true);
    });
    fc.assert(property, SETTINGS);
  });

  it('yields sections that are numbered in order and point at their lines', () => {
    const property = fc.property(fc.array(geometry, { maxLength: 3 }), (pages) => {
      const { text, sections } = parsePages(pagesOf(...pages.map(layoutPage)), { minParagraphLength: 10 });
      const lines = text.split('\n');
      sections.forEach(({ paragraph_number, line_number, value }, at) => {
        expect(paragraph_number).toBe(at + 1);
        expect(line_number).toBeGreaterThan(sections[at - 1]?.line_number ?? 0);
        expect(lines[line_number - 1]).toContain(value.slice(0, 2).trim());
      });
    });
    fc.assert(property, { ...SETTINGS, numRuns: 40 });
  });
});

describe('large input', () => {
  it.each([
    ['in a grid', (at: number) => [(at % 100) * 60, Math.floor(at / 100) * 14]],
    ['on one spot', () => [100, 100]],
    ['in one row', (at: number) => [at * 60, 100]],
    ['in one column', (at: number) => [100, at * 14]],
    ['scattered', (at: number) => [(at * 7919) % 6000, (at * 104729) % 2801]],
  ])('keeps all of 20,000 words %s', (_, placeOf) => {
    const page = new Typesetter();
    for (let at = 0; at < 20_000; at++) page.line(`W${at}w`, placeOf(at)[0]!, placeOf(at)[1]!);
    expect(namesIn(page.blocks().map(({ text }) => text)).size).toBe(20_000);
  });

  it('parses 5,000 pages', () => {
    const page = new Typesetter().line('Coastal Works', 72, 40, { size: 8 }).line('Repairs', 72, 120, { size: 16 });
    page.paragraph(prose('Body'), 72, 150, 468);
    const blocks = page.blocks();
    const { sections } = parsePages(pagesOf(...Array.from({ length: 5000 }, () => blocks)), { minParagraphLength: 10 });
    expect(sections.at(-1)).toMatchObject({ paragraph_number: 10_000, page_number: 5000 });
  });
});
