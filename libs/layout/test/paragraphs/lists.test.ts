import { expect, it } from 'vitest';
import { kindsAndTexts, prose, Typesetter } from '../typesetter.ts';

const OPEN = 'the supplier shall deliver the goods within thirty days of the order and shall then';

it('opens an inner list after a full line that ends no sentence', () => {
  const page = new Typesetter().line(`1. ${OPEN}`, 72, 100).line(OPEN, 83, 112);
  page
    .line(`a. ${OPEN.slice(4)}`, 92, 124)
    .line(OPEN.slice(4), 103, 136)
    .line('b. pay the agreed sum.', 92, 148);
  expect(page.blocks().map(({ kind, text }) => `${kind} ${text.slice(0, 2)}`)).toEqual([
    'list_item 1.',
    'list_item a.',
    'list_item b.',
  ]);
});

it('reads capitals as markers within a list, and as initials elsewhere', () => {
  const kindsAfter = (lead: string, indent = 14): string[] => {
    const page = new Typesetter();
    const y = page.paragraph(prose('First'), 72, 100, 460) + 12;
    [lead, 'A. Broken goods are replaced.', 'B. Wrong goods are collected.'].forEach((text, at) =>
      page.line(text, at === 0 ? 72 : 72 + indent, y + 22 * at),
    );
    return page
      .blocks()
      .slice(-2)
      .map(({ kind }) => kind);
  };
  expect(kindsAfter('3. Goods may be sent back.')).toEqual(['list_item', 'list_item']);
  expect(kindsAfter('These members were present:', 0)).toEqual(['paragraph', 'paragraph']);
  expect(kindsAfter('Goods may be sent back.')).toEqual(['paragraph', 'paragraph']);
});

it('joins a tagged item that goes on in the next column', () => {
  const tag = { role: 'LI', order: 1 };
  const page = new Typesetter();
  page.paragraph(`1. ${prose('First', 6).slice(0, -12)} It goes on to the`, 72, 100, 220, { tag, open: true });
  page.paragraph(`next column. ${prose('Second', 6)}`, 320, 100, 220, { tag });
  expect(kindsAndTexts(page.blocks())).toEqual([['list_item', expect.stringContaining('to the next column.')]]);
});

it('keeps a sentence whole that wraps before the parts that it counts', () => {
  const page = new Typesetter();
  [OPEN, `(a) ${OPEN.slice(4)}`, OPEN, `(b) ${OPEN.slice(4)}`, 'pay the agreed sum.'].forEach((text, at) =>
    page.line(text, 72, 200 + 12 * at),
  );
  expect(page.blocks().map(({ kind }) => kind)).toEqual(['paragraph']);
});
