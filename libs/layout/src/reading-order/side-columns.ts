import { median, quantile } from '../statistics.ts';
import { boundsOf, byTop, heightOf, widthOf } from '../geometry/rect.ts';
import { MOST_TILES, type Tile } from './tiles.ts';

/** A column of side headings is narrow and mostly empty: its most width and height, as shares of the text's. */
const SIDE_HEADINGS = { width: 0.45, height: 0.7 };
/** A side heading wraps often in its narrow column, but a longer passage is text. */
const SIDE_HEADING_LINES = 4;
/** In ems: a side heading and its text differ in type, so their tops agree only roughly. */
const LEVEL_SLACK = 0.6;

/** Whether a narrow, sparse first column holds headings or notes that stand level with the text beside them. */
export function holdsSideHeadings(side: readonly Tile[], main: readonly Tile[]): boolean {
  if (side.length + main.length > MOST_TILES || widthOf(boundsOf(side)) > SIDE_HEADINGS.width * widthOf(boundsOf(main)))
    return false;
  const isLevel = ({ passage }: Tile): boolean => {
    const line = passage?.lines[0];
    return (
      !!line &&
      line.bold &&
      passage.lines.length <= SIDE_HEADING_LINES &&
      main.some((tile) => Math.abs(tile.top - line.top) < LEVEL_SLACK * line.size)
    );
  };
  return (
    side.some(isLevel) &&
    side.reduce((sum, tile) => sum + heightOf(tile), 0) < SIDE_HEADINGS.height * heightOf(boundsOf(main))
  );
}

/** A sidebar is clearly narrower and in smaller type: its limits, as shares of the main text's. */
const SIDEBAR = { width: 0.4, size: 0.85 };

/** Whether a narrow first column holds small print, which is read after the text beside it so as not to interrupt it. */
export function isSidebar(side: readonly Tile[], main: readonly Tile[]): boolean {
  const sizesOf = (tiles: readonly Tile[]): number[] =>
    tiles.flatMap(({ passage }) => (passage?.kind === 'paragraph' && passage.lines.length > 1 ? passage.size : []));
  const [small, large] = [sizesOf(side), sizesOf(main)];
  return (
    small.length > 1 &&
    large.length > 0 &&
    widthOf(boundsOf(side)) < SIDEBAR.width * widthOf(boundsOf(main)) &&
    quantile(small, 1) < SIDEBAR.size * median(large)
  );
}

/** Each side heading goes before the text that starts level with it. */
export function interleaved(side: readonly Tile[], main: readonly Tile[]): Tile[] {
  const waiting = side.toSorted(byTop);
  const ordered = main.flatMap((tile) => {
    const due = waiting.findLastIndex((other) => other.top < tile.top + LEVEL_SLACK * (other.passage?.size ?? 0)) + 1;
    return [...waiting.splice(0, due), tile];
  });
  return [...ordered, ...waiting];
}
