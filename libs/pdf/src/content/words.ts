import type { Box, TextRun } from '@pagelake/document';
import type { PageContent } from '../engine.ts';
import { echoesOf, withoutDoubles } from './doubles.ts';
import { union } from './matrix.ts';
import { isRightToLeft, logicalText, type PlacedGlyph } from './right-to-left.ts';
import type { Style } from './style.ts';
import { isOverlay, withOverlaysPlaced } from './symbols.ts';
import { unseenRuns, type Cover, type Drawing } from './unseen.ts';

// Fonts state wild ascents and descents (mathematical ones most of all), so every run gets the same, in ems.
export const ASCENT = 0.8;
const DESCENT = 0.2;
/** In ems. Kerning stays under this, and the thinnest spaces of justified text stay over it. */
const WORD_GAP = 0.15;
/** In ems. An accent is drawn by stepping back over one letter; a longer step starts something else. */
const BACK_STEP = 1;
/** In ems. In logical order, a number inside a right-to-left word starts at its far end. */
const NUMBER_WIDTH = 4;
/** In ems. A larger shift is a superscript, a subscript or another line. */
const BASELINE_SHIFT = 0.12;
/** In ems: how far the baseline of its line lies under the origin of a hanging glyph of the usual size. */
const HANG = 0.85;

/** Gathers glyphs into runs of one word each. Both engines feed it, so they agree on what a word is. */
export class WordCollector {
  readonly glyphs: PageContent['glyphs'] = { total: 0, guessed: 0, lost: 0, invisible: 0 };
  readonly #width: number;
  readonly #height: number;
  readonly #runs: TextRun[] = [];
  /** One for each run. */
  readonly #drawings: Drawing[] = [];
  readonly #invisible = new Set<TextRun>();
  #style: Style | null = null;
  #text = '';
  #start = 0;
  #end = 0;
  #baseline = 0;
  #spaceBefore = true;
  #spacePending = false;
  #hasOverlay = false;
  #obliqueBox: Box | null = null;
  /** Kept only once a word has a right-to-left letter, as its glyphs may come in either order. */
  #placed: PlacedGlyph[] | null = null;

  constructor(width: number, height: number) {
    this.#width = width;
    this.#height = height;
  }

  space(): void {
    this.#spacePending = true;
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
    const rightToLeft = isRightToLeft(text);
    if (this.#style) this.#breakBefore(start, end, baseline, style, tracking, rightToLeft);
    if (!this.#style) {
      this.#style = style;
      this.#start = start;
      this.#end = end;
      this.#baseline = baseline;
      this.#spaceBefore ||= this.#spacePending;
    }
    if (rightToLeft) this.#placed ??= this.#text ? [{ text: this.#text, start: this.#start, end: this.#end }] : [];
    this.#placed?.push({ text, start, end });
    if (style.oblique) this.#obliqueBox = union(this.#obliqueBox ?? box, box);
    this.#spacePending = false;
    // InDesign gives a bullet a replacement text that spells it twice.
    if (text === '•' && this.#text === '•' && end - this.#start < style.size) return;
    this.#hasOverlay ||= isOverlay(text);
    this.#text += text;
    if (start < this.#start) this.#start = start;
    if (end > this.#end) this.#end = end;
  }

  finish(covers: Cover[]): { seen: TextRun[]; unseen: TextRun[] } {
    this.#flush();
    const hidden = unseenRuns(this.#runs, this.#drawings, covers);
    const isMixed = this.#invisible.size > 0 && this.#invisible.size < this.#runs.length;
    if (hidden.size === 0 && !isMixed) return { seen: withoutDoubles(this.#runs), unseen: [] };
    const visible = this.#runs.filter((run) => !this.#invisible.has(run) && !hidden.has(run));
    const echoes = new Set(echoesOf(visible, [...this.#invisible]));
    const runs = this.#runs.filter((run) => !echoes.has(run));
    // Of a word that is covered and drawn again, the later one counts.
    const all = withoutDoubles(runs.sort((a, b) => Number(hidden.has(a)) - Number(hidden.has(b))));
    return { seen: all.filter((run) => !hidden.has(run)), unseen: all.filter((run) => hidden.has(run)) };
  }

  #breakBefore(start: number, end: number, baseline: number, style: Style, tracking: number, rtl: boolean): void {
    const current = this.#style!;
    const size = Math.max(current.size, style.size);
    const gap = Math.max(start - this.#end, this.#start - end) - tracking;
    const shift = style.oblique ? 0 : Math.abs(baseline - this.#baseline);
    const stepBack = style.angle < 180 ? this.#end - end : start - this.#start;
    const apart =
      this.#spacePending ||
      style.angle !== current.angle ||
      gap > (this.#placed && !rtl && style === current && tracking > 0 ? NUMBER_WIDTH : WORD_GAP) * size ||
      shift > size * ASCENT ||
      (stepBack > BACK_STEP * size && !rtl && !this.#placed);
    if (!apart && shift <= BASELINE_SHIFT * size && sameLooks(current, style)) return;
    this.#flush();
    this.#spaceBefore = apart;
  }

  #flush(): void {
    if (!this.#style) return;
    const { size, bold, italic, mono, font, colour, angle, tag, drawing } = this.#style;
    if (this.#hasOverlay) this.#text = withOverlaysPlaced(this.#text);
    const text = this.#placed ? logicalText(this.#placed, angle < 180) : this.#text;
    const box = this.#obliqueBox ?? emBox(this.#start, this.#end, this.#baseline, size, angle);
    this.#runs.push({ text, box, size, bold, italic, mono, font, colour, angle, spaceBefore: this.#spaceBefore, tag });
    this.#drawings.push(drawing);
    if (this.#style.invisible) this.#invisible.add(this.#runs.at(-1)!);
    this.#style = this.#placed = this.#obliqueBox = null;
    this.#text = '';
    this.#hasOverlay = false;
  }
}

export function textOfRuns(runs: TextRun[]): string {
  return runs.map((run) => (run.spaceBefore ? ` ${run.text}` : run.text)).join('');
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
