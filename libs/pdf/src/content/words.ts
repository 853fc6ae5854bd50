import type { Box, TextRun } from '@pagelake/document';
import type { PageContent } from '../engine.ts';
import { axisOf, type DrawnWord } from './drawn-word.ts';
import { union } from './matrix.ts';
import { isSameClip } from './overflow.ts';
import { glyphsOf, isRightToLeft, logicalText, sortByPlace, type PlacedGlyph } from './right-to-left.ts';
import type { Replacement } from './replacements.ts';
import type { Style } from './style.ts';
import { isOverlay, withOverlaysPlaced } from './symbols.ts';
import { TypedSpaces } from './typed-spaces.ts';

// Fonts state wild ascents and descents (mathematical ones most of all), so every run gets the same, in ems.
export const ASCENT = 0.8;
const DESCENT = 0.2;
/** In ems. Kerning stays under this, and the thinnest spaces of justified text stay over it. */
const WORD_GAP = 0.15;
/** In ems. A table with next to no padding leaves this much between its cells. */
const CELL_GAP = 0.125;
/** In ems. An accent is drawn by stepping back over one letter; a longer step starts something else. */
const BACK_STEP = 1;
/** In ems. In logical order, a number inside a right-to-left word starts at its far end. */
const NUMBER_WIDTH = 4;
/** In ems. A larger shift is a superscript, a subscript or another line. */
const BASELINE_SHIFT = 0.12;
/** In ems: how far the baseline of its line lies under the origin of a hanging glyph of the usual size. */
const HANG = 0.85;
/** In ems. A glyph that sticks out of its clip by `slack` is only set tight. macOS gives each glyph a narrow clip of its own. */
const CLIP = { slack: 0.1, narrowest: 1.5 };
/** Thai and Lao draw this vowel as a ring over the consonant and a stroke after it. */
const TWO_PART_VOWEL = /[ำຳ]$/;
const NUMBER_PART = /[\p{N}\p{M}]/u;
const SIGN = /\p{P}/u;
const SOFT_HYPHEN = '\u00ad';
/** A replacement text for a tick box may lie over the blank after it. */
const TICK_BOX = /^[☐☑☒]$/;

/** Gathers glyphs into runs of one word each. Both engines feed it, so they agree on what a word is. */
export class WordCollector {
  readonly glyphs: PageContent['glyphs'] = { total: 0, guessed: 0, lost: 0, invisible: 0 };
  readonly #width: number;
  readonly #height: number;
  readonly #words: DrawnWord[] = [];
  #hasRightToLeft = false;
  #edges: number[] = [];
  #cut: Box | null = null;
  #style: Style | null = null;
  #text = '';
  #start = 0;
  #end = 0;
  #baseline = 0;
  #spaceBefore = true;
  #spacePending = false;
  #spaceGuessed = false;
  /** A space character was drawn since the last glyph. */
  #spaceTyped = false;
  readonly #spaces = new TypedSpaces();
  /** The last glyph was a blank that says nothing, so what the engine inferred from its place is wrong. */
  #guessesAreVoid = false;
  #hasOverlay = false;
  /** The last glyph only repeated its syllable. */
  #repeated = false;
  #obliqueBox: Box | null = null;
  /** Kept only once a word has a right-to-left letter, as its glyphs may come in either order. */
  #placed: PlacedGlyph[] | null = null;

  constructor(width: number, height: number) {
    this.#width = width;
    this.#height = height;
  }

  space(): void {
    this.#spacePending = this.#spaceTyped = true;
  }

  /** A space that is not in the file, and that the engine infers from where glyphs stand. */
  guessSpace(): void {
    this.#spaceGuessed = true;
  }

  /** Takes a glyph under a replacement text, with what it maps to by itself. The first glyph stands for the whole. */
  replace(replacement: Replacement, glyph: string, box: Box, origin: number, style: Style, tracking = 0): void {
    const { text, given } = replacement;
    replacement.given = true;
    if (text === SOFT_HYPHEN) {
      // It is drawn at the end of a line, and is a blank without width elsewhere.
      if (glyph.trim()) this.add('-', box, origin, style, tracking);
      else this.#guessesAreVoid = true;
    } else if (!given) {
      if (text.startsWith(' ')) this.space();
      if (text !== ' ') this.add(text.trim(), box, origin, style, tracking);
      if (text.endsWith(' ') || glyph === ' ' || TICK_BOX.test(text)) this.space();
    } else if (glyph === ' ') this.space();
    else if (!text.endsWith(' ')) this.#extend(box[axisOf(style)], box[axisOf(style) + 2]!, origin);
  }

  /** Notes a glyph that stands for no known character. */
  lose(): void {
    this.glyphs.total++;
    this.glyphs.lost++;
  }

  /**
   * `box` spans the glyph's advance. `origin` is its baseline's y, or its x in text that runs up or down.
   * `tracking` is letter spacing in points, which is no gap between words.
   */
  add(text: string, box: Box, origin: number, style: Style, tracking = 0): void {
    if (box[2] < 0 || box[3] < 0 || box[0] > this.#width || box[1] > this.#height) return this.space();
    this.glyphs.total += text.length;
    if (style.invisible) this.glyphs.invisible += text.length;

    const baseline = style.hangs && style.angle === 0 ? origin + HANG * style.size : origin;
    const level = style.angle % 180 === 0;
    const start = level ? box[0] : box[1];
    const end = level ? box[2] : box[3];
    if (this.#repeatsSyllable(text, start, end)) return this.#extend(start, end, baseline);
    const rightToLeft = isRightToLeft(text);
    if (this.#spaceGuessed && !this.#guessesAreVoid) this.#spacePending ||= !isStacking(text);
    if (this.#style) this.#breakBefore(text, start, end, baseline, style, tracking);
    if (!this.#style) {
      this.#style = style;
      this.#start = start;
      this.#end = end;
      this.#baseline = baseline;
      this.#spaceBefore ||= this.#spacePending;
    }
    if (rightToLeft) this.#placed ??= glyphsOf(this.#text, this.#edges);
    this.#placed?.push({ text, start, end });
    if (style.oblique) this.#obliqueBox = union(this.#obliqueBox ?? box, box);
    this.#spacePending = this.#spaceTyped = this.#spaceGuessed = this.#guessesAreVoid = false;
    this.#hasRightToLeft ||= rightToLeft;
    const { clip } = style.drawing;
    if (clip && !style.oblique && isCutBy(clip, start, end, style)) this.#cut = clip;
    // InDesign gives a bullet a replacement text that spells it twice.
    if (text === '•' && this.#text === '•' && end - this.#start < style.size) return;
    this.#hasOverlay ||= isOverlay(text);
    this.#text += text;
    for (let left = text.length; left > 0; left--) this.#edges.push(start, end);
    if (start < this.#start) this.#start = start;
    if (end > this.#end) this.#end = end;
  }

  finish(): DrawnWord[] {
    this.#flush();
    if (!this.#hasRightToLeft) this.#spaces.markUntyped(this.#words);
    // PDFium shuffles the parts of a number or a Latin code that stands in right-to-left text.
    if (this.#hasRightToLeft) this.#words.forEach(sortByPlace);
    return this.#words;
  }

  /** Where a syllable's marks are drawn by themselves, Typst gives each part the text of the whole. */
  #repeatsSyllable(text: string, start: number, end: number): boolean {
    const isSame = text.length > 1 && isStacking(text) && this.#style?.angle === 0 && this.#text.endsWith(text);
    const isOver = isSame && (start + end) / 2 < this.#end + BASELINE_SHIFT * this.#style!.size;
    const repeats = isOver || (isSame && this.#repeated && TWO_PART_VOWEL.test(text));
    this.#repeated = isOver;
    return repeats;
  }

  /** Lets the open word reach over a glyph that adds no text. */
  #extend(start: number, end: number, baseline: number): void {
    const size = this.#style?.size;
    if (!size || Math.abs(baseline - this.#baseline) > ASCENT * size) return;
    this.#spacePending = this.#spaceGuessed = false;
    const last = this.#placed?.at(-1);
    if (last) [last.start, last.end] = [Math.min(last.start, start), Math.max(last.end, end)];
    this.#edges[this.#edges.length - 1] = Math.max(this.#edges.at(-1)!, end);
    this.#start = Math.min(this.#start, start);
    this.#end = Math.max(this.#end, end);
  }

  /** Whether the open word and a glyph only touch because one of them has run out of its cell. */
  #isOtherCell(start: number, end: number, style: Style): boolean {
    const { clip } = style.drawing;
    if (this.#cut) return !isSameClip(this.#cut, clip) && (!!clip || isOutside(this.#cut, start, end, style));
    // A spreadsheet may leave out the glyphs that do not fit, so that none is cut.
    const own = this.#style!.drawing.clip;
    if (own && !isNarrow(own, style) && !isSameClip(own, clip) && isOutside(own, start, end, style)) return true;
    return !!clip && isOutside(clip, start, end, style) && isOutside(clip, this.#end, this.#end, style);
  }

  /** Whether another operator draws a glyph a little way off a word that is itself set close, as the next cell does. */
  #opensCell(text: string, start: number, baseline: number, style: Style): boolean {
    const gap = (start - this.#end) / style.size;
    if (gap < CELL_GAP || style.angle !== 0 || style.drawing === this.#style!.drawing) return false;
    const followsWord = /\p{L}\p{Ll}$/u.test(this.#text) && /^[\p{Lu}\d]/u.test(text) && !this.#style!.italic;
    if (!followsWord && !/\d$/.test(this.#text)) return false;
    if (Math.abs(baseline - this.#baseline) > BASELINE_SHIFT * style.size || style.italic) return false;
    if (this.#text.length === 1) return /\p{L}/u.test(text) && gap > WORD_GAP;
    return this.#edges.at(-2)! - this.#edges.at(-3)! < (gap * style.size) / 2;
  }

  #breakBefore(text: string, start: number, end: number, baseline: number, style: Style, tracking: number): void {
    const rtl = isRightToLeft(text);
    const current = this.#style!;
    const size = Math.max(current.size, style.size);
    // PDFium misplaces the spaces beside right-to-left words, so there only the gap tells where a Latin one starts.
    const isForeign =
      this.#hasRightToLeft && !rtl && (this.#placed ? !NUMBER_PART.test(text) : SIGN.test(this.#text.at(-1)! + text));
    const gap = Math.max(start - this.#end, this.#start - end) - (isForeign ? 0 : tracking);
    const isMark = isStacking(text) && /^\p{M}/u.test(text);
    if (isMark && gap < WORD_GAP * size && Math.abs(baseline - this.#baseline) < ASCENT * size && !this.#spacePending)
      return;
    const shift = style.oblique ? 0 : Math.abs(baseline - this.#baseline);
    const stepBack = style.angle < 180 ? this.#end - end : start - this.#start;
    const apart =
      this.#spacePending ||
      style.angle !== current.angle ||
      gap >
        (this.#placed && !rtl && !isForeign && style === current && tracking > 0 ? NUMBER_WIDTH : WORD_GAP) * size ||
      shift > size * ASCENT ||
      (style !== current && this.#isOtherCell(start, end, style)) ||
      this.#opensCell(text, start, baseline, style) ||
      style.drawing.switchedOff !== current.drawing.switchedOff ||
      style.oblique !== current.oblique ||
      (stepBack > BACK_STEP * size && !rtl && !this.#placed);
    if (!apart && shift <= BASELINE_SHIFT * size && sameLooks(current, style)) return;
    this.#flush();
    this.#spaceBefore = apart;
    if (apart && shift <= ASCENT * size) this.#spaces.noteGap(this.#words.length, this.#spaceTyped);
  }

  #flush(): void {
    if (!this.#style) return;
    const { size, bold, italic, mono, font, colour, angle, tag } = this.#style;
    if (this.#hasOverlay) this.#text = withOverlaysPlaced(this.#text);
    const text = this.#placed ? logicalText(this.#placed, angle < 180) : this.#text;
    const box = this.#obliqueBox ?? emBox(this.#start, this.#end, this.#baseline, size, angle);
    const run = { text, box, size, bold, italic, mono, font, colour, angle, spaceBefore: this.#spaceBefore, tag };
    const edges = this.#placed || this.#hasOverlay ? null : this.#edges;
    this.#words.push({ run, style: this.#style, baseline: this.#baseline, cut: this.#cut, edges });
    this.#style = this.#placed = this.#obliqueBox = this.#cut = null;
    this.#edges = [];
    this.#text = '';
    this.#hasOverlay = false;
  }
}

export function textOfRuns(runs: TextRun[]): string {
  return runs.map((run) => (run.spaceBefore ? ` ${run.text}` : run.text)).join('');
}

function isOutside(clip: Box, start: number, end: number, style: Style): boolean {
  const middle = (start + end) / 2;
  return middle < clip[axisOf(style)] || middle > clip[axisOf(style) + 2]!;
}

const isNarrow = (clip: Box, style: Style): boolean =>
  clip[axisOf(style) + 2]! - clip[axisOf(style)] < CLIP.narrowest * style.size;

function isCutBy(clip: Box, start: number, end: number, style: Style): boolean {
  const [from, to] = [clip[axisOf(style)], clip[axisOf(style) + 2]!];
  if (isNarrow(clip, style)) return isOutside(clip, start, end, style);
  return Math.max(from - start, end - to) > CLIP.slack * style.size;
}

/** The scripts of India and South-East Asia, whose marks are drawn by stepping back and forth. */
export function isStacking(text: string): boolean {
  const code = text.charCodeAt(0);
  return code >= 0x900 && (code <= 0x109f || (code >= 0x1780 && code <= 0x17ff));
}

function sameLooks(a: Style, b: Style): boolean {
  return (
    a === b || (a.bold === b.bold && a.italic === b.italic && a.mono === b.mono && Math.abs(a.size - b.size) < 0.5)
  );
}

function emBox(start: number, end: number, baseline: number, size: number, angle: TextRun['angle']): Box {
  const up = ASCENT * size;
  const down = DESCENT * size;
  if (angle === 0) return [start, baseline - up, end, baseline + down];
  if (angle === 90) return [baseline - down, start, baseline + up, end];
  if (angle === 180) return [start, baseline - down, end, baseline + up];
  return [baseline - up, start, baseline + down, end];
}
