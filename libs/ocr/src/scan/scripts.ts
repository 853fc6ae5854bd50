const UNSPACED =
  /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\u3000-\u303f\uff01-\uff60]/u;

/** Whether a character is of a script that puts no spaces between words, or is its punctuation. */
export const isUnspaced = (character: string): boolean => character > '\u0dff' && UNSPACED.test(character);
