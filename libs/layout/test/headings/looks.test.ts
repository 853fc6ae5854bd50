import { describe, expect, it } from 'vitest';
import { bodyPage } from '../samples.ts';
import { kindsAndTexts, parse, prose, Typesetter } from '../typesetter.ts';

const BODY = { font: 'Serif-Regular', colour: 0 };
const headingsOf = (page) => page.blocks().flatMap(({ kind, text }) => (kind === 'heading' ? text : []));

/** A line in the body's size between two paragraphs, with no space around it. */
function between(text, look) {
  const page = new Typesetter();
  const y = page.paragraph(prose('First', 6), 72, 130, 468, BODY);
  page.line(text, 72, y, { ...BODY, ...look }).paragraph(prose('Second', 6), 72, y + 12, 468, BODY);
  return page;
}

describe('a line in the size and weight of the body', () => {
  it.each([
    ['colour', { colour: 0x1050c0 }],
    ['typeface', { font: 'Sans-Regular' }],
  ])('is a heading by its %s alone', (_, look) => {
    expect(headingsOf(between('Mending the sluice', look))).toEqual(['Mending the sluice']);
  });

  it.each([
    ['near-black', 'Mending the sluice', { colour: 0x231f20 }],
    ['the same typeface under another name', 'Mending the sluice', { font: 'SerifMT' }],
    ['a coloured sentence', 'Mind the open sluice.', { colour: 0xc00000 }],
    ['a link', 'See https://example.org/sluice', { colour: 0x0000ff }],
  ])('is no heading in %s', (_, text, look) => {
    expect(headingsOf(between(text, look))).toEqual([]);
  });
});

describe('bold words that head nothing', () => {
  it('are the labels of a chart under its caption', () => {
    const page = bodyPage('Body').line('Figure 2: Floods by season', 72, 300, { bold: true });
    ['30', '20', '10'].forEach((tick, at) => page.line(tick, 72, 330 + 40 * at, { size: 8 }));
    page.line('WINTER', 130, 440, { bold: true }).line('SUMMER', 330, 440, { bold: true });
    page.paragraph(prose('After'), 72, 520, 468);
    expect(kindsAndTexts(page.blocks())[2]).toEqual(['paragraph', '30 20 10 WINTER SUMMER']);
  });

  it('are a sum that is due, or a caption whose number has letters', () => {
    const page = bodyPage('Body').line('Table SW3. Stones by yard', 72, 300, { bold: true });
    page.line('Total due 75.20', 72, 740, { bold: true, size: 12 }).paragraph(prose('After'), 72, 340, 468);
    expect(parse(page).metadata.sections_found).toEqual([]);
  });
});
