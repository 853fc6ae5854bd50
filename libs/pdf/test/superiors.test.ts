import { describe, expect, it } from 'vitest';
import { blocksOn, ENGINES, stream } from './building.ts';

describe.each(ENGINES)('%s', (engine) => {
  const read = async (content, rest = {}) => (await blocksOn(engine, content, rest))[0].text;
  const map = 'begincmap 1 begincodespacerange <00> <ff> endcodespacerange 1 beginbfchar <b2> <0032> endbfchar endcmap';

  it('reads a superior glyph that maps to a plain digit as a note mark', async () => {
    // Code 0xb2 draws Helvetica's own raised two.
    const font = {
      fonts: '/F2 << /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding /ToUnicode 90 0 R >>',
      objects: { 90: stream(map) },
    };
    const content = 'BT /F2 10 Tf 72 500 Td (It rose to 38.\\262 and then to 41.2 tonnes) Tj ET';
    expect(await read(content, font)).toBe('It rose to 38.² and then to 41.2 tonnes');
  });

  it.each([
    [350, '38.²'],
    [0, '38.2'],
  ])('reads a Type 3 digit whose ink starts at %i thousandths of an em as %s', async (foot, expected) => {
    const font = {
      fonts: `/F2 << /Type /Font /Subtype /Type3 /FontBBox [0 0 400 700] /FontMatrix [0.001 0 0 0.001 0 0] /ToUnicode 90 0 R
        /CharProcs << /g 91 0 R >> /Encoding << /Differences [178 /g] >> /FirstChar 178 /LastChar 178 /Widths [350] >>`,
      objects: { 90: stream(map), 91: stream(`350 0 20 ${foot} 320 700 d1 20 ${foot} 300 ${700 - foot} re f`) },
    };
    const content = 'BT /F1 10 Tf 72 500 Td (It rose to 38.) Tj /F2 10 Tf (\\262) Tj ET';
    expect(await read(content, font)).toBe(`It rose to ${expected}`);
  });

  it('keeps a lowered digit apart from the figure before it', async () => {
    expect(await read('BT /F1 10 Tf 72 500 Td (Five is 101) Tj -2 Ts /F1 7 Tf (2) Tj ET')).toBe('Five is 101₂');
  });

  it('raises the minus of a power that comes from another font', async () => {
    const font = { fonts: '/F2 << /Type /Font /Subtype /Type1 /BaseFont /Symbol >>' };
    const content = 'BT /F1 10 Tf 72 500 Td (It fell to 10) Tj 4 Ts /F2 7 Tf (-) Tj /FB 7 Tf (4) Tj ET';
    expect(await read(content, font)).toBe('It fell to 10⁻⁴');
  });
});
