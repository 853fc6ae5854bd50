import { countOf } from '../statistics.ts';

const RIGHT_TO_LEFT = /[\u0590-\u065f\u066e-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** No character before Hebrew runs from right to left, which spares most words the pattern. */
const FIRST_CODE = 0x590;

export function hasRightToLeft(text: string): boolean {
  return RIGHT_TO_LEFT.test(text);
}

/** Whether most of the lettered words are in a right-to-left script. */
export function isRightToLeft(words: readonly { text: string }[]): boolean {
  const count = countOf(words, ({ text }) => text.charCodeAt(text.length >> 1) >= FIRST_CODE && hasRightToLeft(text));
  return count > 0 && 2 * count > words.filter((word) => /\p{L}/u.test(word.text)).length;
}

/** Words lined up in the page's direction, with each stretch in the other direction turned round. */
export function inLogicalOrder<T extends { text: string }>(words: readonly T[], pageIsRightToLeft: boolean): T[] {
  const ordered = [...words];
  let start = -1;
  let end = -1;
  const turnStretch = (): void => {
    if (start >= 0) ordered.splice(start, end - start + 1, ...words.slice(start, end + 1).reverse());
    start = -1;
  };
  words.forEach(({ text }, at) => {
    if (!/\p{L}/u.test(text)) return;
    if (hasRightToLeft(text) === pageIsRightToLeft) return turnStretch();
    if (start < 0) start = at;
    end = at;
  });
  turnStretch();
  return ordered;
}
