import type { Box } from '@pagelake/document';
import { median } from '@pagelake/layout';
import type { DrawnWord } from './drawn-word.ts';
import { union } from './matrix.ts';

/** In degrees. A scanned page or a hand-set line tilts by less. */
const LEAST_SLANT = 4;
/** In points. Slanted labels of charts and tables are smaller. */
export const WATERMARK_POINTS = 24;
/** Nor are they set in type this many times the size of the page's text, or in an ink this pale (of 255). */
const LARGER = 1.4;
const PALE = 160;
const WHITE = 0xffffff;
/** A label may brush against one word; a watermark runs through more. */
const FEWEST_CROSSED = 2;
/** A tiled watermark says a few words at least this often, over this share of the page's width and height. */
const TILED = { repeats: 3, mostWords: 40, spread: 0.3 };
/** More slanted words than this, and than the page has level ones, are its text unless they are tiled. */
const MOST_WORDS = 40;
/** Where along a slanted word it is tried against the level ones. */
const STOPS = [0.15, 0.3, 0.5, 0.7, 0.85];
/** Bounds the work on maps, which have thousands of slanted labels. */
const MOST_TRIED = 200;

function crossesText(group: readonly DrawnWord[], level: readonly DrawnWord[]): boolean {
  const crossed = new Set<DrawnWord>();
  for (const { run, style } of group.slice(0, MOST_TRIED)) {
    const [left, top, right, bottom] = run.box;
    const falls = (run.angle % 180 === 0) === style.slant > 0;
    for (const stop of STOPS) {
      const x = left + stop * (right - left);
      const y = top + (falls ? stop : 1 - stop) * (bottom - top);
      const under = level.find(({ run: { box } }) => box[0] < x && x < box[2] && box[1] < y && y < box[3]);
      if (under && crossed.add(under).size >= FEWEST_CROSSED) return true;
    }
  }
  return false;
}

/** White is left out, as the ink of labels on a dark chart. */
function isPale(colour = 0): boolean {
  return colour !== WHITE && Math.min(colour >> 16, (colour >> 8) & 0xff, colour & 0xff) >= PALE;
}

function isTiled(group: readonly DrawnWord[], width: number, height: number): boolean {
  const different = new Set(group.map(({ run }) => run.text)).size;
  if (different > TILED.mostWords || group.length < TILED.repeats * different) return false;
  const [left, top, right, bottom] = group.map(({ run }): Box => run.box).reduce(union);
  return right - left > TILED.spread * width && bottom - top > TILED.spread * height;
}

/** A level watermark is this many times the size of the page's text, and lies on so many of its words. */
const LEVEL = { larger: 3, fewestCovered: 6 };

/** What stamps say, in English, German, French and Spanish. */
const STAMP =
  /^(?:draft|sample|specimen|copy|duplicate|confidential|secret|void|paid|cancell?ed|proof|preview|entwurf|muster|kopie|vertraulich|brouillon|copie|confidentiel|borrador|copia|confidencial)\b/i;
/** As a share of the page: a watermark with other words has its middle this close to the page's. */
const CENTRED = 0.08;

/** Designers set pale headings behind their text too, so something else must show a watermark. */
function isStamp(group: readonly DrawnWord[], width: number, height: number): boolean {
  const [left, top, right, bottom] = group.map(({ run }): Box => run.box).reduce(union);
  const offCentre = Math.max(Math.abs((left + right) / width - 1), Math.abs((top + bottom) / height - 1)) / 2;
  return offCentre < CENTRED || group.some(({ run }) => STAMP.test(run.text) || run.tag?.role === 'Artifact');
}

/** Level words of a watermark's size that are written across a passage of text. A title has room of its own. */
function levelWatermarks(words: readonly DrawnWord[], width: number, height: number): DrawnWord[] {
  const large = words.filter(({ run, style }) => run.size >= WATERMARK_POINTS && !style.oblique && !style.invisible);
  if (large.length === 0 || large.length > MOST_WORDS) return [];
  return [...Map.groupBy(large, ({ run }) => `${run.size} ${run.colour}`).values()]
    .filter((group) => {
      const { size } = group[0]!.run;
      const liesUnder = ({ run, style }: DrawnWord): boolean =>
        LEVEL.larger * run.size <= size && !style.invisible && group.some((mark) => isAcross(mark, run.box));
      // An initial or an ornament is one character, and its box reaches into the lines around it.
      const isWorded = group.some(({ run }) => /\p{L}{3}/u.test(run.text));
      return isWorded && isStamp(group, width, height) && words.filter(liesUnder).length >= LEVEL.fewestCovered;
    })
    .flat();
}

/** In ems above the baseline: where even the smallest letters have ink. */
const X_HEIGHT = 0.45;

function isAcross({ run, baseline }: DrawnWord, [left, top, right, bottom]: Box): boolean {
  const y = (top + bottom) / 2;
  return (
    run.angle === 0 && left > run.box[0] && right < run.box[2] && y < baseline && y > baseline - X_HEIGHT * run.size
  );
}

/**
 * The slanted words that are no part of what the page says: those that are large or pale, run through other text, are tiled or
 * are tagged as artifacts. Words of one slant and size share their fate. The slanted labels of a chart stay.
 */
function slantedWatermarks(words: readonly DrawnWord[], width: number, height: number): DrawnWord[] {
  const isSlanted = ({ style }: DrawnWord): boolean => Math.abs(style.slant) >= LEAST_SLANT && !style.invisible;
  const slanted = words.filter(isSlanted);
  if (slanted.length === 0 || slanted.length === words.length) return [];
  const level = words.filter((word) => !isSlanted(word));
  const large = Math.min(WATERMARK_POINTS, LARGER * median(level.map(({ run }) => run.size)));
  const groups = Map.groupBy(
    slanted,
    ({ run, style }) => `${Math.round(run.angle + style.slant)} ${Math.round(run.size)}`,
  );
  return [...groups.values()]
    .filter((group) => {
      const { run, style } = group[0]!;
      // Large type with a slight tilt is a poster's title.
      const isPlain =
        style.oblique &&
        (group.length <= MOST_WORDS || group.length < level.length) &&
        (run.size >= large || isPale(run.colour) || run.tag?.role === 'Artifact');
      return isPlain || isTiled(group, width, height) || (groups.size <= MOST_TRIED && crossesText(group, level));
    })
    .flat();
}

export function watermarksOf(words: readonly DrawnWord[], width: number, height: number): DrawnWord[] {
  return [...slantedWatermarks(words, width, height), ...levelWatermarks(words, width, height)];
}
