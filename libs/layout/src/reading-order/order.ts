import { shareOf } from '../statistics.ts';
import type { Line } from '../page/line.ts';
import type { Passage } from '../page/passage.ts';
import { heightOf, overlapX, overlapY, type Rect, widthOf } from '../geometry/rect.ts';
import { headsNextBand, opensWithHeading, shareColumns, type Source, startLevel } from './bands.ts';
import { holdsSideHeadings, interleaved, isSidebar } from './side-columns.ts';
import { cut, MOST_TILES, SLACK, textsOf, type Tile } from './tiles.ts';

/** Real layouts nest far less deeply; the limit keeps the work on any page near linear. */
const DEEPEST = 12;
/** The share of a picture's width, on each side, that may be shadow or white margin, and so hang over a gutter. */
const OVERHANG = 0.15;
/** More words than any page has, so that the structure tree's order outranks the content stream's. */
const WORDS_PER_ELEMENT = 1e6;

/** Untangling takes cubic time, so its limit is lower. */
const MOST_TANGLED = MOST_TILES / 4;
/** As shares of the smaller tile: one above another overlaps it little in height and clearly in width. */
const STACKED = { overlapY: 0.5, overlapX: 0.3 };

/** With no clean cut: a tile comes after those above it in its column, and else in the order of the source. */
function untangle(tiles: readonly Tile[]): Tile[] {
  if (tiles.length > MOST_TANGLED) return tiles.toSorted((a, b) => a.first - b.first);
  const waiting = tiles.toSorted((a, b) => a.first - b.first);
  const isAbove = (a: Tile, b: Tile): boolean =>
    a.top < b.top &&
    overlapY(a, b) < STACKED.overlapY * Math.min(heightOf(a), heightOf(b)) &&
    overlapX(a, b) > STACKED.overlapX * Math.min(widthOf(a), widthOf(b));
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

/** Where this share of passages start before the last has ended, the source runs across columns. */
const MOST_INTERLEAVED = 0.2;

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
  const trusted = shareOf(bySource, (tile, at) => tile.first < (bySource[at - 1]?.last ?? 0)) < MOST_INTERLEAVED;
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
