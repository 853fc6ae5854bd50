/** Makes the lines of a table's row match its cells: some are parts of one cell, and some hold several. */
import { boundsOf, centreX, type Rect } from '../geometry/rect.ts';
import { type Line, lineOf, mergeLines } from '../page/line.ts';
import { splitWhere } from '../statistics.ts';
import { afterBullet, isAmount } from '../text/cues.ts';
import { type Column, spanOf } from './columns.ts';

/** In ems: a bullet further from the text is a cell of its own, such as a tick. */
const BULLET_GAP = 1.5;

/** Accounts give currency signs, closing brackets and per cent signs cells of their own, to line the figures up. So do lists their bullets. */
export function withSignsJoined(lines: readonly Line[]): Line[] {
  const belongs = (line: Line, previous: Line): boolean =>
    (previous.text.length === 1 &&
      line.left - previous.right < BULLET_GAP * line.size &&
      afterBullet(`${previous.text} x`) === 'x' &&
      /\p{L}{3}/u.test(line.text)) ||
    (/^[$£€¥]$/.test(previous.text) && (isAmount(line.text) || /^[—–-]$/.test(line.text))) ||
    (/^(?:\)%?|%\)?)$/.test(line.text) && isAmount(previous.text) && line.left - previous.right < line.size);
  return splitWhere(lines, (line, previous) => !belongs(line, previous)).map(mergeLines);
}

/** In ems: the usual space, for cells that have none to measure. */
const WORD_SPACE = 0.28;
/** Cells lie clearly further apart than the words within them. */
const CELL_GAP_IN_SPACES = 1.4;

/** In ems: parts that all line up with their columns this exactly, and in the same way, do not do so by chance. */
const ALIGNMENT = { two: 0.12, more: 0.3 };
const EDGES = [(rect: Rect) => rect.left, (rect: Rect) => rect.right, centreX];

/** Parts a line that is really several cells with little room between them. */
export function cellsIn(line: Line, columns: readonly Column[]): Line[] {
  const [first, last] = spanOf(line, columns);
  if (first === last) return [line];
  const parts = splitWhere(line.words, (word, previous) => spanOf(word, columns)[0] > spanOf(previous, columns)[1]);
  const gapsIn = (rects: readonly Rect[]): number[] =>
    rects.slice(1).map((rect, at) => rect.left - (rects[at]?.right ?? 0));
  const space = Math.max(WORD_SPACE * line.size, ...parts.flatMap(gapsIn));
  const areFigures =
    parts.length > last - first &&
    parts.every(
      (words, at) =>
        (words.length === 1 && /^\W?\d/.test(words[0]?.text ?? '')) || (at === 0 && words.at(-1)?.text.endsWith('..')),
    );
  const areApart = areFigures || gapsIn(parts.map(boundsOf)).every((gap) => gap > CELL_GAP_IN_SPACES * space);
  const slack = (parts.length > 2 ? ALIGNMENT.more : ALIGNMENT.two) * line.size;
  const areAligned = EDGES.some((edge) =>
    parts.map(boundsOf).every((part) => {
      const [from, to] = spanOf(part, columns);
      return from === to && Math.abs(edge(part) - edge({ ...part, ...columns[from] })) < slack;
    }),
  );
  return parts.length > 1 && (areApart || areAligned) ? parts.map((words) => lineOf(words, line.mirrored)) : [line];
}
