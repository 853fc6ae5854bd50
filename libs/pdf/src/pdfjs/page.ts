import { createCanvas } from '@napi-rs/canvas';
import { linkTarget, type Box, type TextRun } from '@pagelake/document';
import { AnnotationMode, OPS, type PDFPageProxy } from 'pdfjs-dist/legacy/build/pdf.mjs';
import { areasOf } from '../content/annotated.ts';
import { TICKED } from '../content/fields.ts';
import { mapBox, type Matrix } from '../content/matrix.ts';
import { ContentCollector } from '../content/page-content.ts';
import { joinsParent } from '../content/tags.ts';
import type { PageContent, Raster } from '../engine.ts';
import type { ActualTexts } from './actual-text.ts';
import { feetOf } from './ink.ts';
import { hasProperties, readOperators, type MarkSources, type OperatorList } from './operators.ts';
import { fontOf, type Font, type FontData } from './text.ts';

/** What a page needs to know of its document. */
export interface Whole extends Pick<MarkSources, 'isVisible'> {
  tagged: boolean;
  /** Costly at the first call, which parses the file again. */
  actualTexts(): Promise<ActualTexts>;
}

async function readReplacements(
  page: PDFPageProxy,
  { fnArray, argsArray }: OperatorList,
  whole: Whole,
): Promise<MarkSources['replacements']> {
  const marks = (argsArray as unknown[][]).filter((values, at) => hasProperties(fnArray[at], values ?? []));
  // Producers put replacement texts in spans, and most of a tagged file's spans only carry a number.
  if (!marks.some(([name, id]) => name === 'Span' && typeof id !== 'number')) return [];
  const replacements = (await whole.actualTexts())(page.pageNumber);
  return replacements.length === marks.length ? replacements : [];
}

export async function readContent(page: PDFPageProxy, whole: Whole): Promise<PageContent> {
  const { width, height, transform } = page.getViewport({ scale: 1 });
  const view = transform as unknown as Matrix;
  const content = new ContentCollector(width, height);
  const operators = await page.getOperatorList({ annotationMode: AnnotationMode.DISABLE });

  const fonts = new Map<string, Font>();
  for (const [index, operator] of operators.fnArray.entries()) {
    for (const id of operator === OPS.dependency ? (operators.argsArray[index] as string[]) : []) {
      if (fonts.has(id) || !/_f[^_]*$/.test(id)) continue;
      const data = await new Promise<FontData>((resolve) => page.commonObjs.get(id, resolve));
      fonts.set(id, fontOf(data, feetOf(id, data, page.commonObjs)));
    }
  }
  const tags = whole.tagged ? await readTags(page) : new Map();
  const replacements = await readReplacements(page, operators, whole);
  readOperators(operators, view, fonts, { tags, replacements, isVisible: whole.isVisible }, content);
  for (const annotation of (await page.getAnnotations()) as Annotation[]) addAnnotation(annotation, view, content);
  return content.finish();
}

/** pdf.js draws each image on a canvas of its full size, at four bytes a pixel, and draws nothing past this. */
const CANVAS_PIXELS = 2 ** 28;

export async function renderPage(
  page: PDFPageProxy,
  content: PageContent,
  width: number,
  height: number,
): Promise<Raster> {
  if (content.pictures.some((picture) => picture.pixels > CANVAS_PIXELS)) throw new Error('an image is too large');
  const viewport = page.getViewport({ scale: 1 });
  const canvas = createCanvas(width, height);
  const transform = [width / viewport.width, 0, 0, height / viewport.height, 0, 0];
  await page.render({ canvas: canvas as never, viewport, transform }).promise;
  // pdf.js skips an image that it cannot decode, which would make a damaged scan pass for a blank one.
  if ([...page.objs].some(([, image]) => image === null)) throw new Error('an image cannot be decoded');
  const { data } = canvas.getContext('2d').getImageData(0, 0, width, height);
  return { pixels: new Uint8Array(data.buffer, data.byteOffset, data.length), width, height, channels: 4 };
}

interface TreeNode {
  role?: string;
  id?: string;
  children?: TreeNode[];
}

async function readTags(page: PDFPageProxy): Promise<Map<number, TextRun['tag']>> {
  const tags = new Map<number, TextRun['tag']>();
  let order = 0;
  const visit = ({ role, id, children = [] }: TreeNode, parent: TextRun['tag']): void => {
    const markedContent = id?.match(/_mc(\d+)$/)?.[1];
    if (markedContent) tags.set(Number(markedContent), parent);
    if (!role) return;
    const tag = joinsParent(role, parent?.role) ? parent : { role, order: order++ };
    for (const child of children) visit(child, tag);
  };
  const tree = (await page.getStructTree()) as TreeNode | null;
  for (const child of tree?.children ?? []) visit(child, undefined);
  return tags;
}

/** What pdf.js tells of an annotation. It has no types for these. */
interface Annotation {
  subtype: string;
  rect: [number, number, number, number];
  hidden?: boolean;
  url?: string;
  unsafeUrl?: string;
  quadPoints?: Float32Array | null;
  lineCoordinates?: Box;
  password?: boolean;
  fieldType?: string;
  fieldValue?: string | string[] | null;
  exportValue?: string;
  buttonValue?: string;
  options?: { exportValue: string; displayValue: string }[];
  contentsObj?: { str: string };
  defaultAppearanceData?: { fontSize: number };
}

function addAnnotation(annotation: Annotation, view: Matrix, content: ContentCollector): void {
  if (annotation.subtype === 'Stamp' || annotation.subtype === 'Ink') content.graphics.drawn = true;
  const { subtype, quadPoints, rect, lineCoordinates } = annotation;
  const link = subtype === 'Link' ? linkTarget(annotation.unsafeUrl ?? annotation.url ?? '') : null;
  if (link || subtype === 'StrikeOut') {
    const marks = link ? { link } : { struck: true };
    for (const area of areasOf(quadPoints ?? [], rect)) content.zones.push({ box: mapBox(view, ...area), marks });
  }
  if (lineCoordinates) content.drawnLines.push(mapBox(view, ...lineCoordinates));
  const text = annotation.hidden || annotation.password ? '' : textOf(annotation);
  const fontSize = annotation.defaultAppearanceData?.fontSize ?? 0;
  if (text) content.fields.push({ text, fontSize, box: mapBox(view, ...annotation.rect) });
}

function textOf({ subtype, fieldType, fieldValue, options, ...rest }: Annotation): string | undefined {
  if (subtype === 'FreeText') return rest.contentsObj?.str;
  if (!fieldValue || fieldType === 'Sig') return undefined;
  if (fieldType === 'Btn') return fieldValue === (rest.exportValue ?? rest.buttonValue) ? TICKED : undefined;
  const labelOf = (value: string): string =>
    options?.find((option) => option.exportValue === value)?.displayValue ?? value;
  return [fieldValue].flat().map(labelOf).join('\n');
}
