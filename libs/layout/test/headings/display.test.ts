import { describe, expect, it } from 'vitest';
import { bodyPage } from '../samples.ts';
import { parse, prose, Typesetter } from '../typesetter.ts';

const outlineOf = (...pages) =>
  parse(...pages).sections.flatMap(({ kind, heading_level, value }) =>
    kind === 'heading' ? `${heading_level} ${value}` : [],
  );

describe('a title in display type', () => {
  it('is one heading though its lines differ in size or stand apart', () => {
    const page = bodyPage('Body', 400).line('SEA WALLS', 200, 130, { size: 34, bold: true });
    page.line('OF THE EAST COAST', 180, 162, { size: 24, bold: true });
    ['WHY THEY FALL', '&', 'WHO MENDS THEM'].forEach((line, at) => page.line(line, 230, 310 + 28 * at, { size: 16 }));
    expect(outlineOf(page)).toEqual(['1 SEA WALLS OF THE EAST COAST', '2 WHY THEY FALL & WHO MENDS THEM']);
  });

  it('is no watermark at the top of a page, though the file marks it as an artifact', () => {
    const page = bodyPage('Body', 160).line('2. Old Pumps', 72, 110, {
      size: 28,
      tag: { role: 'Artifact', order: -1 },
    });
    expect(outlineOf(page)).toEqual(['1 2. Old Pumps']);
  });
});

describe('levels', () => {
  function sections(...headings) {
    const page = new Typesetter();
    let y = 110;
    for (const [text, look] of headings)
      y = page.line(text, 72, y, { size: 13, ...look }).paragraph(prose('Text'), 72, y + 20, 468) + 24;
    return page;
  }
  const [RED, BLUE] = [{ colour: 0xc00000 }, { colour: 0x0000c0 }];

  it('follow colours that alternate', () => {
    const page = sections(['Walls', RED], ['Stone', BLUE], ['Clay', BLUE], ['Pumps', RED]);
    expect(outlineOf(page)).toEqual(['1 Walls', '2 Stone', '2 Clay', '1 Pumps']);
  });

  it('do not follow a colour that changes for good', () => {
    const page = sections(['Walls', RED], ['Stone', RED], ['Clay', BLUE], ['Pumps', BLUE]);
    expect(outlineOf(page)).toEqual(['1 Walls', '1 Stone', '1 Clay', '1 Pumps']);
  });

  it('are the same for all slides, whatever size their titles were shrunk to', () => {
    const slides = [36, 28, 36].map((size, at) => {
      const slide = new Typesetter().line(['Walls', 'Pumps', 'Costs'][at], 60, 90, { size });
      Object.assign(slide.geometry, { width: 960, height: 540 });
      slide.paragraph(prose(['Ash', 'Elm', 'Oak'][at]), 60, 180, 800, { size: 18 });
      return slide;
    });
    expect(outlineOf(...slides)).toEqual(['1 Walls', '1 Pumps', '1 Costs']);
  });
});
