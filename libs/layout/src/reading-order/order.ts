import { median, quantile, shareOf, sortedBy } from '../statistics.ts';
import { endsSentence } from '../text/cues.ts';
import { type Line } from '../page/line.ts';
import { firstLineOf, lastLineOf, type Passage } from '../page/passage.ts';
import { boundsOf, byLeft, byTop, heightOf, overlapX, overlapY, type Rect, widthOf } from '../geometry/rect.ts';

/** A passage, or a picture that only takes up room. */
interface Tile extends Rect {
  passage: Passage | null;
  /** Its first and last place in the order of the source. */
  first: number;
  last: number;
}

/** How much the order of the source says. OCR guesses it, and follows columns straight past a heading over them. */
interface Source {
  trusted: boolean;
  scanned: boolean;
}

/** Real layouts nest far less deeply; the limit keeps the work on any page near linear. */
const DEEPEST = 12;
/** Bands are gathered into columns only up to so many tiles, for the same reason. */
const MOST_TILES = 400;
/** In points: boxes may overlap by this much and still be cut apart. */
const SLACK = 1.5;
/** The share of a picture's width, on each side, that may be shadow or white margin, and so hang over a gutter. */
const OVERHANG = 0.15;
const WORDS_PER_ELEMENT = 1e6;
/** Columns of text are one stretch across any gap up to this, whatever the source says. */
const PARAGRAPH_GAP = 2;

function cut(tiles: readonly Tile[], across: 'x' | 'y'): Tile[][] {
  const parts: Tile[][] = [];
  let reach = -Infinity;
  let part: Tile[] | undefined;
  for (const tile of sortedBy([...tiles], across === 'x' ? byLeft : byTop)) {
    if ((across === 'x' ? tile.left : tile.top) >= reach - SLACK) parts.push((part = []));
    part?.push(tile);
    reach = Math.max(reach, across === 'x' ? tile.right : tile.bottom);
  }
  return parts;
}

const textsOf = (tiles: readonly Tile[]): Tile[] => tiles.filter((tile) => tile.passage);

const isOneLine = (tile: Tile): boolean => tile.passage?.lines.length === 1;
/** A form is read row by row, though its values come last in the source. */
const isField = (tile: Tile): boolean => !!tile.passage?.lines[0]?.words.some((word) => word.run.tag?.role === 'Form');

/** Whether the source gives all of one part before any of the other. */
function precedes(a: readonly Tile[], b: readonly Tile[]): boolean {
  const end = textsOf(a).reduce((last, tile) => Math.max(last, tile.last), -1);
  return textsOf(b).every((tile) => tile.first > end);
}

/** Whether the columns are of like width and each holds a paragraph of several lines. */
function areTextColumns(columns: readonly Tile[][]): boolean {
  const widths = columns.map((column) => widthOf(boundsOf(column)));
  const holdsText = (column: Tile[]): boolean =>
    column.some(({ passage }) => passage?.kind === 'paragraph' && passage.lines.length > 3);
  return Math.min(...widths) > 0.8 * Math.max(...widths) && columns.every(holdsText);
}

/** Whether a narrow, sparse first column holds headings or notes that stand level with the text beside them. */
function holdsSideHeadings(side: readonly Tile[], main: readonly Tile[]): boolean {
  if (side.length + main.length > MOST_TILES || widthOf(boundsOf(side)) > 0.45 * widthOf(boundsOf(main))) return false;
  const isLevel = ({ passage }: Tile): boolean => {
    const line = passage?.lines[0];
    return (
      !!line &&
      line.bold &&
      passage.lines.length <= 4 &&
      main.some((tile) => Math.abs(tile.top - line.top) < 0.6 * line.size)
    );
  };
  return side.some(isLevel) && side.reduce((sum, tile) => sum + heightOf(tile), 0) < 0.7 * heightOf(boundsOf(main));
}

/** Whether a narrow first column holds small print, which is read after the text beside it so as not to interrupt it. */
function isSidebar(side: readonly Tile[], main: readonly Tile[]): boolean {
  const sizesOf = (tiles: readonly Tile[]): number[] =>
    tiles.flatMap(({ passage }) => (passage?.kind === 'paragraph' && passage.lines.length > 1 ? passage.size : []));
  const [small, large] = [sizesOf(side), sizesOf(main)];
  return (
    small.length > 1 &&
    large.length > 0 &&
    widthOf(boundsOf(side)) < 0.4 * widthOf(boundsOf(main)) &&
    quantile(small, 1) < 0.85 * median(large)
  );
}

/** Each side heading goes before the text that starts level with it. */
function interleaved(side: readonly Tile[], main: readonly Tile[]): Tile[] {
  const waiting = side.toSorted(byTop);
  const ordered = main.flatMap((tile) => {
    const due = waiting.findLastIndex((other) => other.top < tile.top + 0.6 * (other.passage?.size ?? 0)) + 1;
    return [...waiting.splice(0, due), tile];
  });
  return [...ordered, ...waiting];
}

/** Whether a band opens with a heading that is alone on its line, over all the columns though it reaches across none. */
function opensWithHeading(lower: readonly Tile[], upper: readonly Tile[]): boolean {
  const [[tile, beside] = []] = cut(lower, 'y');
  const [line, text] = [tile?.passage?.lines[0], textsOf(upper).at(-1)?.passage?.lines[0]];
  if (!line || !text || beside || (tile?.passage?.lines.length ?? 0) > 2) return false;
  return line.size > 1.15 * text.size || (line.bold && !text.bold && !endsSentence(line.text));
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

/** Whether the text under the first column's heading starts level with all the other columns. */
function startLevel(columns: readonly Tile[][]): boolean {
  const [first, ...others] = columns.map((column, at) => column.toSorted(byTop)[at === 0 ? 1 : 0]);
  const size = first?.passage?.size ?? 0;
  return others.length > 0 && others.every((tile) => Math.abs((tile?.top ?? 0) - (first?.top ?? 0)) < 1.5 * size);
}

/** Whether two bands, one above the other, are stretches of the same columns. */
function shareColumns(upper: readonly Tile[], lower: readonly Tile[], source: Source): boolean {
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
function headsNextBand(upper: readonly Tile[], band: readonly Tile[], lower: readonly Tile[]): boolean {
  const [tile] = band;
  const line = tile?.passage?.lines[0];
  if (!line || band.length > 1 || tile.passage?.lines.length !== 1 || lower.length === 0 || upper.length > MOST_TILES)
    return false;
  const spans = cut([...upper, ...lower], 'x').length === 1;
  return spans && !endsSentence(line.text) && overlapY(tile, boundsOf(lower)) > overlapY(tile, boundsOf(upper));
}

/** With no clean cut: a tile comes after those above it in its column, and else in the order of the source. */
function untangle(tiles: readonly Tile[]): Tile[] {
  if (tiles.length > MOST_TILES / 4) return tiles.toSorted((a, b) => a.first - b.first);
  const waiting = tiles.toSorted((a, b) => a.first - b.first);
  const isAbove = (a: Tile, b: Tile): boolean =>
    a.top < b.top &&
    overlapY(a, b) < 0.5 * Math.min(heightOf(a), heightOf(b)) &&
    overlapX(a, b) > 0.3 * Math.min(widthOf(a), widthOf(b));
  const ordered: Tile[] = [];
  while (waiting.length > 0) {
    const free = waiting.findIndex((tile) => !waiting.some((other) => isAbove(other, tile)));
    ordered.push(...waiting.splice(Math.max(free, 0), 1));
  }
  return ordered;
}

function order(tiles: readonly Tile[], depth: number, source: Source): readonly Tile[] {
  if (tiles.length < 2) return tiles;
  if (depth > DEEPEST) return untangle(textsOf(tiles));
  const groups: Tile[][] = [];
  const bands = cut(tiles, 'y');
  for (const [at, band] of bands.entries()) {
    let group = band;
    const [upper = [], lower = []] = [groups.at(-1), bands[at + 1]];
    const spansUnseen = source.scanned && opensWithHeading(band, upper) && startLevel(cut([...band, ...lower], 'x'));
    const stays = !spansUnseen && !headsNextBand(upper, band, lower);
    for (let last = groups.at(-1); stays && last && shareColumns(last, group, source); last = groups.at(-1)) {
      group = [...last, ...group];
      groups.pop();
    }
    groups.push(group);
  }
  const parts = groups.length > 1 ? groups : cut(tiles, 'x');
  const [side = [], ...rest] = parts;
  if (groups.length === 1 && rest.length > 0 && holdsSideHeadings(side, rest.flat())) {
    return interleaved(side, order(rest.flat(), depth + 1, source));
  }
  if (groups.length === 1 && isSidebar(side, rest.flat())) parts.push(...parts.splice(0, 1));
  if (parts.length > 1) return parts.flatMap((part) => order(part, depth + 1, source));
  const texts = textsOf(tiles);
  return texts.length < tiles.length ? order(texts, depth + 1, source) : untangle(tiles);
}

/** Where a line comes in the structure tree, if that covers the page, and else in the content stream. */
function sourceOrderOf(passages: readonly Passage[]): (line: Line | undefined) => number {
  const isTagged = passages.every(({ lines, flags }) => (lines[0]?.tag?.order ?? -1) >= 0 || flags.includes('figure'));
  return (line) => (line?.order ?? 0) + (isTagged ? (line?.tag?.order ?? 0) * WORDS_PER_ELEMENT : 0);
}

/**
 * Orders passages by cutting the page into bands and columns, again and again. Where both cuts are possible, the
 * order of the source decides, unless the source runs across columns line by line.
 */
export function inReadingOrder(passages: readonly Passage[], pictures: readonly Rect[], scanned: boolean): Passage[] {
  const placeOf = sourceOrderOf(passages);
  const tiles = passages.map((passage): Tile => {
    const { left, top, right, bottom, lines } = passage;
    const [first, last] = [placeOf(lines[0]), placeOf(lines.at(-1))];
    return { left, top, right, bottom, passage, first: Math.min(first, last), last: Math.max(first, last) };
  });
  const bySource = tiles.toSorted((a, b) => a.first - b.first);
  const trusted = shareOf(bySource, (tile, at) => tile.first < (bySource[at - 1]?.last ?? 0)) < 0.2;
  const isLabels = (tile: Tile): boolean => !!tile.passage?.flags.includes('figure');
  const coversText = (rect: Rect): boolean =>
    tiles.some((tile) => overlapX(tile, rect) > SLACK && overlapY(tile, rect) > SLACK && !isLabels(tile));
  const clear = pictures.filter((picture) => !coversText(picture));
  const blanks = clear.map(({ left, top, right, bottom }): Tile => ({
    left: left + OVERHANG * (right - left),
    top,
    right: right - OVERHANG * (right - left),
    bottom,
    passage: null,
    first: 0,
    last: 0,
  }));
  // Labels that are strewn over the text would block every cut.
  const strewn = tiles.filter((tile) => isLabels(tile) && coversText(tile));
  const ordered = [...order([...tiles.filter((tile) => !strewn.includes(tile)), ...blanks], 0, { trusted, scanned })];
  for (const labels of strewn) {
    const under = ordered.findIndex(
      (tile) => tile.passage && tile.top > labels.bottom - SLACK && overlapX(tile, labels) > 0,
    );
    ordered.splice(under < 0 ? ordered.length : under, 0, labels);
  }
  return ordered.flatMap((tile) => tile.passage ?? []);
}
