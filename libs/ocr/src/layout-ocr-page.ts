import type { Block, Box, PageGeometry } from '@pagelake/document';
import { layoutPage } from '@pagelake/layout';
import { withBoxes } from './boxes.ts';

/** How an engine turned the image before it read it. Sizes are in pixels. */
export interface Straightening {
  /** Degrees clockwise. */
  rotation: number;
  width: number;
  height: number;
  /** The size before it was turned. */
  given: { width: number; height: number };
}

/**
 * The one place where the words of a local OCR engine are laid out. Call it on what comes out of the page cache, so
 * that a change to layout needs no new OCR. The boxes are on the image as it was given, however it was turned.
 * Text layers take libs/pdf/src/layout-text-layer.ts.
 */
export function layoutOcrPage(geometry: PageGeometry, straightening: Straightening): Block[] {
  const blocks = layoutPage(geometry);
  if (straightening.rotation === 0) return blocks;
  return blocks.map((block) => withBoxes(block, (box) => turnBack(box, straightening)));
}

function turnBack([left, top, right, bottom]: Box, { width, height, rotation, given }: Straightening): Box {
  const [sin, cos] = [Math.sin((rotation * Math.PI) / 180), Math.cos((rotation * Math.PI) / 180)];
  const xs: number[] = [];
  const ys: number[] = [];
  for (const x of [(left - 0.5) * width, (right - 0.5) * width]) {
    for (const y of [(top - 0.5) * height, (bottom - 0.5) * height]) {
      xs.push(0.5 + (x * cos + y * sin) / given.width);
      ys.push(0.5 + (y * cos - x * sin) / given.height);
    }
  }
  const onPage = (value: number): number => Math.round(Math.min(1, Math.max(0, value)) * 1e4) / 1e4;
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)].map(onPage) as Box;
}
