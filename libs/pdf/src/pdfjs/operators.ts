import type { Box, TextRun } from '@pagelake/document';
import { OPS, type PDFPageProxy } from 'pdfjs-dist/legacy/build/pdf.mjs';
import { clipWith, concat, IDENTITY, mapBox, type Matrix } from '../content/matrix.ts';
import type { ContentCollector } from '../content/page-content.ts';
import type { Replacement } from '../content/replacements.ts';
import { ARTIFACT } from '../content/tags.ts';
import { pointsOf } from './paths.ts';
import { fontOf, showText, type Font, type Glyph, type TextState } from './text.ts';

export type OperatorList = Awaited<ReturnType<PDFPageProxy['getOperatorList']>>;

interface State extends TextState {
  toView: Matrix;
  clip: Box | null;
}

/** What a page's marked content refers to. */
export interface MarkSources {
  tags: Map<number, TextRun['tag']>;
  /** One for each operator that passes `hasProperties`. */
  replacements: (Replacement | undefined)[];
  isVisible(optionalContent: unknown): boolean;
}

interface Mark {
  tag: TextRun['tag'];
  switchedOff: boolean;
  replacement: Replacement | undefined;
}

const UNMARKED: Mark = { tag: undefined, switchedOff: false, replacement: undefined };

export function hasProperties(operator: number | undefined, [name]: unknown[]): boolean {
  return operator === OPS.beginMarkedContentProps && name !== 'OC';
}

interface Bitmap {
  width: number;
  height: number;
}

const WHITE = 0xffffff;
const FILLS = new Set<number>([OPS.fill, OPS.eoFill]);

/** Plays a page's operators into `content`. Unlike getTextContent, this gives the place of every glyph. */
export function readOperators(
  { fnArray, argsArray }: OperatorList,
  view: Matrix,
  fonts: Map<string, Font>,
  { tags, replacements, isVisible }: MarkSources,
  { words, graphics }: ContentCollector,
): void {
  const spacing = { charSpacing: 0, wordSpacing: 0, horizontalScale: 1, leading: 0, rise: 0 };
  let state: State = { toView: view, clip: null, colour: 0, font: fontOf({}), fontSize: 0, mode: 0, ...spacing };
  const saved: State[] = [];
  const marks: Mark[] = [];
  const marked = (): Mark => marks.at(-1) ?? UNMARKED;
  const unused = replacements.values();
  let line = IDENTITY;
  let pen = IDENTITY;
  let clipping = false;

  const save = (): unknown => saved.push({ ...state });
  const restore = (): unknown => (state = saved.pop() ?? state);
  const transform = (...matrix: Matrix): unknown => (state.toView = concat(matrix, state.toView));
  const moveText = (x: number, y: number): unknown => (pen = line = concat([1, 0, 0, 1, x, y], line));
  const setFont = (id: string, fontSize: number): unknown =>
    Object.assign(state, { font: fonts.get(id) ?? state.font, fontSize });
  const picture = (pixels: number, matrix = IDENTITY): void => {
    if (!marked().switchedOff) graphics.addPicture(concat(matrix, state.toView), pixels, state.clip);
  };
  const bitmap = ({ width, height }: Bitmap): void => picture(width * height);
  const mark = (name: string | { name: string }, id?: number, replacement?: Replacement): unknown => {
    const outer = marked();
    const isArtifact = (typeof name === 'string' ? name : name.name) === 'Artifact';
    const tag = tags.get(id ?? -1) ?? (isArtifact ? ARTIFACT : outer.tag);
    return marks.push({ ...outer, tag, replacement: outer.replacement ?? replacement });
  };
  const markWithProperties = (name: string, properties: unknown): unknown =>
    name === 'OC'
      ? marks.push({ ...marked(), switchedOff: marked().switchedOff || !isVisible(properties) })
      : mark(name, properties as number | undefined, unused.next().value);

  const path = (
    paint: number,
    [data]: [Float32Array | null],
    bounds: [number, number, number, number] | null,
  ): void => {
    if (!data || !bounds) return;
    const { toView } = state;
    const box = mapBox(toView, ...bounds);
    if (clipping) state.clip = clipWith(state.clip, box);
    clipping = false;
    if (paint === OPS.endPath || marked().switchedOff) return;
    const points = pointsOf(data, toView);
    graphics.addPath({
      box,
      segments: points.length,
      stroked: !FILLS.has(paint),
      white: state.colour === WHITE,
      colour: state.colour,
      points: () => points,
      clip: () => state.clip,
    });
  };

  const handlers: Record<number, (...values: never[]) => unknown> = {
    [OPS.save]: save,
    [OPS.restore]: restore,
    [OPS.transform]: transform,
    [OPS.paintFormXObjectBegin]: (matrix: Matrix | null, bounds: Box | null) => {
      save();
      if (matrix) transform(...matrix);
      if (bounds) state.clip = clipWith(state.clip, mapBox(state.toView, ...bounds));
    },
    [OPS.paintFormXObjectEnd]: restore,
    [OPS.clip]: () => (clipping = true),
    [OPS.eoClip]: () => (clipping = true),
    [OPS.constructPath]: path,
    [OPS.setFillRGBColor]: (colour: string) => (state.colour = Number.parseInt(colour.slice(1), 16)),
    [OPS.setFillColorN]: () => (state.colour = undefined),
    [OPS.shadingFill]: () => (graphics.drawn = true),
    [OPS.paintImageXObject]: (_id: string, width: number, height: number) => picture(width * height),
    [OPS.paintImageMaskXObject]: bitmap,
    [OPS.paintInlineImageXObject]: bitmap,
    [OPS.paintSolidColorImageMask]: () => picture(1),
    [OPS.beginMarkedContent]: mark,
    [OPS.beginMarkedContentProps]: markWithProperties,
    [OPS.endMarkedContent]: () => marks.pop(),
    [OPS.beginText]: () => (pen = line = IDENTITY),
    [OPS.setFont]: setFont,
    [OPS.setGState]: (entries: [string, [string, number]][]) =>
      entries.forEach(([key, value]) => key === 'Font' && setFont(...value)),
    [OPS.setCharSpacing]: (value: number) => (state.charSpacing = value),
    [OPS.setWordSpacing]: (value: number) => (state.wordSpacing = value),
    [OPS.setHScale]: (percent: number) => (state.horizontalScale = percent / 100),
    [OPS.setLeading]: (value: number) => (state.leading = value),
    [OPS.setTextRise]: (value: number) => (state.rise = value),
    [OPS.setTextRenderingMode]: (value: number) => (state.mode = value),
    [OPS.setTextMatrix]: (matrix: Matrix) => (pen = line = matrix),
    [OPS.moveText]: moveText,
    [OPS.setLeadingMoveText]: (x: number, y: number) => moveText(x, -(state.leading = -y)),
    [OPS.nextLine]: () => moveText(0, -state.leading),
    [OPS.showText]: (items: (Glyph | number)[]) => {
      const { tag, switchedOff, replacement } = marked();
      const drawing = { operator: graphics.textOperators++, clip: state.clip, switchedOff, replacement };
      if (state.fontSize) pen = concat(showText(items, state, concat(pen, state.toView), tag, drawing, words), pen);
    },
  };
  fnArray.forEach((operator, index) => handlers[operator]?.(...((argsArray[index] ?? []) as never[])));
}
