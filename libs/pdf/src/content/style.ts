import type { TextRun } from '@pagelake/document';
import type { Matrix } from './matrix.ts';
import { ARTIFACT } from './tags.ts';
import type { Drawing } from './unseen.ts';
import { WATERMARK_POINTS } from './watermarks.ts';

export interface Face extends Pick<TextRun, 'bold' | 'italic' | 'mono' | 'font'> {
  /** Its glyphs hang down from their origin, as TeX's large brackets and operators do. */
  hangs: boolean;
}

/** What the glyphs of one text operator share. */
export interface Style extends Face, Pick<TextRun, 'size' | 'angle' | 'tag' | 'colour'> {
  invisible: boolean;
  /** The baseline is not level with any edge of the page. */
  oblique: boolean;
  /** Degrees clockwise from `angle`. */
  slant: number;
  drawing: Drawing;
}

// The short forms are those of TeX's fonts (CMBX10, SFTI1095) and of URW's (NimbusRomNo9L-Medi).
const BOLD =
  /bold|black|heavy|demi(?!light)|[-.,]bd|-medi(?:ital)?$|^(?:cm|sf|ec)(?:ss)?(?:bx|b\d|sx|bi|mib)|\.bi?(?:\+\w+)?$/i;
const ITALIC =
  /ital|obli|slant|kursiv|[-.,](?:bd|bold|semibold|light)?it$|^(?:cm|sf|ec)(?:bx)?(?:ti|mi|sl|bi|ssi)|\.b?i(?:\+\w+)?$/i;
const MONO = /mono(?!type)|courier|consol|typewriter|menlo|nimbusmon|lettergothic|^(?:cm|sf|ec|tx)(?:sl|i)?tt/i;

/** Reads a font's looks from its name, which is more often right than its descriptor. */
export function faceOf(fontName: string, stated: Partial<Face>): Face {
  const name = fontName.replace(/^[A-Z]{6}\+/, '');
  return {
    bold: BOLD.test(name) || stated.bold === true,
    italic: ITALIC.test(name) || stated.italic === true,
    mono: MONO.test(name) || stated.mono === true,
    font: name || undefined,
    hangs: /^(?:cmex|[tp]xex|lmmathextension)/i.test(name),
  };
}

const FILL_AND_STROKE = 2;
const NO_INK = 3;
/** The cosine of a slant of 8 degrees, past which an upright font is posing as an italic. */
const FAKE_ITALIC_SHEAR = 0.14;
const OBLIQUE_DEGREES = 10;

/** `matrix` maps text space to the viewer's, and `mode` is the PDF's text rendering mode. */
export function styleOf(
  face: Face,
  fontSize: number,
  matrix: Matrix,
  mode: number,
  tag: TextRun['tag'],
  drawing: Drawing,
  colour?: number,
): Style {
  const [a, b, c, d] = matrix;
  const along = Math.hypot(a, b) || 1;
  const size = Math.round((Math.abs(fontSize * (a * d - b * c)) / along) * 100) / 100;
  const degrees = (Math.atan2(b, a) * 180) / Math.PI + (fontSize < 0 ? 540 : 360);
  const turns = Math.round(degrees / 90);
  const oblique = Math.abs(degrees - turns * 90) > OBLIQUE_DEGREES;
  return {
    bold: face.bold || mode === FILL_AND_STROKE,
    italic: face.italic || Math.abs(a * c + b * d) > FAKE_ITALIC_SHEAR * along * Math.hypot(c, d),
    mono: face.mono,
    font: face.font,
    colour,
    hangs: face.hangs,
    size,
    angle: ((turns % 4) * 90) as Style['angle'],
    tag: oblique && size >= WATERMARK_POINTS ? ARTIFACT : tag,
    invisible: mode === NO_INK,
    oblique,
    slant: degrees - turns * 90,
    drawing,
  };
}
