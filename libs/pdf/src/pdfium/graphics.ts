import type { Box } from '@pagelake/document';
import type { GraphicsCollector, PathPoint } from '../content/graphics.ts';
import { clipWith, concat, mapBox, union, type Matrix } from '../content/matrix.ts';
import type { Drawing } from '../content/unseen.ts';
import type { Pdfium } from './library.ts';

// FPDF_PAGEOBJ_*
const TEXT = 1;
const PATH = 2;
const IMAGE = 3;
const FORM = 5;
/** By FPDF_SEGMENT_*. */
const SEGMENT_KINDS = ['line', 'curve', 'move'] as const;

/** How many objects back PDFium looks for a twin, and how far apart in all their edges may lie. */
const TWIN_REACH = 5;
const TWIN_SHIFT = 1;

export interface PageObjects {
  images: number[];
  texts: Map<number, Drawing>;
}

/** Feeds a page's paths and images to `graphics`, and returns its image and text objects. */
export function readGraphics(pdfium: Pdfium, page: number, view: Matrix, graphics: GraphicsCollector): PageObjects {
  const { api, out } = pdfium;
  const images: number[] = [];
  const texts = new Map<number, Drawing>();
  const clipOf = clipReader(pdfium);

  const placed = (object: number, outer: Matrix): Matrix => {
    api.FPDFPageObj_GetMatrix(object, out);
    return concat(pdfium.matrix(), outer);
  };

  // PDFium reads only the first of two like objects in one place, so that one must stand for both.
  const recent: { left: number; top: number; right: number; drawing: Drawing }[] = [];
  const addText = (object: number, drawing: Drawing): void => {
    texts.set(object, drawing);
    api.FPDFPageObj_GetBounds(object, out, out + 4, out + 8, out + 12);
    const left = pdfium.float(0);
    const top = pdfium.float(3);
    const right = pdfium.float(2);
    for (const other of recent) {
      if (Math.abs(other.left - left) + Math.abs(other.top - top) + Math.abs(other.right - right) > TWIN_SHIFT)
        continue;
      other.drawing.operator = drawing.operator;
      other.drawing.clip &&= drawing.clip && union(other.drawing.clip, drawing.clip);
    }
    recent[drawing.operator % TWIN_REACH] = { left, top, right, drawing };
  };

  const visit = (object: number, outer: Matrix, clip: Box | null): void => {
    const type = api.FPDFPageObj_GetType(object);
    if (type === TEXT) addText(object, { operator: graphics.textOperators++, clip: clipOf(object, outer, clip) });
    else if (type === PATH) {
      api.FPDFPath_GetDrawMode(object, out, out + 4);
      const stroked = pdfium.int(1) !== 0;
      const white = !stroked && isWhite(pdfium, object);
      api.FPDFPageObj_GetBounds(object, out, out + 4, out + 8, out + 12);
      const box = mapBox(outer, pdfium.float(0), pdfium.float(1), pdfium.float(2), pdfium.float(3));
      const segments = api.FPDFPath_CountSegments(object);
      const points = (): PathPoint[] =>
        Array.from({ length: segments }, (_, index) => api.FPDFPath_GetPathSegment(object, index)).map(
          pointReader(pdfium, placed(object, outer)),
        );
      graphics.addPath({ box, segments, stroked, white, points, clip: () => clipOf(object, outer, clip) });
    } else if (type === IMAGE) {
      images.push(object);
      api.FPDFImageObj_GetImagePixelSize(object, out, out + 4);
      const pixels = pdfium.int(0) * pdfium.int(1);
      graphics.addPicture(placed(object, outer), pixels, clipOf(object, outer, clip));
    } else if (type === FORM) {
      const inner = placed(object, outer);
      const innerClip = clipOf(object, outer, clip);
      for (let index = 0, count = api.FPDFFormObj_CountObjects(object); index < count; index++) {
        visit(api.FPDFFormObj_GetObject(object, index), inner, innerClip);
      }
    } else graphics.drawn = true;
  };

  for (let index = 0, count = api.FPDFPage_CountObjects(page); index < count; index++) {
    visit(api.FPDFPage_GetObject(page, index), view, null);
  }
  return { images, texts };
}

function isWhite(pdfium: Pdfium, object: number): boolean {
  const { api, out } = pdfium;
  if (!api.FPDFPageObj_GetFillColor(object, out, out + 4, out + 8, out + 12)) return false;
  return pdfium.int(3) === 0 || (pdfium.int(0) & pdfium.int(1) & pdfium.int(2)) === 255;
}

function pointReader(pdfium: Pdfium, m: Matrix): (segment: number) => PathPoint {
  const { api, out } = pdfium;
  return (segment) => {
    api.FPDFPathSegment_GetPoint(segment, out, out + 4);
    const x = pdfium.float(0);
    const y = pdfium.float(1);
    const by = SEGMENT_KINDS[api.FPDFPathSegment_GetType(segment)] ?? 'move';
    return { x: m[0] * x + m[2] * y + m[4], y: m[1] * x + m[3] * y + m[5], by };
  };
}

/** Gives the bounds of what an object's clipping paths let through, within those of the form that holds it. */
function clipReader(pdfium: Pdfium): (object: number, outer: Matrix, within: Box | null) => Box | null {
  const { api } = pdfium;
  // Objects under one path share its segments.
  const known = new Map<number, Box | null>();
  const boundsOf = (clip: number, path: number, outer: Matrix): Box | null => {
    const read = pointReader(pdfium, outer);
    let box: Box | null = null;
    for (let index = 0, count = api.FPDFClipPath_CountPathSegments(clip, path); index < count; index++) {
      const { x, y } = read(api.FPDFClipPath_GetPathSegment(clip, path, index));
      box = union(box ?? [x, y, x, y], [x, y, x, y]);
    }
    return box;
  };
  return (object, outer, within) => {
    const clip = api.FPDFPageObj_GetClipPath(object);
    let result = within;
    for (let path = api.FPDFClipPath_CountPaths(clip) - 1; path >= 0; path--) {
      const first = api.FPDFClipPath_GetPathSegment(clip, path, 0);
      if (!known.has(first)) known.set(first, boundsOf(clip, path, outer));
      const box = known.get(first);
      if (box) result = clipWith(result, box);
    }
    return result;
  };
}
