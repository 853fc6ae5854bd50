import type { Box } from '@pagelake/document';
import type { GraphicsCollector, PathPoint } from '../content/graphics.ts';
import { clipWith, concat, mapBox, union, type Matrix } from '../content/matrix.ts';
import type { Replacement } from '../content/replacements.ts';
import type { Drawing } from '../content/unseen.ts';
import type { LayeredText } from './layers.ts';
import type { Pdfium } from './library.ts';
import type { MarkReader } from './marks.ts';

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
  /** Every object, those in forms too. */
  all: number[];
  layered: LayeredText[];
  /** Whether some text runs out of the side of its clip. */
  overflows: boolean;
}

/** Where an object stands among a page's forms. */
interface Nesting extends Omit<LayeredText, 'object'> {
  outer: Matrix;
  clip: Box | null;
  replacement?: Replacement;
}

/** Feeds a page's paths and images to `graphics`, but for those in layers that are `off`, and returns its objects. */
export function readGraphics(
  pdfium: Pdfium,
  page: number,
  view: Matrix,
  graphics: GraphicsCollector,
  marks: MarkReader,
  off?: ReadonlySet<string>,
): PageObjects {
  const { api, out } = pdfium;
  const images: number[] = [];
  const texts = new Map<number, Drawing>();
  const all: number[] = [];
  const layered: LayeredText[] = [];
  let overflows = false;
  const clipOf = clipReader(pdfium);

  const placed = (object: number, outer: Matrix): Matrix => {
    api.FPDFPageObj_GetMatrix(object, out);
    return concat(pdfium.matrix(), outer);
  };

  // PDFium reads only the first of two like objects in one place, so that one must stand for both.
  const recent: { left: number; top: number; right: number; drawing: Drawing }[] = [];
  const addText = (object: number, drawing: Drawing, outer: Matrix): void => {
    texts.set(object, drawing);
    api.FPDFPageObj_GetBounds(object, out, out + 4, out + 8, out + 12);
    const left = pdfium.float(0);
    const top = pdfium.float(3);
    const right = pdfium.float(2);
    if (drawing.clip && !overflows) {
      const box = mapBox(outer, left, pdfium.float(1), right, top);
      const { clip } = drawing;
      overflows = box[1] < clip[3] && box[3] > clip[1] && (box[0] > clip[2] || box[2] < clip[0]);
    }
    for (const other of recent) {
      if (Math.abs(other.left - left) + Math.abs(other.top - top) + Math.abs(other.right - right) > TWIN_SHIFT)
        continue;
      other.drawing.operator = drawing.operator;
      other.drawing.clip &&= drawing.clip && union(other.drawing.clip, drawing.clip);
    }
    recent[drawing.operator % TWIN_REACH] = { left, top, right, drawing };
  };

  const visit = (object: number, nesting: Nesting): void => {
    const { outer, clip, forms } = nesting;
    const type = api.FPDFPageObj_GetType(object);
    const own = type === TEXT || type === FORM || off ? marks.of(object) : undefined;
    const layers = own?.layers ? [...nesting.layers, ...own.layers] : nesting.layers;
    const replacement = nesting.replacement ?? own?.replacement;
    const switchedOff = !!off && layers.some((layer) => off.has(layer));
    all.push(object);
    if (switchedOff && type !== TEXT && type !== FORM) return;
    if (type === TEXT) {
      if (layers.length > 0) layered.push({ object, layers, forms });
      const operator = graphics.textOperators++;
      addText(object, { operator, clip: clipOf(object, outer, clip), switchedOff, replacement }, outer);
    } else if (type === PATH) {
      api.FPDFPath_GetDrawMode(object, out, out + 4);
      const stroked = pdfium.int(1) !== 0;
      const { white, colour } = stroked ? NO_FILL : fillOf(pdfium, object);
      api.FPDFPageObj_GetBounds(object, out, out + 4, out + 8, out + 12);
      const box = mapBox(outer, pdfium.float(0), pdfium.float(1), pdfium.float(2), pdfium.float(3));
      const segments = api.FPDFPath_CountSegments(object);
      const points = (): PathPoint[] =>
        Array.from({ length: segments }, (_, index) => api.FPDFPath_GetPathSegment(object, index)).map(
          pointReader(pdfium, placed(object, outer)),
        );
      graphics.addPath({ box, segments, stroked, white, colour, points, clip: () => clipOf(object, outer, clip) });
    } else if (type === IMAGE) {
      images.push(object);
      api.FPDFImageObj_GetImagePixelSize(object, out, out + 4);
      const pixels = pdfium.int(0) * pdfium.int(1);
      graphics.addPicture(placed(object, outer), pixels, clipOf(object, outer, clip));
    } else if (type === FORM) {
      const inner: Nesting = {
        outer: placed(object, outer),
        clip: clipOf(object, outer, clip),
        layers: [...layers, `form ${object}`],
        forms: [...forms, object],
        replacement,
      };
      for (let index = 0, count = api.FPDFFormObj_CountObjects(object); index < count; index++) {
        visit(api.FPDFFormObj_GetObject(object, index), inner);
      }
    } else graphics.drawn = true;
  };

  const top: Nesting = { outer: view, clip: null, layers: [], forms: [] };
  for (let index = 0, count = api.FPDFPage_CountObjects(page); index < count; index++) {
    visit(api.FPDFPage_GetObject(page, index), top);
  }
  return { images, texts, all, layered, overflows };
}

const NO_FILL = { white: false, colour: undefined };

function fillOf(pdfium: Pdfium, object: number): { white: boolean; colour: number | undefined } {
  const { api, out } = pdfium;
  if (!api.FPDFPageObj_GetFillColor(object, out, out + 4, out + 8, out + 12)) return NO_FILL;
  const colour = (pdfium.int(0) << 16) | (pdfium.int(1) << 8) | pdfium.int(2);
  const alpha = pdfium.int(3);
  return { white: alpha === 0 || colour === 0xffffff, colour: alpha === 255 ? colour : undefined };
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
