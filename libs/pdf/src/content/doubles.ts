import type { TextRun } from '@pagelake/document';
import { area, intersect } from './matrix.ts';

/** In ems. Shadows and poor man's bold shift the copy by less, and the narrowest letter is wider. */
const COPY_SHIFT = 0.15;
/** Bounds the search on pages that repeat one word thousands of times, such as large tables. */
const LOOK_BACK = 64;

/** In points: the height of the strips of a page in which words are compared. */
const STRIP = 8;

/** The share of the smaller box that two words have in common when one is written on the other. */
const SHARED = 0.4;
/** A watermark's box is many times the height of the words that it crosses. */
const HEIGHTS = 3;

export function liesOn({ box: a, angle }: TextRun, { box: b, angle: other }: TextRun): boolean {
  const shared = angle === other && intersect(a, b);
  if (!shared || area(shared) <= SHARED * Math.min(area(a), area(b))) return false;
  const side = angle % 180 === 0 ? 1 : 0;
  const heights = (a[side + 2]! - a[side]) / (b[side + 2]! - b[side]);
  return heights < HEIGHTS && heights > 1 / HEIGHTS;
}

/** The invisible words that lie on visible ones and mostly repeat them, as when OCR was run over real text. */
export function echoesOf(visible: TextRun[], invisible: TextRun[]): TextRun[] {
  const stripOf = ({ box }: TextRun): number => Math.round((box[1] + box[3]) / 2 / STRIP);
  const strips = Map.groupBy(visible, stripOf);
  let repeats = 0;
  const echoes = invisible.filter((run) => {
    const near = [-1, 0, 1].flatMap((step) => strips.get(stripOf(run) + step) ?? []);
    const under = near.filter((other) => liesOn(run, other));
    if (under.some((other) => other.text === run.text)) repeats++;
    return under.length > 0;
  });
  return 2 * repeats >= echoes.length ? echoes : [];
}

/** Drops each word that is drawn again on the same spot. */
export function withoutDoubles<T extends { run: TextRun }>(words: T[]): T[] {
  const seen = new Map<string, TextRun[]>();
  return words.filter(({ run }) => {
    const earlier = seen.get(run.text);
    if (!earlier) return seen.set(run.text, [run]);
    const reach = COPY_SHIFT * run.size;
    for (let index = earlier.length - 1; index >= 0 && index >= earlier.length - LOOK_BACK; index--) {
      const { box } = earlier[index]!;
      if (Math.abs(box[0] - run.box[0]) < reach && Math.abs(box[1] - run.box[1]) < reach) return false;
    }
    return earlier.push(run);
  });
}
