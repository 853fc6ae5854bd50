/** A font's own superior figures stand on the baseline at full size, and map to plain digits. Only their ink is raised. */
import type { Style } from './style.ts';

/** In ems. Superior figures are narrower than this, and nearly all others are wider. */
const WIDEST = 0.46;
/** In ems above the baseline: where the ink of a superior digit starts at the least, and that of a superior minus. */
const LOWEST_INK = { digit: 0.2, minus: 0.42 };
/** In ems: the size and rise of the superscript that such a glyph looks like. */
const SCRIPT = { size: 0.65, rise: 0.35 };

const isMinus = (glyph: string): boolean => glyph === '−';

/** A cheap test that spares most glyphs the look at their ink. */
export function mayBeSuperior(glyph: string, advance: number, style: Style): boolean {
  const isSign = glyph.length === 1 && ((glyph >= '0' && glyph <= '9') || isMinus(glyph));
  return isSign && advance < WIDEST * style.size && style.angle === 0 && !style.oblique && !style.invisible;
}

/** The baseline and style of a glyph whose ink reaches down to `foot`, or null if it is not raised. */
export function asSuperscript(glyph: string, foot: number, baseline: number, style: Style): [number, Style] | null {
  if (baseline - foot < (isMinus(glyph) ? LOWEST_INK.minus : LOWEST_INK.digit) * style.size) return null;
  return [baseline - SCRIPT.rise * style.size, { ...style, size: SCRIPT.size * style.size }];
}
