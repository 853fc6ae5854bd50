import type { Block, Box } from '@pagelake/document';
import { countOf } from '../statistics.ts';
import type { Evidence } from './evidence.ts';

/** An icon or an ornament has fewer shapes than this. */
const FEWEST_LETTERS = 12;
/** In points: a lower shape is a dot, a tick or a chart's marker. */
const LOWEST_LETTER = 4;
/** Logos stand within this share of the page's top and bottom edges. */
const EDGE = 0.1;
/** In points: a higher drawing is a chart or an illustration, not a line or two of type. */
const HIGHEST_LINES = 60;
/** In points: letters beside such a drawing, or this close above or below it, are its labels. */
const LABELS = 24;

/** Letters are drawn as shapes among the text, as web pages and e-books set formulas. The text layer lacks them. */
export function hasDrawnText(_body: Block[], { outlines = [], figures, height }: Evidence): boolean {
  if (outlines.length < FEWEST_LETTERS) return false;
  const drawings = figures.filter((box) => box[3] - box[1] > HIGHEST_LINES);
  const isAmongText = ([, top, , bottom]: Box): boolean =>
    bottom - top >= LOWEST_LETTER &&
    top > EDGE * height &&
    bottom < (1 - EDGE) * height &&
    !drawings.some((box) => box[1] - LABELS <= bottom && box[3] + LABELS >= top);
  return countOf(outlines, isAmongText) >= FEWEST_LETTERS;
}
