import type { Frame } from '../orientation/frames.ts';
import { onSameRow, type Word } from '../page/line.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import { heightOf } from '../geometry/rect.ts';

/** What the bullets of symbol fonts come out as, when the font gives no Unicode for them. */
const SYMBOL = /^[¦§¨Øüvqnlouwr]$/;
/** What OCR makes of a bullet. */
const MISREAD = /^[e¢«»*°®©+=@#>oms]$|^>»$/;
const TAB = { least: 0.4, most: 3 };

function opensRow(word: Word, previous: Word | undefined): boolean {
  return !previous || !onSameRow(previous, word) || word.left - previous.right > 1.2 * word.size;
}

/** The words, with bullets that were drawn as shapes or came out as stray letters written as bullets. */
export function withBullets({ words, marks, scanned }: Frame): Word[] {
  const strays = words.filter((word, at) => {
    if (word.text.length > (scanned ? 2 : 1)) return false;
    const next = words[at + 1];
    if (!next || word.run.italic || !(scanned ? MISREAD : SYMBOL).test(word.text)) return false;
    const tab = (next.left - word.right) / next.size;
    return (
      opensRow(word, words[at - 1]) &&
      onSameRow(word, next) &&
      tab > (scanned ? TAB.least / 2 : TAB.least) &&
      tab < TAB.most &&
      /^\p{Lu}/u.test((scanned && /^[\d.,]+$/.test(next.text) ? words[at + 2] : next)?.text ?? '')
    );
  });
  // One stray letter may be a variable or a word; bullets come one under another.
  const columns = Map.groupBy(strays, (word) => (scanned ? '' : `${word.text}${Math.round(word.left)}`));
  const bullets = new Set(
    [...columns.values()].filter((column) => column.length > 1 || column[0]?.text === '¦').flat(),
  );
  if (bullets.size === 0 && marks.length === 0) return words;

  const index = new RectIndex(marks);
  const result: Word[] = [];
  words.forEach((word, at) => {
    if (bullets.has(word)) return result.push({ ...word, text: '•' });
    const { left, base, size } = word;
    if (!opensRow(word, words[at - 1])) return result.push(word);
    const mark = index
      .touching({ left: left - 2 * size, top: base - 0.45 * size, right: left - 0.2 * size, bottom: base - 0.2 * size })
      .find((shape) => heightOf(shape) < 0.6 * size && shape.right < left);
    if (mark) result.push({ ...word, left: mark.left, right: mark.right, text: '•' });
    return result.push(word);
  });
  return result;
}
