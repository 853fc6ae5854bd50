import type { Block, Box, PageGeometry } from '@pagelake/document';
import { blockOf, classify, withFormulasWhole } from './classification/index.ts';
import { joinContentsEntries } from './contents/index.ts';
import { markFigureText, takeBarCharts, takeFigureLabels, takeLegends } from './figures/index.ts';
import type { Rect } from './geometry/rect.ts';
import { Rules } from './geometry/rules.ts';
import { takeMargins, takeRunningMatter } from './headers-footers/index.ts';
import { findLines, mendLines } from './lines/index.ts';
import { adoptSideways, asSideways, framesOf, steadied } from './orientation/index.ts';
import { fractionsOf, type Frame } from './page/frame.ts';
import { sheetOf } from './page/page-style.ts';
import { betweenEdges } from './page/passage.ts';
import { findParagraphs, joinWithinPage } from './paragraphs/index.ts';
import { inReadingOrder } from './reading-order/index.ts';
import { repairWords } from './repair/index.ts';
import { plotsOf, takeRuledTables, takeUnruledTables, withGrid } from './tables/index.ts';

/** The steps for one page, in order. Each `take` step claims some lines as passages and leaves the rest to the next. */
function layoutFrame(frame: Frame, page: PageGeometry): Block[] {
  const rules = new Rules(frame.rules);
  const words = repairWords(frame, page.source);
  const lines = findLines({ ...frame, words }, rules);
  const sheet = sheetOf(frame, lines, rules);

  const margins = takeMargins(lines, sheet);
  const ruled = takeRuledTables(margins.rest, sheet);
  const running = takeRunningMatter(ruled.rest, ruled.passages, sheet);
  const charts = takeBarCharts(running.rest, sheet);
  const withEntries = joinContentsEntries(charts.rest, sheet);
  const unruled = takeUnruledTables(withEntries, sheet);
  const legends = takeLegends(unruled.rest);
  const labels = takeFigureLabels(legends.rest, plotsOf(legends.rest, sheet), sheet);
  const mended = mendLines(labels.rest, sheet);
  const paragraphs = findParagraphs(mended, sheet);

  const unordered = [...paragraphs, ...[ruled, charts, unruled, legends, labels].flatMap((taken) => taken.passages)];
  const ordered = inReadingOrder(unordered, sheet.pictures, frame.scanned);
  const classified = classify(ordered, sheet);
  const withFormulas = withFormulasWhole(classified);
  const body = markFigureText(withFormulas, sheet);

  const passages = [...betweenEdges(body, running.passages, frame.height), ...margins.passages];
  const boxOf = (rect: Rect): Box => fractionsOf(frame.toPage(rect), page);
  const blocks = passages.map((passage) => withGrid(blockOf(passage, boxOf(passage), sheet.noisy), passage, boxOf));
  return joinWithinPage(blocks);
}

/** A page's blocks in reading order. Every word of the page is in one of them. */
export function layoutPage(page: PageGeometry): Block[] {
  const [main, ...others] = framesOf(page);
  if (!main) return [];
  const { frame, sideways } = adoptSideways(steadied(main), others);
  const blocks = layoutFrame(frame, page);
  return [...blocks, ...sideways.flatMap((other) => asSideways(layoutFrame(other, page), blocks))];
}
