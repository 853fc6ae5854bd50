import { expect, it } from 'vitest';
import { originOf } from '../src/origin.ts';

const today = { stage: 'page-renderer', version: '9.0.0', settings: '{}' };
const page = { page_count: 2, total_pages: 2, body: null, recipe: [today] };

it('credits a page that was kept to the pass that read it', () => {
  expect(originOf([page, page])).toEqual({ recipe: [today], page_limit: null });
  const kept = { ...page, earlier: { ...page, recipe: undefined } };
  expect(originOf([page, kept]).recipe.map(({ version }) => version)).toEqual(['9.0.0', null]);
});

it('notes where a limit cut a text file, which travels as one page', () => {
  const text = { ...page, page_count: 1, body: { blocks: [], text: 'One.\fTwo.\fThree.' } };
  expect([2, 3].map((total_pages) => originOf([{ ...text, total_pages }]).page_limit)).toEqual([2, null]);
});
