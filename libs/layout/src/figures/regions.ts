import { type Block, type Box, has, isRunningMatter, type PageGeometry } from '@pagelake/document';
import { clustersOf } from '../geometry/clusters.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import {
  boundsOf,
  centreY,
  grown,
  heightOf,
  holdsCentre,
  overlapX,
  overlapY,
  type Rect,
  widthOf,
} from '../geometry/rect.ts';
import { fractionsOf } from '../page/frame.ts';

/** A figure and its caption, in fractions of the page. */
export interface FigureRegion {
  box: Box;
  caption: Box | null;
}

interface Part extends Rect {
  isRule: boolean;
}

interface Text extends Rect {
  block: Block;
}

/** In points: parts of one drawing, or a drawing and its labels, lie this close. */
const PART_GAP = 8;
/** In points: how far a caption stands from its figure, and the panels of one figure from each other. */
const REACH = { caption: 60, panel: 40 };
/** A picture over this share of the page is its background, or a scan of it. */
const BACKGROUND = 0.85;
/** In characters: a paragraph this long is running text, and what lies under it is a tint or a frame. */
const PROSE = 120;
/** In points: without a caption, anything narrower is an icon or a banner. With one, it must be more than a line. */
const LEAST_SIDE = { bare: 48, captioned: 16 };
/** The share of the page's height, at its top and foot, in which a picture without a caption is a logo. */
const LETTERHEAD = 0.16;
/** A chart of straight lines alone has at least this many. A frame has fewer. */
const FEWEST_RULES = 12;
/** A drawing of which text covers more is a form or a box of text. Labels do not count. */
const MOST_TEXT = 0.1;
/** Bounds the work on maps, whose lines join up long before this. */
const MOST_RULES = 3000;
const NOT_OF_A_FIGURE = /^\W*(?:tab|alg|list|exam|таб|表|표)/i;

const areaOf = (rect: Rect): number => widthOf(rect) * heightOf(rect);
const rectOf = ([left, top, right, bottom]: Box): Rect => ({ left, top, right, bottom });
const isProse = ({ block }: Text): boolean =>
  !has(block, 'figure') && (block.kind === 'table' || block.text.length >= PROSE);

function drawingsOf(page: PageGeometry, texts: readonly Text[]): Part[][] {
  const prose = texts.filter(isProse);
  const tables = prose.filter(({ block }) => block.kind === 'table').map((table) => grown(table, PART_GAP, PART_GAP));
  const pictures = page.figures
    .map(rectOf)
    .filter((part) => areaOf(part) < BACKGROUND * page.width * page.height)
    .filter((part) => !prose.some((text) => text.block.kind !== 'table' && holdsCentre(part, text)));
  // Underlines, the rules of tables and those beside a header or a caption are no part of a drawing.
  const ruled = [
    ...tables,
    ...texts.filter((text) => isProse(text) || isRunningMatter(text.block)).map((text) => grown(text, 0, PART_GAP)),
  ];
  const rules = page.rules
    .slice(0, MOST_RULES)
    .map(rectOf)
    .filter((rule) => !ruled.some((text) => overlapX(rule, text) >= 0 && overlapY(rule, text) >= 0));
  const parts = [
    ...pictures.map((part) => ({ ...part, isRule: false })),
    ...rules.map((part) => ({ ...part, isRule: true })),
  ];
  const index = new RectIndex(parts);
  return clustersOf(parts, (part) => index.touching(grown(part, PART_GAP, PART_GAP)));
}

/** The caption nearest under a drawing, or else over it, with no running text between them. */
function captionOf(drawing: Rect, captions: readonly Text[], texts: readonly Text[]): Text | undefined {
  const distance = (caption: Rect): number =>
    Math.max(0, -overlapY(caption, drawing)) + (centreY(caption) < centreY(drawing) ? REACH.caption / 2 : 0);
  const isParted = (caption: Text): boolean =>
    texts.some(
      (text) =>
        text !== caption &&
        (isProse(text) || text.block.kind === 'caption') &&
        overlapX(text, drawing) > 0 &&
        !holdsCentre(drawing, text) &&
        centreY(text) > centreY(drawing) !== centreY(text) > centreY(caption),
    );
  return captions
    .filter(
      (caption) => overlapX(caption, drawing) > 0 && -overlapY(caption, drawing) < REACH.caption && !isParted(caption),
    )
    .sort((a, b) => distance(a) - distance(b))[0];
}

function standsAlone(parts: readonly Part[], texts: readonly Text[], { height }: PageGeometry): boolean {
  const drawing = boundsOf(parts);
  if (Math.min(widthOf(drawing), heightOf(drawing)) < LEAST_SIDE.bare) return false;
  if (drawing.bottom < LETTERHEAD * height || drawing.top > (1 - LETTERHEAD) * height) return false;
  const inside = texts.filter((text) => !has(text.block, 'figure') && holdsCentre(drawing, text));
  const covered = inside.reduce((sum, text) => sum + areaOf(text), 0);
  if (inside.some(isProse) || covered > MOST_TEXT * areaOf(drawing)) return false;
  return parts.some((part) => !part.isRule) || parts.length >= FEWEST_RULES;
}

/** The pictures and drawings of a page, each with its labels and its caption, from the top down. */
export function findFigures(page: PageGeometry, blocks: readonly Block[]): FigureRegion[] {
  const texts = blocks.flatMap((block): Text[] => {
    if (!block.box) return [];
    const box = block.box.map((edge, side) => edge * (side % 2 === 0 ? page.width : page.height)) as Box;
    return [{ ...rectOf(box), block }];
  });
  const captions = texts.filter(({ block }) => block.kind === 'caption' && !NOT_OF_A_FIGURE.test(block.text));
  const labels = texts.filter(({ block }) => has(block, 'figure') && block.kind !== 'caption');
  const drawings = drawingsOf(page, texts)
    .map((parts) => ({ ...boundsOf(parts), parts }))
    .filter((drawing) => Math.min(widthOf(drawing), heightOf(drawing)) >= LEAST_SIDE.captioned)
    .filter((drawing) => areaOf(drawing) < BACKGROUND * page.width * page.height)
    .map((drawing) => ({ ...drawing, caption: captionOf(drawing, captions, texts) }));

  // The panels of a figure share one caption, which may stand next to only some of them.
  const isPanelOf = (drawing: Rect, other: Rect): boolean =>
    Math.min(overlapX(drawing, other), overlapY(drawing, other)) > -REACH.panel &&
    Math.max(overlapX(drawing, other), overlapY(drawing, other)) > 0;
  const open = drawings.filter(({ caption }) => caption);
  for (const panel of open) {
    for (const other of drawings) {
      if (other.caption || !isPanelOf(panel, other) || other.bottom < LETTERHEAD * page.height) continue;
      const both = boundsOf([panel, other]);
      if (texts.some((text) => (isProse(text) || captions.includes(text)) && holdsCentre(both, text))) continue;
      other.caption = panel.caption;
      open.push(other);
    }
  }

  const boxOf = ({ left, top, right, bottom }: Rect): Box => fractionsOf([left, top, right, bottom], page);
  return [...Map.groupBy(drawings, (drawing) => drawing.caption ?? drawing).values()]
    .filter(([first]) => first!.caption || standsAlone(first!.parts, texts, page))
    .map((panels) => {
      const near = grown(boundsOf(panels), 2 * PART_GAP, 2 * PART_GAP);
      const own = labels.filter((label) => holdsCentre(near, label));
      return { box: boxOf(boundsOf([...panels, ...own])), caption: panels[0]!.caption?.block.box ?? null };
    })
    .sort((a, b) => a.box[1] - b.box[1] || a.box[0] - b.box[0]);
}
