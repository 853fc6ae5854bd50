import type { Box } from '@pagelake/document';
import { isSpace, isUnprintable } from '../content/characters.ts';
import { concat, mapBox, type Matrix } from '../content/matrix.ts';
import type { Replacement } from '../content/replacements.ts';
import { isRightToLeft } from '../content/right-to-left.ts';
import { faceOf, styleOf, type Face, type Style } from '../content/style.ts';
import { asSuperscript, mayBeSuperior } from '../content/superiors.ts';
import { isPictureFont, SYMBOL_AREA, symbolOf } from '../content/symbols.ts';
import { lettersOf, sizeFactor } from '../content/type3.ts';
import type { Drawing } from '../content/unseen.ts';
import { ASCENT, isStacking, type WordCollector } from '../content/words.ts';
import type { Api, Pdfium } from './library.ts';
import { inDrawingOrder } from './order.ts';
import type { TagOf } from './tags.ts';

/** PDFium's stand-in for a hyphen at the end of a line. */
const LINE_END_HYPHEN = 2;
const SPACE = 0x20;
const FIRST_CJK = 0x2e80;
const LAST_ONE_BYTE_CODE = 0xff;
// Flags of a font descriptor.
const ITALIC = 1 << 6;
const FORCE_BOLD = 1 << 18;
// Letter spacing to allow for, in ems. Within one text object PDFium knows it, and has marked the word gaps itself.
const TRACKING_WITHIN_OBJECT = 0.5;
const TRACKING_BETWEEN_OBJECTS = 0.05;
const GLYPHS_TO_MEASURE = 400;
/** In characters: less than a line. */
const SAMPLE_STEP = 16;
/** In ems: a space's box is lower than this, and that of any mark is higher. */
const LEAST_INK = 0.08;

interface Font extends Face {
  name: string;
  pictures: boolean;
  /** Fonts without a name are Type 3. */
  type3: boolean;
  sizeFactor: number;
  vertical: boolean;
}

/** Walks PDFium's characters of one page. */
export class TextReader {
  readonly #pdfium: Pdfium;
  readonly #api: Api;
  readonly #text: number;
  readonly #count: number;
  readonly #view: Matrix;
  readonly #drawings: Map<number, Drawing>;
  readonly #fonts = new Map<number, Font>();
  /** The fonts that have unmapped control codes, and those that have a real space. */
  #codes: Record<'withControls' | 'withSpaces', Set<number>> | undefined;

  constructor(pdfium: Pdfium, page: number, view: Matrix, drawings: Map<number, Drawing>) {
    this.#pdfium = pdfium;
    this.#api = pdfium.api;
    this.#view = view;
    this.#drawings = drawings;
    this.#text = this.#api.FPDFText_LoadPage(page);
    this.#count = this.#api.FPDFText_CountChars(this.#text);
  }

  /** Feeds the characters to `words`, and frees them. `overflows` says that text runs out of a cell. */
  readInto(words: WordCollector, tagOf: TagOf, overflows: boolean): void {
    const { FPDFText_GetUnicode, FPDFText_GetTextObject, FPDFText_HasUnicodeMapError } = this.#api;
    const text = this.#text;
    let object = 0;
    let font: Font | undefined;
    let style: Style | undefined;
    let baseline: number | null = null;

    const replacements = [...this.#drawings.values()].flatMap((drawing) => drawing.replacement ?? []);
    const hasReplacements = replacements.length > 0;
    // Sorted from left to right, a mark that is drawn by itself may land after the next letter.
    const keepsOrder =
      overflows || replacements.some((replacement) => isStacking(replacement.text)) || this.#hasStackingScript();
    const order = keepsOrder ? inDrawingOrder(this.#pdfium, text, this.#count, this.#drawings) : null;

    for (let at = 0, count = order?.length ?? this.#count; at < count; at++) {
      const first = order ? order[at]! : at;
      let index = first;
      const code = FPDFText_GetUnicode(text, index);
      const guessed = code !== SPACE && FPDFText_HasUnicodeMapError(text, index) === 1;
      const isUnusual = guessed || code >= SYMBOL_AREA || isUnprintable(code);
      let glyph = isUnusual ? this.#unusual(index, code, guessed) : undefined;
      const replacement = hasReplacements ? this.#replacementAt(first) : undefined;
      if (!glyph && !replacement && isSpace(code)) {
        if (this.#api.FPDFText_IsGenerated(text, index)) words.guessSpace();
        else words.space();
        baseline = null;
        continue;
      }
      if (code >= 0xd800 && code < 0xdc00) {
        const pair = String.fromCharCode(code, FPDFText_GetUnicode(text, index + 1));
        if (pair.isWellFormed()) [glyph, index] = [pair, index + 1];
      }
      if (!glyph && !replacement && (isUnprintable(code) || (guessed && !this.#isGoodGuess(index, code)))) {
        words.lose();
        continue;
      }
      if (guessed && !replacement) words.glyphs.guessed++;

      const owner = FPDFText_GetTextObject(text, first);
      const tracking = owner === object ? TRACKING_WITHIN_OBJECT : TRACKING_BETWEEN_OBJECTS;
      if (owner !== object || !font || !style) {
        object = owner;
        font = this.#fontOf(first, object);
        style = this.#styleAt(first, object, font, tagOf);
        baseline = null;
      }
      if (!isUnusual && (font.pictures || font.type3)) glyph = this.#unusual(index, code, guessed);
      glyph ??= isUnprintable(code) ? '' : String.fromCodePoint(code);
      const box = this.#boxAt(first);
      if (baseline === null && code >= FIRST_CJK && this.#runsDown(index, object, font, box, style)) {
        style = { ...style, angle: 90 };
        baseline = this.#baselineAt(first, style) + (1 - ASCENT) * style.size;
      }
      baseline ??= this.#baselineAt(first, style);
      // PDFium reverses right-to-left text letter by letter, and so also the letters of a ligature.
      while (isRightToLeft(glyph) && this.#continuesGlyph(index + 1, box, isRightToLeft)) {
        glyph = String.fromCharCode(FPDFText_GetUnicode(text, ++index)) + glyph;
      }
      // It also parts a syllable that one glyph stands for.
      while (keepsOrder && !replacement && isStacking(glyph) && this.#continuesGlyph(index + 1, box, isStacking)) {
        glyph += String.fromCharCode(FPDFText_GetUnicode(text, ++index));
      }
      if (replacement && glyph === ' ' && isStacking(replacement.text) && this.#isNoSpace(first, style)) glyph = '';
      at += index - first;
      const said = replacement?.text ?? glyph;
      const raised = mayBeSuperior(said, box[2] - box[0], style)
        ? asSuperscript(said, this.#inkAt(first)?.[3] ?? baseline, baseline, style)
        : null;
      const origin = raised?.[0] ?? baseline;
      if (replacement) words.replace(replacement, glyph, box, origin, raised?.[1] ?? style, tracking * style.size);
      else words.add(glyph, box, origin, raised?.[1] ?? style, tracking * style.size);
    }
    this.#api.FPDFText_ClosePage(text);
  }

  #replacementAt(index: number): Replacement | undefined {
    if (this.#api.FPDFText_IsGenerated(this.#text, index)) return undefined;
    return this.#drawings.get(this.#api.FPDFText_GetTextObject(this.#text, index))?.replacement;
  }

  /** The text of a glyph whose code is not its character. */
  #unusual(index: number, code: number, guessed: boolean): string | undefined {
    const api = this.#api;
    if (code === LINE_END_HYPHEN && api.FPDFText_IsHyphen(this.#text, index) === 1) return '-';
    if (api.FPDFText_IsGenerated(this.#text, index)) return undefined;
    const font = this.#fontOf(index, api.FPDFText_GetTextObject(this.#text, index));
    const letters = font.type3 && lettersOf(code, !guessed, () => this.#advanceAt(index) / font.sizeFactor);
    // PDFium reports no fault for an unmapped code 0.
    return letters || symbolOf(font.name, code, guessed || code === 0);
  }

  /**
   * For a glyph without a mapping PDFium gives its code. That is the character in Type 3 fonts, in simple fonts and
   * in fonts indexed by Unicode, and nonsense where the codes are glyph numbers, which start among the controls.
   */
  #isGoodGuess(index: number, code: number): boolean {
    const api = this.#api;
    const fontAt = (at: number): number => api.FPDFTextObj_GetFont(api.FPDFText_GetTextObject(this.#text, at));
    if (!this.#codes) {
      this.#codes = { withControls: new Set(), withSpaces: new Set() };
      for (let at = 0; at < this.#count; at++) {
        const other = api.FPDFText_GetUnicode(this.#text, at);
        if (other > SPACE || api.FPDFText_IsGenerated(this.#text, at)) continue;
        if (other === SPACE) this.#codes.withSpaces.add(fontAt(at));
        else if (api.FPDFText_HasUnicodeMapError(this.#text, at) === 1) this.#codes.withControls.add(fontAt(at));
      }
    }
    if (this.#fontOf(index, api.FPDFText_GetTextObject(this.#text, index)).type3) return true;
    const font = fontAt(index);
    return !this.#codes.withControls.has(font) && (code <= LAST_ONE_BYTE_CODE || this.#codes.withSpaces.has(font));
  }

  /** Whether a glyph is in vertical writing, which is read as a line turned clockwise. PDFium does not tell. */
  #runsDown(index: number, object: number, font: Font, box: Box, style: Style): boolean {
    if (style.angle === 0 && this.#api.FPDFText_GetTextObject(this.#text, index + 1) === object) {
      const next = this.#boxAt(index + 1);
      font.vertical ||= next[1] - box[1] > style.size / 2 && Math.abs(next[0] - box[0]) < style.size / 2;
    }
    return font.vertical;
  }

  #continuesGlyph(index: number, box: Box, isOfScript: (text: string) => boolean): boolean {
    if (!isOfScript(String.fromCharCode(this.#api.FPDFText_GetUnicode(this.#text, index)))) return false;
    return this.#boxAt(index).every((edge, side) => edge === box[side]);
  }

  #boxAt(index: number): Box {
    const pdfium = this.#pdfium;
    this.#api.FPDFText_GetLooseCharBox(this.#text, index, pdfium.out);
    return mapBox(this.#view, pdfium.float(0), pdfium.float(1), pdfium.float(2), pdfium.float(3));
  }

  /** A part of a syllable has no mapping, and its code may be that of a space. */
  #isNoSpace(index: number, { size }: Style): boolean {
    const [, top = 0, , bottom = 0] = this.#inkAt(index) ?? [];
    return this.#api.FPDFText_HasUnicodeMapError(this.#text, index) === 1 || bottom - top > LEAST_INK * size;
  }

  /** The script is told from a sample, since a call for each character is slow. */
  #hasStackingScript(): boolean {
    for (let index = 0; index < this.#count; index += SAMPLE_STEP) {
      if (isStacking(String.fromCharCode(this.#api.FPDFText_GetUnicode(this.#text, index)))) return true;
    }
    return false;
  }

  #inkAt(index: number): Box | undefined {
    const pdfium = this.#pdfium;
    const { out } = pdfium;
    if (!this.#api.FPDFText_GetCharBox(this.#text, index, out, out + 16, out + 8, out + 24)) return undefined;
    return mapBox(this.#view, pdfium.double(0), pdfium.double(1), pdfium.double(2), pdfium.double(3));
  }

  #baselineAt(index: number, style: Style): number {
    const pdfium = this.#pdfium;
    this.#api.FPDFText_GetCharOrigin(this.#text, index, pdfium.out, pdfium.out + 8);
    const axis = style.angle % 180 === 0 ? 1 : 0;
    return this.#view[axis] * pdfium.double(0) + this.#view[axis + 2]! * pdfium.double(1) + this.#view[axis + 4]!;
  }

  #styleAt(index: number, object: number, font: Font, tagOf: TagOf): Style {
    const size = this.#api.FPDFText_GetFontSize(this.#text, index) * font.sizeFactor;
    const mode = this.#api.FPDFTextObj_GetTextRenderMode(object);
    const drawing = this.#drawings.get(object) ?? { operator: Infinity, clip: null, switchedOff: false };
    return styleOf(font, size, this.#matrixAt(index), mode, tagOf(object), drawing, this.#colourOf(object));
  }

  #colourOf(object: number): number | undefined {
    const pdfium = this.#pdfium;
    const { out } = pdfium;
    if (!this.#api.FPDFPageObj_GetFillColor(object, out, out + 4, out + 8, out + 12)) return undefined;
    return (pdfium.int(0) << 16) | (pdfium.int(1) << 8) | pdfium.int(2);
  }

  #matrixAt(index: number): Matrix {
    this.#api.FPDFText_GetMatrix(this.#text, index, this.#pdfium.out);
    return concat(this.#pdfium.matrix(), this.#view);
  }

  #fontOf(index: number, object: number): Font {
    const api = this.#api;
    const handle = api.FPDFTextObj_GetFont(object);
    let font = this.#fonts.get(handle);
    if (!font) {
      const name = this.#pdfium.text((buffer, size) => api.FPDFFont_GetBaseFontName(handle, buffer, size), 'latin1');
      const flags = Math.max(0, api.FPDFFont_GetFlags(handle));
      const face = faceOf(name, { bold: (flags & FORCE_BOLD) !== 0, italic: (flags & ITALIC) !== 0 });
      font = {
        ...face,
        name,
        pictures: isPictureFont(name),
        type3: !name,
        vertical: false,
        sizeFactor: name ? 1 : sizeFactor(this.#meanAdvance(index, handle)),
      };
      this.#fonts.set(handle, font);
    }
    return font;
  }

  /** In the font's stated ems, over its glyphs from `from` on. */
  #meanAdvance(from: number, font: number): number {
    const api = this.#api;
    let [sum, glyphs] = [0, 0];
    for (let index = from; index < Math.min(this.#count, from + GLYPHS_TO_MEASURE); index++) {
      if (api.FPDFText_IsGenerated(this.#text, index)) continue;
      if (api.FPDFTextObj_GetFont(api.FPDFText_GetTextObject(this.#text, index)) !== font) continue;
      sum += this.#advanceAt(index);
      glyphs++;
    }
    return sum / glyphs;
  }

  #advanceAt(index: number): number {
    const [left, top, right, bottom] = this.#boxAt(index);
    const [a, b] = this.#matrixAt(index);
    const advance = Math.abs(a) >= Math.abs(b) ? right - left : bottom - top;
    return advance / Math.abs(Math.hypot(a, b) * this.#api.FPDFText_GetFontSize(this.#text, index));
  }
}
