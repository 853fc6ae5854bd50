import type { TextRun } from '@pagelake/document';
import { isSpace, isUnprintable } from '../content/characters.ts';
import { concat, mapBox, type Matrix } from '../content/matrix.ts';
import { faceOf, styleOf, type Face } from '../content/style.ts';
import { asSuperscript, mayBeSuperior } from '../content/superiors.ts';
import { symbolOf } from '../content/symbols.ts';
import { lettersOf, sizeFactor } from '../content/type3.ts';
import type { Drawing } from '../content/unseen.ts';
import { ASCENT, isStacking, type WordCollector } from '../content/words.ts';
import type { FootOf } from './ink.ts';
import type { OperatorList } from './operators.ts';

/** What pdf.js tells of a font. It has no types for these. */
export interface FontData {
  name?: string;
  bold?: boolean;
  black?: boolean;
  italic?: boolean;
  vertical?: boolean;
  widths?: Map<number, number> | Record<number, number>;
  isType3Font?: boolean;
  fontMatrix?: ArrayLike<number>;
  charProcOperatorList?: Map<string, OperatorList>;
}

export interface Glyph {
  unicode: string;
  originalCharCode: number;
  width: number;
  isSpace: boolean;
  fontChar: string;
  operatorListId?: string;
}

export interface Font extends Face {
  name: string;
  /** Ems in a unit of glyph width. */
  unit: number;
  vertical: boolean;
  type3: boolean;
  sizeFactor: number;
  footOf: FootOf;
}

export interface TextState {
  font: Font;
  fontSize: number;
  charSpacing: number;
  wordSpacing: number;
  horizontalScale: number;
  leading: number;
  rise: number;
  mode: number;
  /** Undefined while the fill is a pattern. */
  colour: number | undefined;
}

export function fontOf(data: FontData, footOf: FootOf = () => undefined): Font {
  const unit = data.fontMatrix?.[0] ?? 0.001;
  const type3 = data.isType3Font === true;
  const stated = type3 ? data.widths : undefined;
  const widths = (stated instanceof Map ? [...stated.values()] : Object.values(stated ?? {})).filter(Boolean);
  return {
    ...faceOf(data.name ?? '', { bold: data.bold || data.black, italic: data.italic }),
    name: data.name ?? '',
    unit,
    type3,
    footOf,
    vertical: data.vertical === true,
    sizeFactor: sizeFactor((unit * widths.reduce((sum, width) => sum + width, 0)) / widths.length),
  };
}

/** Distiller spaces the last letter of one word and the first of the next as a string of their own. */
const TRACKED_GLYPHS = 4;
/** In ems. Wider spacing sets table columns, not the letters of a word. */
const WIDEST_TRACKING = 0.4;

/** Feeds one text operator's glyphs to `words`, and returns how far it moves the pen in text space. */
export function showText(
  items: (Glyph | number)[],
  state: TextState,
  toView: Matrix,
  tag: TextRun['tag'],
  drawing: Drawing,
  words: WordCollector,
): Matrix {
  const { font, fontSize, charSpacing, horizontalScale } = state;
  // Vertical writing is read as a line turned clockwise, with the glyphs centred on it.
  const placement: Matrix = font.vertical
    ? [0, -1, 1, 0, (0.5 - ASCENT) * fontSize, 0]
    : [horizontalScale, 0, 0, 1, 0, state.rise];
  const matrix = concat(placement, toView);
  const style = styleOf(font, fontSize * font.sizeFactor, matrix, state.mode, tag, drawing, state.colour);
  const spacing = charSpacing * Math.hypot(matrix[0], matrix[1]);
  const tracking = items.length >= TRACKED_GLYPHS ? Math.max(0, Math.min(spacing, WIDEST_TRACKING * style.size)) : 0;
  const axis = style.angle % 180 === 0 ? 1 : 0;
  const direction = font.vertical ? -1 : 1;

  let x = 0;
  for (const item of items) {
    if (typeof item === 'number') {
      x -= (direction * item * fontSize) / 1000;
      continue;
    }
    const advance = font.vertical ? fontSize : item.width * font.unit * fontSize;
    const text = textOf(item, font);
    const box = mapBox(matrix, x, 0, x + advance, style.oblique ? ASCENT * fontSize : 0);
    const baseline = matrix[axis] * x + matrix[axis + 4]!;
    const said = drawing.replacement?.text ?? text ?? '';
    const foot = mayBeSuperior(said, box[2] - box[0], style) ? font.footOf(item) : undefined;
    const raised =
      foot === undefined ? null : asSuperscript(said, baseline + matrix[3] * fontSize * foot, baseline, style);
    const [origin, own] = raised ?? [baseline, style];
    // A part of a syllable has no mapping, and its code may be that of a tab or a space.
    const isPart =
      !!drawing.replacement &&
      item.unicode.charCodeAt(0) === item.originalCharCode &&
      isStacking(drawing.replacement.text);
    if (drawing.replacement) words.replace(drawing.replacement, isPart ? '' : (text ?? ''), box, origin, own, tracking);
    else if (text === null) words.lose();
    // One glyph can stand for several words.
    for (const [index, part] of (drawing.replacement ? null : text)?.split(' ').entries() ?? []) {
      if (index > 0) words.space();
      if (part) words.add(part, box, origin, own, tracking);
    }
    x += advance + direction * (charSpacing + (item.isSpace ? state.wordSpacing : 0));
  }
  return font.vertical ? [1, 0, 0, 1, 0, -x] : [1, 0, 0, 1, x * horizontalScale, 0];
}

/** Null for a glyph that stands for no known character. */
function textOf({ unicode, originalCharCode, width }: Glyph, font: Font): string | null {
  if (unicode.length !== 1) return unicode.toWellFormed().replace(/[\p{Cc}\ufffd]/gu, '') || null;
  const code = unicode.charCodeAt(0);
  const letters = font.type3 && lettersOf(code, code !== originalCharCode, () => (width * font.unit) / font.sizeFactor);
  const text = letters || symbolOf(font.name, code, code === originalCharCode);
  if (text) return text;
  if (isSpace(code)) return ' ';
  return isUnprintable(code) ? null : unicode;
}
