import type { Word } from '../page/line.ts';

/** The vowels of Devanagari, Bengali, Gurmukhi, Gujarati, Oriya, Tamil and Malayalam that stand before their consonant. */
const LEFT_VOWEL = '[\u093f\u09bf\u09c7\u09c8\u0a3f\u0abf\u0b47\u0bc6-\u0bc8\u0d46-\u0d48]';
const NUKTA = '[\u093c\u09bc\u0a3c\u0abc\u0b3c]';
/** Tamil's is left out, as it forms no clusters. */
const VIRAMA = '[\u094d\u09cd\u0a4d\u0acd\u0b4d\u0d4d]';
const OPENS_WITH_VOWEL = new RegExp(`^${LEFT_VOWEL}\\p{Lo}`, 'u');
const VOWEL_AND_CLUSTER = new RegExp(`(${LEFT_VOWEL})((?:\\p{Lo}${NUKTA}?${VIRAMA})*\\p{Lo}${NUKTA}?)`, 'gu');
/** Thai's vowel am is drawn as a ring and an a, with any tone mark before or between them. */
const THAI_AM = /\u0e4d([\u0e48-\u0e4b]?)[\u0e32\u0e33]|\u0e33([\u0e48-\u0e4b]?)\u0e32/g;
/** WeasyPrint maps the first glyph of a split vowel to nothing, and its number is then read as a foreign character. */
const THAI_RING = /(?<=[\u0e01-\u0e2e][\u0e48-\u0e4b]?)[^\u0e00-\u0e7f](?=[\u0e48-\u0e4b]?\u0e32)/g;
/** A character is what it seems if it ends a Latin word or a number, or if the syllable has another vowel. */
const DEVANAGARI_I =
  /(?<![A-Za-z\d\u1e00-\u1eff])[\u0100-\u02ff]((?:[\u0915-\u0939]\u093c?\u094d)*[\u0915-\u0939]\u093c?)\u093f?(?![\u093c\u093e-\u094d])/g;
const FIRST_CODE = '\u0900';
const LAST_CODE = '\u0e80';

/** Without `ActualText`, Indic and Thai words come glyph by glyph. This spells them as they are typed. */
export function withScriptsInOrder(words: Word[]): Word[] {
  const inScript = ({ text }: Word): boolean => {
    const letter = text[text.length >> 1]!;
    return letter >= FIRST_CODE && letter < LAST_CODE;
  };
  if (!words.some(inScript)) return words;
  // No word starts with a vowel sign, so one that does shows that the whole page is in the order of its glyphs.
  const asDrawn = words.some(({ text, run }) => run.spaceBefore && OPENS_WITH_VOWEL.test(text));
  // A font that spells the vowel anywhere has a mapping for it.
  const soundFonts = new Set(words.filter(({ text }) => /\u0e33|\u0e4d/.test(text)).map(({ run }) => run.font));
  return words.map((word) => {
    const text = asDrawn ? word.text.replace(VOWEL_AND_CLUSTER, '$2$1') : word.text;
    const ringed = soundFonts.has(word.run.font) ? text : text.replace(THAI_RING, '\u0e4d');
    const whole = ringed.replace(DEVANAGARI_I, '$1\u093f');
    return { ...word, text: whole.replace(THAI_AM, '$1$2\u0e33') };
  });
}
