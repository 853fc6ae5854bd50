// pdf.js tells no glyph's bounds, but in Node it hands over the outlines that it would draw.
import { OPS, type PDFPageProxy } from 'pdfjs-dist/legacy/build/pdf.mjs';
import { concat, IDENTITY, mapBox, type Matrix } from '../content/matrix.ts';
import type { OperatorList } from './operators.ts';
import { pointsOf } from './paths.ts';
import type { FontData, Glyph } from './text.ts';

/** How far above its baseline a glyph's ink starts, in ems of its font. Undefined where the outline is not known. */
export type FootOf = (glyph: Glyph) => number | undefined;

/** A Type 3 glyph is a small page of its own. The bitmaps of old TeX output have no outline. */
function footOfDrawing({ fnArray, argsArray }: OperatorList, fontMatrix: Matrix): number {
  let [matrix, foot] = [fontMatrix, Infinity];
  fnArray.forEach((operator, at) => {
    if (operator === OPS.transform) matrix = concat(argsArray[at] as Matrix, matrix);
    if (operator !== OPS.constructPath) return;
    const [paint, , bounds] = argsArray[at] as [number, unknown, [number, number, number, number] | null];
    if (bounds && paint !== OPS.endPath) foot = Math.min(foot, mapBox(matrix, ...bounds)[1]);
  });
  return foot;
}

export function feetOf(id: string, font: FontData, objects: PDFPageProxy['commonObjs']): FootOf {
  const measure = ({ fontChar, operatorListId }: Glyph): number => {
    const drawing = font.charProcOperatorList?.get(operatorListId ?? '');
    if (drawing) return footOfDrawing(drawing, Array.from(font.fontMatrix ?? IDENTITY) as unknown as Matrix);
    const name = `${id}_path_${fontChar}`;
    const outline = objects.has(name) ? (objects.get(name) as { path?: ArrayLike<number> }).path : undefined;
    return pointsOf(outline ?? [], IDENTITY).reduce((least, { y }) => Math.min(least, y), Infinity);
  };
  const known = new Map<number, number>();
  return (glyph) => {
    const foot = known.get(glyph.originalCharCode) ?? measure(glyph);
    known.set(glyph.originalCharCode, foot);
    return Number.isFinite(foot) ? foot : undefined;
  };
}
