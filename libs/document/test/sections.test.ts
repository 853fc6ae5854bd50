import { expect, it } from 'vitest';
import { numberSections } from '../src/index.ts';

const heading = (value, heading_level) => ({ kind: 'heading', value, heading_level, page_number: 1 });
const paragraph = (value, bbox = null) => ({ kind: 'paragraph', value, page_number: 1, bbox });
const prose = paragraph('We thank you for your order.');
const kept = (drafts, least?) =>
  numberSections(drafts, least)
    .map(({ value }) => value)
    .filter((value) => value !== prose.value);

it('gives each section the headings above it, outermost first, whatever levels are skipped', () => {
  const drafts = [prose, heading('Boats', 1), heading('Oars', 3), prose, heading('Sails', 2), prose];
  expect(numberSections(drafts).map((section) => section.section_path)).toEqual([
    [],
    ['Boats'],
    ['Boats', 'Oars'],
    ['Boats', 'Oars'],
    ['Boats', 'Sails'],
    ['Boats', 'Sails'],
  ]);
});

it('keeps short figures and their labels, unless the user sets a least length', () => {
  const drafts = [paragraph('oo'), prose, paragraph('Total'), paragraph('12,50'), paragraph('~'), prose];
  expect(kept(drafts)).toEqual(['Total', '12,50']);
  expect(kept(drafts, 10)).toEqual([]);
});

it('keeps a label that is read long before the figure in its row', () => {
  const drafts = [paragraph('VAT', [0.1, 0.5, 0.2, 0.52]), prose, paragraph('2,10', [0.8, 0.5, 0.9, 0.52])];
  expect(kept(drafts)).toEqual(['VAT', '2,10']);
});
