import type { Box, TextRun } from '@pagelake/document';
import { cleanText } from './characters.ts';
import { FORM_VALUE } from './tags.ts';

/** A filled-in form field or a typed note. Its text lies outside the page's content stream. */
export interface Field {
  text: string;
  box: Box;
  /** Zero when the viewer is to choose. */
  fontSize: number;
}

export const TICKED = '☒';

const USUAL_SIZE = 10;
/** In ems. */
const USUAL_ADVANCE = 0.5;
const LINE_PITCH = 1.15;

/** Sets a field's text inside its box, a run to a line. */
export function fieldRuns({ text, box, fontSize }: Field): TextRun[] {
  const lines = text
    .split(/[\r\n]+/)
    .map(cleanText)
    .filter((line) => line !== null);
  const [left, top, right, bottom] = box;
  const size = Math.min(fontSize || USUAL_SIZE, (bottom - top) / lines.length);
  if (!(size > 0)) return [];
  const pitch = Math.min(size * LINE_PITCH, (bottom - top) / lines.length);
  const singleLineBox = bottom - top < 3 * size && lines.length === 1;
  const first = singleLineBox ? (top + bottom - size) / 2 : top;
  return lines.map((line, index) => {
    const y = first + index * pitch;
    const end = Math.min(right, left + line.length * size * USUAL_ADVANCE);
    const looks = { size, bold: false, italic: false, mono: false };
    return { text: line, box: [left, y, end, y + size], ...looks, angle: 0, spaceBefore: true, tag: FORM_VALUE };
  });
}
