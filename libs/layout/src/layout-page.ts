import type { Block, Box, PageGeometry } from '@pagelake/document';
import { joinWithinPage } from './paragraphs/continuations.ts';
import { takeRuledTables } from './tables/ruled.ts';
import { takeUnruledTables } from './tables/unruled.ts';
import { withAccentsPlaced } from './repair/accents.ts';
import { blockOf } from './classification/blocks.ts';
import { withBullets } from './repair/bullets.ts';
import { classify } from './classification/classify.ts';
import { withContentsEntries, withLeadersRepaired } from './contents/entries.ts';
import { takeFigureLabels, withCaptionedLabels, withFloatsMarked } from './figures/labels.ts';
import { findLines } from './lines/find-lines.ts';
import { withFixedWidthMarked } from './repair/fixed-width.ts';
import { withFormulasWhole } from './classification/formulas.ts';
import { type Frame, framesOf } from './orientation/frames.ts';
import { withLeadersWhole } from './repair/leaders.ts';
import { withListingsWhole } from './repair/listings.ts';
import { takeMargins } from './headers-footers/margins.ts';
import { mendLines } from './lines/mend-lines.ts';
import { findParagraphs } from './paragraphs/find-paragraphs.ts';
import type { Passage } from './page/passage.ts';
import { inReadingOrder } from './reading-order/order.ts';
import { byLeft, type Rect } from './geometry/rect.ts';
import { Rules } from './geometry/rules.ts';
import { takeRunningMatter } from './headers-footers/on-page.ts';
import { sheetOf } from './page/page-style.ts';
import { adoptSideways, asSideways } from './orientation/sideways.ts';
import { withoutSpecks } from './repair/specks.ts';
import { steadied } from './orientation/deskew.ts';

function fractionsOf(box: Box, { width, height }: PageGeometry): Box {
  const share = (value: number, whole: number): number =>
    Math.round(Math.min(1, Math.max(0, value / whole || 0)) * 1e4) / 1e4;
  return [share(box[0], width), share(box[1], height), share(box[2], width), share(box[3], height)];
}

const byRow = (a: Passage, b: Passage): number =>
  Math.abs(a.bottom - b.bottom) < a.size / 2 ? byLeft(a, b) : a.top - b.top;

function layoutFrame(frame: Frame, page: PageGeometry): Block[] {
  const rules = new Rules(frame.rules);
  const read = page.source === 'ocr' ? withoutSpecks(withBullets(frame)) : withBullets(frame);
  const words = withFixedWidthMarked(
    withAccentsPlaced(withLeadersWhole(frame.scanned ? read : withListingsWhole(read))),
  );
  const lines = findLines({ ...frame, words }, rules);
  const sheet = sheetOf(frame, lines, rules);
  const margins = takeMargins(lines, sheet);
  const ruled = takeRuledTables(margins.rest, sheet);
  const running = takeRunningMatter(ruled.rest, ruled.passages, sheet);
  const unruled = takeUnruledTables(
    withContentsEntries(sheet.noisy ? withLeadersRepaired(running.rest) : running.rest),
    sheet,
  );
  const labels = takeFigureLabels(unruled.rest, sheet);
  const paragraphs = findParagraphs(mendLines(labels.rest, sheet), sheet);
  const ordered = inReadingOrder(
    [...paragraphs, ...ruled.passages, ...unruled.passages, ...labels.passages],
    sheet.pictures,
    frame.scanned,
  );

  const isHigh = (rect: Rect): boolean => rect.top < frame.height / 2;
  const edges = running.passages.sort(byRow);
  const passages = [
    ...edges.filter(isHigh),
    ...withFloatsMarked(withCaptionedLabels(withFormulasWhole(classify(ordered, sheet)), sheet), sheet),
    ...edges.filter((edge) => !isHigh(edge)),
    ...margins.passages,
  ];
  return joinWithinPage(
    passages.map((passage) => blockOf(passage, fractionsOf(frame.toPage(passage), page), sheet.noisy)),
  );
}

/** A page's blocks in reading order. Every word of the page is in one of them. */
export function layoutPage(page: PageGeometry): Block[] {
  const [main, ...others] = framesOf(page);
  if (!main) return [];
  const { frame, sideways } = adoptSideways(steadied(main), others);
  const blocks = layoutFrame(frame, page);
  return [...blocks, ...sideways.flatMap((other) => asSideways(layoutFrame(other, page), blocks))];
}
