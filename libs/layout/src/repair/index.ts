/** Takes a frame and gives its words as they were meant, without the faults that fonts, typesetters and OCR put in. */
import type { PageGeometry } from '@pagelake/document';
import type { Frame } from '../page/frame.ts';
import type { Word } from '../page/line.ts';
import { withAccentsPlaced } from './accents.ts';
import { withBullets } from './bullets.ts';
import { withFixedWidthMarked } from './fixed-width.ts';
import { withFractionsWhole } from './fractions.ts';
import { withLeadersWhole } from './leaders.ts';
import { withLetterSpacingClosed } from './letter-spacing.ts';
import { withListingsWhole } from './listings.ts';
import { withScriptsInOrder } from './scripts.ts';
import { withoutSpecks } from './specks.ts';

export function repairWords(frame: Frame, source: PageGeometry['source']): Word[] {
  let words = withBullets(frame);
  if (source === 'ocr') words = withoutSpecks(words);
  if (!frame.scanned) words = withListingsWhole(withFractionsWhole(words, frame));
  if (source === 'text_layer') words = withScriptsInOrder(withLetterSpacingClosed(words, frame));
  words = withLeadersWhole(words);
  words = withAccentsPlaced(words);
  return withFixedWidthMarked(words);
}
