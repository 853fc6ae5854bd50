/** Latin letters and common punctuation, which is most text and needs no work. */
const PLAIN = /^[ -_a-}°±µ·À-ɏ–—‘’“”•…−]*$/;
const PRESENTATION_FORMS = /[\ufb00-\ufdff\ufe70-\ufefc]+/g;
const INVISIBLE = /[\0-\x08\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\ufeff\ufffe\uffff]/g;
/** Anything that the patterns here would change. */
const NEEDS_REPAIR = /[\0-\x1f`\x7f-\xa0¨¯´¸ˆ-˝\u200b-\u200f\u202a-\u202e\ufb00-\uffff]|[^\S ]| {2}/;
const COMBINING: Record<string, string> = {
  '`': '\u0300',
  '´': '\u0301',
  ˆ: '\u0302',
  '˜': '\u0303',
  '¯': '\u0304',
  '˘': '\u0306',
  '˙': '\u0307',
  '¨': '\u0308',
  '˚': '\u030a',
  '˝': '\u030b',
  ˇ: '\u030c',
  '¸': '\u0327',
  '˛': '\u0328',
};
/** An acute or grave accent also serves as an apostrophe or a quote, so those two need a vowel or a word's middle. */
const LOOSE_ACCENT = /([ˆ˜¯˘˙¨˚˝ˇ¸˛]|´(?=[aeiouyıAEIOUY]|[cnzCSZ]|s\p{L})|(?<=\p{L})`(?=[aeiouı]))(\p{L})/gu;
const TRAILING_ACCENT = /(\p{L})([¸˛¨˜ˇ˚])/gu;

export function isLooseAccent(text: string): boolean {
  return text.length === 1 && text in COMBINING;
}

/** The letter with the accent on it, if there is such a letter. */
export function withAccent(letter: string, accent: string): string | null {
  const whole = `${letter === 'ı' ? 'i' : letter}${COMBINING[accent]}`.normalize('NFC');
  return letter !== '' && whole.length === 1 ? whole : null;
}

export function isPlain(text: string): boolean {
  return PLAIN.test(text);
}

/** Text as one would type it: ligatures spelt out, accents on their letters, and nothing invisible. */
export function normalise(text: string): string {
  if (isPlain(text)) return text;
  if (!NEEDS_REPAIR.test(text)) return text.normalize('NFC').trim();
  return text
    .replace(INVISIBLE, '')
    .replace(/\s+/g, ' ')
    .replace(PRESENTATION_FORMS, (forms) => forms.normalize('NFKC'))
    .replace(LOOSE_ACCENT, (all, accent: string, letter: string) => withAccent(letter, accent) ?? all)
    .replace(TRAILING_ACCENT, (all, letter: string, accent: string) => withAccent(letter, accent) ?? all)
    .normalize('NFC')
    .trim();
}

/** A whole number, or a list or range of them, in superscript characters. Other text stays as it is. */
export function superscripted(text: string): string {
  if (!/^[-−–(,]?\d[\d,–−-]*\)?$/.test(text)) return text;
  return text.replace(/[^,]/g, (sign) => '⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾'['0123456789()'.indexOf(sign)] ?? '⁻');
}

/** A whole number in subscript characters. Other text stays as it is. */
export function subscripted(text: string): string {
  return /^\d+$/.test(text) ? text.replace(/\d/g, (digit) => '₀₁₂₃₄₅₆₇₈₉'[Number(digit)]!) : text;
}
