// Type 3 fonts are drawings. Old TeX output uses them for all its text, and tells little about them.

/** In ems, over the letters of ordinary text. */
const MEAN_ADVANCE = 0.5;
const CREDIBLE_ADVANCE = [0.2, 1.5] as const;

/** The factor that makes a font's stated size its real one, given its glyphs' mean advance in stated ems. */
export function sizeFactor(meanAdvance: number): number {
  const credible = meanAdvance >= CREDIBLE_ADVANCE[0] && meanAdvance <= CREDIBLE_ADVANCE[1];
  return credible || !(meanAdvance > 0) ? 1 : meanAdvance / MEAN_ADVANCE;
}

/** TeX's two text encodings keep their ligatures among the control codes. */
const LIGATURES = new Map(
  ['ff', 'fi', 'fl', 'ffi', 'ffl'].flatMap((letters, index) => [
    [0x0b + index, letters],
    [0x1b + index, letters],
  ]),
);
/** In ems. Other encodings have accents at the same codes, and those are narrower. */
const LIGATURE_LETTER = 0.22;
/** The encoding for PostScript fonts has two more, where TeX's own has wider Greek capitals. */
const NARROW_LIGATURES = new Map([
  [2, 'fi'],
  [3, 'fl'],
]);
const WIDEST_LIGATURE = 0.65;
/** dvips gives glyphs two-letter names, and Ghostscript takes "CR", "BS" and "CL" for characters' names. */
const MISNAMED = new Map([
  [0x0d, 'c'],
  [0x08, '@'],
  [0x2104, ']'],
]);

/** The letters that a Type 3 glyph in a word stands for when its code is not its character. `advance` is in ems. */
export function lettersOf(code: number, mapped: boolean, advance: () => number): string | undefined {
  if (mapped) return MISNAMED.get(code);
  const letters = LIGATURES.get(code) ?? NARROW_LIGATURES.get(code);
  if (!letters || advance() < LIGATURE_LETTER * letters.length) return undefined;
  return LIGATURES.has(code) || advance() < WIDEST_LIGATURE ? letters : undefined;
}
