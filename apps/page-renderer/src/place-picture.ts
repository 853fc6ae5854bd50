import type { Block, BlockKind, Box } from '@pagelake/document';
import { withBoxes } from '@pagelake/ocr/boxes';

const RUNNING: BlockKind[] = ['header', 'footer', 'page_number', 'margin'];
/** What stands out within a picture, or lies at its edge, is no heading or running matter of the document. */
const KEPT_KINDS: BlockKind[] = ['table', 'list_item'];
/** As a share of the page: boxes of text reach a little beyond their ink. */
const SLACK = 0.01;

/** The page's blocks, with those that were read from the picture at `place` put into the reading order. */
export function placePicture(page: Block[], picture: Block[], place: Box): Block[] {
  const onPage = (box: Box): Box =>
    box.map((edge, side) => {
      const [from, to] = [place[side % 2]!, place[(side % 2) + 2]!];
      return Math.round((from + edge * (to - from)) * 1e4) / 1e4;
    }) as Box;
  const blocks = picture.map((block): Block => {
    const kind = KEPT_KINDS.includes(block.kind) ? block.kind : 'paragraph';
    return { ...withBoxes(block, onPage), kind, level: null, size: null, traits: [] };
  });
  return page.toSpliced(indexFor(page, place), 0, ...blocks);
}

/** After the nearest block above it in its column, or else before the first one below. */
function indexFor(page: Block[], [left, top, right, bottom]: Box): number {
  const body = page.flatMap(({ kind, box }, index) => (box && !RUNNING.includes(kind) ? [{ box, index }] : []));
  const column = body.filter(({ box }) => box[0] < right && box[2] > left);
  const above = column.filter(({ box }) => box[3] <= top + SLACK);
  const below = column.find(({ box }) => box[1] >= bottom - SLACK);
  const last = above.at(-1);
  // At the head of a second column, what is above it spans the page, and the whole first column comes between.
  const besideIt = ({ box, index }: (typeof body)[number]): boolean => index > last!.index && box[2] <= left;
  if (last && !(below && body.some((block) => block.index < below.index && besideIt(block)))) return last.index + 1;
  if (below) return below.index;
  const earlier = body.findLast(({ box }) => box[1] < bottom && box[0] < right);
  return earlier ? earlier.index + 1 : (body[0]?.index ?? page.length);
}
