import type { Block } from '@pagelake/document';
import { findLines } from '../lines/index.ts';
import type { Frame } from '../page/frame.ts';
import { DESCENT, type Line, type Word } from '../page/line.ts';
import { grown, heightOf, holdsCentre, type Rect } from '../geometry/rect.ts';
import { Rules } from '../geometry/rules.ts';

/** A turned column header or axis label is no longer than this. */
const LONGEST_LABEL = 40;
/** Keeps the search short on a page of countless small drawings. */
const MOST_FIGURES = 200;
/** A figure with a larger share of the page's height is a background, and has no axes. */
const TALLEST_FIGURE = 0.7;
/** In ems: how far under a turned header its rule may lie, and how far to the left it runs on over other columns. */
const HEADER_RULE = { below: 1.5, overhang: 3 };

/** Whether a turned line stands on a rule that runs well past it, as the header of a narrow column does. */
function headsColumn(rect: Rect, size: number, rules: Rules): boolean {
  const foot = { ...rect, top: rect.bottom, bottom: rect.bottom + HEADER_RULE.below * size };
  return rules.horizontalIn(foot).some((rule) => rect.left - rule.left > HEADER_RULE.overhang * size);
}

/** Moves turned column headers and axis labels into the main frame, each as one upright word at its foot. */
export function adoptSideways(main: Frame, others: readonly Frame[]): { frame: Frame; sideways: Frame[] } {
  if (others.length === 0) return { frame: main, sideways: [] };
  const rules = new Rules(main.rules);
  const figures = main.figures
    .filter((figure) => heightOf(figure) < TALLEST_FIGURE * main.height)
    .slice(0, MOST_FIGURES);
  const adopted: Word[] = [];
  const sideways = others.map((other) => {
    const stays = (line: Line): boolean => {
      const { size, text, words } = line;
      const rect = main.fromPage(other.toPage(line));
      const labelsFigure = (): boolean => figures.some((figure) => holdsCentre(grown(figure, size, 0), rect));
      if (!words[0] || text.length > LONGEST_LABEL || !(headsColumn(rect, size, rules) || labelsFigure())) return true;
      const order = main.words.length + adopted.length;
      const { left, right, bottom } = rect;
      adopted.push({
        left,
        top: bottom - size,
        right,
        bottom,
        text,
        size,
        base: bottom - DESCENT * size,
        order,
        run: words[0].run,
      });
      return false;
    };
    const words = findLines(other, new Rules([]))
      .filter(stays)
      .flatMap((line) => line.words);
    return { ...other, words: words.sort((a, b) => a.order - b.order) };
  });
  return {
    frame: { ...main, words: [...main.words, ...adopted] },
    sideways: sideways.filter(({ words }) => words.length > 0),
  };
}

/** The share of the page, from each edge, in which turned text is a stamp. */
const STAMP_MARGIN = 0.1;
/** A stamp may stand this far in, if all the body lies to one side of it. */
const WIDE_MARGIN = 2 * STAMP_MARGIN;
/** In characters: shorter blocks may stand in the margin themselves, so they do not show where the body is. */
const SHORTEST_BODY = 40;
/** In characters: longer turned text is content, wherever it stands. */
const LONGEST_STAMP = 400;

/** Text across the page's direction is a stamp in the margin, a turned table with its caption, or a figure's label. */
export function asSideways(blocks: readonly Block[], upright: readonly Block[]): Block[] {
  const body = upright.flatMap((block) => (block.box && block.text.length > SHORTEST_BODY ? [block.box] : []));
  return blocks.map((block) => {
    const [left, top, right, bottom] = block.box ?? [0, 0, 1, 1];
    const atEdge = Math.min(right, bottom, 1 - left, 1 - top) < STAMP_MARGIN;
    const isOutside = body.length > 0 && (body.every((box) => right <= box[0]) || body.every((box) => left >= box[2]));
    if (block.kind === 'table' || block.kind === 'caption' || block.text.length > LONGEST_STAMP) return block;
    if (atEdge || (isOutside && Math.min(right, 1 - left) < WIDE_MARGIN)) {
      return { ...block, kind: block.kind === 'page_number' ? 'page_number' : 'margin' };
    }
    const traits = [...block.traits.filter((trait) => trait !== 'unsure'), 'figure'];
    return block.kind === 'list_item' || block.kind === 'page_number' ? block : { ...block, kind: 'paragraph', traits };
  });
}
