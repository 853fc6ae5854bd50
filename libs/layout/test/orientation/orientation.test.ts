import { type Box, type PageGeometry } from '@pagelake/document';
import { describe, expect, it } from 'vitest';
import { layoutPage } from '../../src/index.ts';
import { framesOf, steadied } from '../../src/orientation/index.ts';
import { twoColumns } from '../samples.ts';
import { kindsAndTexts, prose, Typesetter } from '../typesetter.ts';

describe('orientation', () => {
  it.each([90, 180, 270] as const)('reads a page turned by %i degrees like an upright one', (angle) => {
    const turn = ({ width, height, runs, ...rest }: PageGeometry): PageGeometry => ({
      ...rest,
      width: height,
      height: width,
      runs: runs.map(({ box: [l, t, r, b], ...run }) => ({
        ...run,
        angle,
        box: [height - b, l, height - t, r] as Box,
      })),
    });
    let { geometry } = twoColumns();
    for (let turned = 0; turned < angle; turned += 90) geometry = turn(geometry);
    const blocks = layoutPage(geometry);
    expect(kindsAndTexts(blocks)).toEqual(kindsAndTexts(twoColumns().blocks()));
    const [left, top] = blocks[0]!.box!;
    expect({ 90: left > 0.8, 180: top > 0.8, 270: left < 0.2 }[angle]).toBe(true);
  });

  it('reads right-to-left lines from the right, and Latin words within them from the left', () => {
    const page = new Typesetter().line('סוף Open Source שני אחד', 300, 200);
    expect(page.blocks().map(({ text }) => text)).toEqual(['אחד שני Open Source סוף']);
  });

  it('gives one size to the words of an OCR layer that sizes each by its ink', () => {
    const page = new Typesetter();
    page.paragraph(prose('Scan', 6), 72, 150, 468);
    page.geometry.runs.forEach((run, at) => (run.size = 9 + (at % 3)));
    const { words, scanned } = steadied(framesOf(page.geometry)[0]);
    expect(scanned).toBe(true);
    expect(new Set(words.map(({ size }) => size))).toEqual(new Set([10]));
  });
});
