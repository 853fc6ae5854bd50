/**
 * Keeps the text of figures out of the body. `takeFigureLabels` takes lines and gives a passage for the labels of each
 * picture. `markFigureText` takes classified passages in reading order, and flags what their captions show to be a float's.
 */
import type { Sheet } from '../page/page-style.ts';
import type { Passage } from '../page/passage.ts';
import { withCaptionedLabels, withFloatsMarked, withLabelsUnderCaptions } from './labels.ts';

export { takeBarCharts } from './bars.ts';
export { takeFigureLabels } from './labels.ts';
export { takeLegends } from './legends.ts';

export function markFigureText(passages: readonly Passage[], sheet: Sheet): Passage[] {
  return withFloatsMarked(withCaptionedLabels(withLabelsUnderCaptions(passages, sheet), sheet), sheet);
}
