import { endsSentence } from '../text/cues.ts';
import { firstLineOf, lastLineOf } from '../page/passage.ts';
import { boundsOf, byTop, overlapY, widthOf } from '../geometry/rect.ts';
import { cut, MOST_TILES, textsOf, type Tile } from './tiles.ts';

/** How much the order of the source says. OCR guesses it, and follows columns straight past a heading over them. */
export interface Source {
  trusted: boolean;
  scanned: boolean;
}

/** Columns of text are one stretch across any gap up to this, whatever the source says. */
const PARAGRAPH_GAP = 2;

const isOneLine = (tile: Tile): boolean => tile.passage?.lines.length === 1;
/** A form is read row by row, though its values come last in the source. */
const isField = (tile: Tile): boolean => !!tile.passage?.lines[0]?.words.some((word) => word.run.tag?.role === 'Form');

/** Whether the source gives all of one part before any of the other. */
function precedes(a: readonly Tile[], b: readonly Tile[]): boolean {
  const end = textsOf(a).reduce((last, tile) => Math.max(last, tile.last), -1);
  return textsOf(b).every((tile) => tile.first > end);
}

/** Ragged columns of one layout are at least this share of the widest. */
const LIKE_WIDTH = 0.8;
/** Up to so many lines may be a caption or an address rather than running text. */
const CAPTION_LINES = 3;

/** Whether the columns are of like width and each holds a paragraph of several lines. */
function areTextColumns(columns: readonly Tile[][]): boolean {
  const widths = columns.map((column) => widthOf(boundsOf(column)));
  const holdsText = (column: Tile[]): boolean =>
    column.some(({ passage }) => passage?.kind === 'paragraph' && passage.lines.length > CAPTION_LINES);
  return Math.min(...widths) > LIKE_WIDTH * Math.max(...widths) && columns.every(holdsText);
}

/** A heading has at most so many lines. Unless it is bold, its type is this much larger than the text's. */
const HEADING = { lines: 2, size: 1.15 };

/** Whether a band opens with a heading that is alone on its line, over all the columns though it reaches across none. */
export function opensWithHeading(lower: readonly Tile[], upper: readonly Tile[]): boolean {
  const [[tile, beside] = []] = cut(lower, 'y');
  const [line, text] = [tile?.passage?.lines[0], textsOf(upper).at(-1)?.passage?.lines[0]];
  if (!line || !text || beside || (tile?.passage?.lines.length ?? 0) > HEADING.lines) return false;
  return line.size > HEADING.size * text.size || (line.bold && !text.bold && !endsSentence(line.text));
}

/** Whether a column ends in mid-sentence, which no heading can follow. */
function breaksOff(column: readonly Tile[]): boolean {
  const last = textsOf(column).sort(byTop).at(-1)?.passage;
  return !!last && last.lines.length > 1 && last.flags.includes('open') && !endsSentence(lastLineOf(last));
}

/** Whether the second column opens in mid-sentence though the first has ended one: that must go on further down. */
function awaitsStart([first = [], second = []]: readonly Tile[][]): boolean {
  const [end, start] = [textsOf(first).sort(byTop).at(-1)?.passage, textsOf(second).sort(byTop)[0]?.passage];
  if (!end || !start || end.lines.length < 2 || start.lines.length < 2 || end.size !== start.size) return false;
  return (
    endsSentence(lastLineOf(end)) &&
    !end.flags.includes('open') &&
    /^\p{Ll}{2}/u.test(firstLineOf(start)) &&
    areTextColumns([first, second])
  );
}

/** In ems: columns that start within about a line of each other start level. */
const COLUMN_TOP_SLACK = 1.5;

/** Whether the text under the first column's heading starts level with all the other columns. */
export function startLevel(columns: readonly Tile[][]): boolean {
  const [first, ...others] = columns.map((column, at) => column.toSorted(byTop)[at === 0 ? 1 : 0]);
  const size = first?.passage?.size ?? 0;
  return (
    others.length > 0 &&
    others.every((tile) => Math.abs((tile?.top ?? 0) - (first?.top ?? 0)) < COLUMN_TOP_SLACK * size)
  );
}

/** Whether two bands, one above the other, are stretches of the same columns. */
export function shareColumns(upper: readonly Tile[], lower: readonly Tile[], source: Source): boolean {
  if (upper.length + lower.length > MOST_TILES || (upper.every(isOneLine) && upper.some(isField))) return false;
  const columns = cut(upper.concat(lower), 'x');
  if (columns.length < 2) return false;
  const [above, below] = [cut(upper, 'x'), cut(lower, 'x')];
  const [first = [], last = []] = [columns[0], columns.at(-1)];
  if (textsOf(upper).length === 0) return below.length > 1;

  // Where the source finishes the upper band first, the bands are rows: side headings, by-lines, a new article.
  const isRow = source.trusted && precedes(upper, lower);
  // A column may start higher than its neighbour, but a date over a letter's address is no column.
  if (above.length === 1) return below.length > 1 && (!isRow || upper.every((tile) => first.includes(tile)));
  if (below.length > 1 && awaitsStart(above)) return true;
  if ((isRow || breaksOff(above[0] ?? []) || (source.scanned && startLevel(below))) && opensWithHeading(lower, upper))
    return false;
  if (!isRow || textsOf(lower).length === 0) return true;
  const gap = -overlapY(boundsOf(upper), boundsOf(lower)) / (textsOf(lower)[0]?.passage?.size ?? 1);
  if (gap < PARAGRAPH_GAP && areTextColumns(above)) return true;
  return below.length === 1 ? lower.every((tile) => last.includes(tile)) : textsOf(upper).length < 2;
}

/** Whether a line on its own under columns is the heading of the full-width text that follows. */
export function headsNextBand(upper: readonly Tile[], band: readonly Tile[], lower: readonly Tile[]): boolean {
  const [tile] = band;
  const line = tile?.passage?.lines[0];
  if (!line || band.length > 1 || tile.passage?.lines.length !== 1 || lower.length === 0 || upper.length > MOST_TILES)
    return false;
  const spans = cut([...upper, ...lower], 'x').length === 1;
  return spans && !endsSentence(line.text) && overlapY(tile, boundsOf(lower)) > overlapY(tile, boundsOf(upper));
}
