import type { Frame } from '../page/frame.ts';
import { onSameRow, type Word } from '../page/line.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import { heightOf } from '../geometry/rect.ts';

/** What the bullets of symbol fonts come out as, when the font gives no Unicode for them. */
const SYMBOL = /^[¦§¨Øüvqnlouwr]$/;
/** What OCR makes of a bullet. */
const MISREAD = /^[e¢«»*°®©+=@#>oms]$|^>»$/;
/** In ems: the gap after a bullet is wider than a space and narrower than that between cells. */
const TAB = { least: 0.4, most: 3 };
/** In ems: a wider gap before a word puts it at the start of a column. */
const GUTTER = 1.2;
/** In characters: OCR may read one bullet as two. */
const LONGEST_STRAY = { scanned: 2, set: 1 };
/** In ems: a drawn bullet lies this far before its word and above the baseline, and is smaller than a letter. */
const DRAWN = { furthest: 2, nearest: 0.2, highest: 0.45, lowest: 0.2, tallest: 0.6 };

function opensRow(word: Word, previous: Word | undefined): boolean {
  return !previous || !onSameRow(previous, word) || word.left - previous.right > GUTTER * word.size;
}

/** The words, with bullets that were drawn as shapes or came out as stray letters written as bullets. */
export function withBullets({ words, marks, scanned }: Frame): Word[] {
  const strays = words.filter((word, at) => {
    if (word.text.length > (scanned ? LONGEST_STRAY.scanned : LONGEST_STRAY.set)) return false;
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
      .touching({
        left: left - DRAWN.furthest * size,
        top: base - DRAWN.highest * size,
        right: left - DRAWN.nearest * size,
        bottom: base - DRAWN.lowest * size,
      })
      .find((shape) => heightOf(shape) < DRAWN.tallest * size && shape.right < left);
    if (mark) result.push({ ...word, left: mark.left, right: mark.right, text: '•' });
    return result.push(word);
  });
  return result;
}
