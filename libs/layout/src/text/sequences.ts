/** The order of list markers. */

const ROMAN = ['i', 'ii', 'iii', 'iv', 'v', 'vi', 'vii', 'viii', 'ix', 'x', 'xi', 'xii'];
const MARKER = /^(\(?)(\d{1,3}|[a-zA-Z]|[ivx]{2,4})([.)]) /;

/** Whether one text opens with the marker after another's, as `b.` comes after `a.` and `(ii)` after `(i)`. */
export function isNextItem(text: string, earlier: string): boolean {
  const [, open, count = '', close] = MARKER.exec(text) ?? [];
  const [, openBefore, before = '', closeBefore] = MARKER.exec(earlier) ?? [];
  if (!count || !before || open !== openBefore || close !== closeBefore) return false;
  if (/\d/.test(before)) return Number(count) === Number(before) + 1;
  const isNextLetter = count.length === 1 && before.length === 1 && count.charCodeAt(0) === before.charCodeAt(0) + 1;
  return isNextLetter || (ROMAN.includes(before) && count === ROMAN[ROMAN.indexOf(before) + 1]);
}
