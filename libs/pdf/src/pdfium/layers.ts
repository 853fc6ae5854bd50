import type { Pdfium } from './library.ts';

/** A text object, and the layers that may hide it: its optional content groups, and the forms around it. */
export interface LayeredText {
  object: number;
  layers: readonly string[];
  /** The form objects around it, outermost first. */
  forms: readonly number[];
}

/** Pixels along the side of the bitmap in which ink is looked for. The smallest type still leaves a trace. */
const SIDE = 160;
/** Bounds the work on drawings made of thousands of forms. Later layers count as shown. */
const MOST_LAYERS = 100;
/** So many of a layer's objects are tried for ink of their own, before it counts as having none. */
const MOST_SAMPLES = 5;
const INVISIBLE = 3;

/**
 * The layers of a page whose text is switched off. PDFium does not tell a layer's state, nor which forms are in one,
 * but it obeys both when it draws. So each layer's text is drawn alone: if that leaves no ink, the layer is off.
 */
export function layersOff(
  pdfium: Pdfium,
  document: number,
  page: number,
  objects: readonly number[],
  texts: readonly LayeredText[],
): Set<string> {
  const { api } = pdfium;
  const off = new Set<string>();
  const byLayer = new Map<string, LayeredText[]>();
  for (const text of texts) {
    if (api.FPDFTextObj_GetTextRenderMode(text.object) === INVISIBLE) continue;
    for (const layer of text.layers) if (!byLayer.get(layer)?.push(text)) byLayer.set(layer, [text]);
  }
  if (byLayer.size === 0) return off;

  const setActive = (all: Iterable<number>, active: number): void => {
    for (const object of all) api.FPDFPageObj_SetIsActive(object, active);
  };
  const leavesInk = (some: readonly LayeredText[]): boolean => {
    const drawn = new Set(some.flatMap(({ object, forms }) => [object, ...forms]));
    const bitmap = api.FPDFBitmap_Create(SIDE, SIDE, 1);
    api.FPDFBitmap_FillRect(bitmap, 0, 0, SIDE, SIDE, 0);
    setActive(drawn, 1);
    api.FPDF_RenderPageBitmap(bitmap, page, 0, 0, SIDE, SIDE, 0, 0);
    setActive(drawn, 0);
    return takeInk(pdfium, bitmap);
  };
  // A font that is missing, or has empty glyphs, leaves no ink in any layer.
  const hasInk = ({ object }: LayeredText): boolean => {
    const [width, height] = [api.FPDF_GetPageWidthF(page), api.FPDF_GetPageHeightF(page)];
    return takeInk(
      pdfium,
      api.FPDFTextObj_GetRenderedBitmap(document, page, object, Math.min(1, (4 * SIDE) / Math.max(width, height))),
    );
  };

  setActive(objects, 0);
  for (const [layer, own] of byLayer.entries().take(MOST_LAYERS)) {
    if (leavesInk(own.slice(0, 1)) || leavesInk(own)) continue;
    const samples = own.slice(0, MOST_SAMPLES).map(({ object }) => object);
    setActive(samples, 1);
    if (own.slice(0, MOST_SAMPLES).some(hasInk)) off.add(layer);
    setActive(samples, 0);
  }
  setActive(objects, 1);
  return off;
}

/** Whether a transparent bitmap has been drawn on. It is freed. */
function takeInk(pdfium: Pdfium, bitmap: number): boolean {
  if (!bitmap) return false;
  const { api } = pdfium;
  const size = api.FPDFBitmap_GetStride(bitmap) * api.FPDFBitmap_GetHeight(bitmap);
  const inked = !pdfium.bytes(api.FPDFBitmap_GetBuffer(bitmap), size).equals(Buffer.alloc(size));
  api.FPDFBitmap_Destroy(bitmap);
  return inked;
}
