import type { Box, PageGeometry, TextRun } from '@pagelake/document';
import { isRightToLeft } from '../page/bidi.ts';
import type { Frame } from '../page/frame.ts';
import { DESCENT, type Word } from '../page/line.ts';
import type { Rect } from '../geometry/rect.ts';

type Angle = TextRun['angle'];

function turned([left, top, right, bottom]: Box, angle: Angle, width: number, height: number): Box {
  if (angle === 90) return [top, width - right, bottom, width - left];
  if (angle === 180) return [width - right, height - bottom, width - left, height - top];
  return angle === 270 ? [height - bottom, left, height - top, right] : [left, top, right, bottom];
}

function frameOf(page: PageGeometry, runs: readonly TextRun[], angle: Angle): Frame {
  const [width, height] = angle % 180 === 0 ? [page.width, page.height] : [page.height, page.width];
  const mirrored = isRightToLeft(runs);
  const fromPage = (box: Box): Rect => {
    const upright = angle === 0 ? box : turned(box, angle, page.width, page.height);
    const rect = { left: upright[0], top: upright[1], right: upright[2], bottom: upright[3] };
    return mirrored ? { ...rect, left: width - rect.right, right: width - rect.left } : rect;
  };
  const toPage = ({ left, top, right, bottom }: Rect): Box => {
    const box: Box = mirrored ? [width - right, top, width - left, bottom] : [left, top, right, bottom];
    return turned(box, ((360 - angle) % 360) as Angle, width, height);
  };
  const words = runs.map((run, order): Word => {
    const { box } = run;
    const rect = angle === 0 && !mirrored ? null : fromPage(box);
    const left = rect ? rect.left : box[0];
    const top = rect ? rect.top : box[1];
    const right = rect ? rect.right : box[2];
    const bottom = rect ? rect.bottom : box[3];
    const size = run.size > 0 ? run.size : Math.max(bottom - top, 1) || 1;
    return { left, top, right, bottom, text: run.text, size, base: bottom - DESCENT * (bottom - top), order, run };
  });
  const [rules, figures] = [page.rules.map(fromPage), page.figures.map(fromPage)];
  const marks = page.marks?.map(fromPage) ?? [];
  return { width, height, mirrored, scanned: page.source === 'ocr', words, rules, figures, marks, fromPage, toPage };
}

/** A frame for each direction of text on the page, the one with most text first. */
export function framesOf(page: PageGeometry): Frame[] {
  const runs = page.runs.filter((run) => run.text.trim() !== '');
  const upright = runs.length > 0 && runs.every((run) => run.angle === 0);
  if (upright) return [frameOf(page, runs, 0)];
  const length = (group: TextRun[]): number => group.reduce((sum, run) => sum + run.text.length, 0);
  return [...Map.groupBy(runs, (run) => run.angle)]
    .sort(([, a], [, b]) => length(b) - length(a))
    .map(([angle, group]) => frameOf(page, group, angle));
}
