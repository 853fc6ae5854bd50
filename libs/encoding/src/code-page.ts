/** Five bytes above ASCII in a row, or four with no punctuation among them: a word of Cyrillic, Greek, Arabic or CJK. */
const LONG_RUN = /[^\0-\x7f\xa0]{5,}|[^\0-\x7f\xa0«»‘’“”–—…]{4}/g;
/** Signs that Western text never sets against a letter, and that are letters in other code pages. */
const STRAY_SIGN =
  /[\x80-\x9fƒˆ˜¤¦¨¬¯¸]+(?=[\p{L}\x80-\uffff])|(?<=\p{L})(?:[\x80-\x9fƒˆ˜¤¦¨¬¯¸]+|[¡£¥±³¹¾¿‚](?=\p{L}))/gu;
/** Western text has next to none of either, and text in other scripts little else. */
const MOST_ODD_SHARE = 0.2;

/**
 * Where text that was decoded as Windows-1252 first shows that it is in another code page, if it does.
 * Code pages that differ only in their accented letters cannot be told apart this way.
 */
export function foreignAt(text: string): number | undefined {
  // A row of one sign is a rule or a leader.
  const runs = text.matchAll(LONG_RUN).filter(([run]) => new Set(run).size > 1);
  const odd = [...runs, ...text.matchAll(STRAY_SIGN)];
  const oddLength = odd.reduce((sum, [found]) => sum + found.length, 0);
  if (oddLength <= text.replace(/[\0-\x7f]+/g, '').length * MOST_ODD_SHARE) return undefined;
  return odd.reduce((first, { index }) => Math.min(first, index), Infinity);
}
