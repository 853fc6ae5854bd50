import { settingsFrom } from '@pagelake/config';
import { expect, it } from 'vitest';
import { doubtfulPagesLines } from '../src/run/doubtful-pages.ts';

const said = (pages, low_confidence_pages, values = {}) =>
  doubtfulPagesLines({ pages: { tesseract: 0, paddle: 0, ...pages }, low_confidence_pages }, settingsFrom(values)).join(
    ' ',
  );

it('names the better engines when many scanned pages are in doubt', () => {
  expect(said({ tesseract: 10 }, 4)).toMatch(/low on 4 of 10 scanned pages.*--engine paddle.*--engine claude/);
  expect(said({ paddle: 10 }, 4, { engine: 'paddle', paddle_model: 'tiny' })).toContain('paddle_model: small');
  expect(said({ paddle: 10 }, 4, { engine: 'paddle' })).toContain('Try --engine claude');
});

it('says nothing of a few doubtful pages, or of a run without scans', () => {
  expect([said({ tesseract: 100 }, 4), said({}, 0)]).toEqual(['', '']);
});
