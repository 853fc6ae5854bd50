import type { Block, Box } from '@pagelake/document';
import { blockOf, flattened, recast, tableOf } from '../blocks.ts';
import type { StructuredDocument } from '../model.ts';
import { graphicBlocks } from '../office/graphics.ts';
import type { Part } from '../office/package.ts';
import { isTrue } from '../office/xml.ts';
import { child, elements, integer, type Element } from '../tree.ts';
import { inReadingOrder } from './order.ts';
import { textBlocks } from './text.ts';

const FOOTERS = new Set(['ftr', 'dt', 'hdr', 'sldNum']);

/** A page for each slide: its title, its other shapes in reading order, and the speaker's notes as footnotes. */
export function readPptx(presentation: Part, root: Element): StructuredDocument['pages'] {
  return elements(child(root, 'sldIdLst')).map(({ attributes }, at) => {
    const part = presentation.byId(attributes['r:id']);
    if (!part) throw new Error(`slide ${at + 1} is missing`);
    const slide = part.requiredXml();
    const isHidden = slide.attributes.show !== undefined && !isTrue(slide.attributes.show);
    return { kind: isHidden ? 'hidden slide' : 'slide', blocks: [...slideBlocks(slide, part), ...notesOf(part)] };
  });
}

const shapesOf = (root: Element | undefined): Element[] => elements(child(root, 'cSld', 'spTree'));

/** What is not drawn of a shape stands in its first element, whose name differs by the kind of shape. */
const placeholderOf = (shape: Element): Element['attributes'] | undefined =>
  child(elements(shape)[0], 'nvPr', 'ph')?.attributes;

function roleOf(shape: Element): 'title' | 'footer' | 'body' | undefined {
  const placeholder = placeholderOf(shape);
  if (!placeholder) return undefined;
  const { type = '' } = placeholder;
  return type === 'title' || type === 'ctrTitle' ? 'title' : FOOTERS.has(type) ? 'footer' : 'body';
}

function slideBlocks(slide: Element, part: Part): Block[] {
  const layout = part.byType('slideLayout');
  const master = layout?.byType('slideMaster')?.sharedXml();
  const byIndex = Map.groupBy(shapesOf(layout?.sharedXml()), (shape) => placeholderOf(shape)?.idx);
  const masterBody = shapesOf(master).find((shape) => roleOf(shape) === 'body');

  /** A placeholder takes its place and its bullets from the layout, and that from the master. */
  function ancestorsOf(shape: Element): (Element | undefined)[] {
    if (roleOf(shape) !== 'body') return [];
    return [byIndex.get(placeholderOf(shape)?.idx)?.find((other) => roleOf(other) === 'body'), masterBody];
  }

  function blocksOf(shape: Element): Block[] {
    if (isTrue(child(elements(shape)[0], 'cNvPr')?.attributes.hidden)) return [];
    if (shape.name === 'grpSp') return inOrder(elements(shape));
    const data = child(shape, 'graphic', 'graphicData');
    const table = child(data, 'tbl');
    if (data) return table ? tableBlocks(table, part) : graphicBlocks(data, part);
    const styles = ancestorsOf(shape).map((ancestor) => child(ancestor, 'txBody', 'lstStyle'));
    const isBulleted = roleOf(shape) === 'body' && placeholderOf(shape)?.type !== 'subTitle';
    return textBlocks(
      child(shape, 'txBody'),
      part,
      isBulleted ? [...styles, child(master, 'txStyles', 'bodyStyle')] : [],
    );
  }

  function inOrder(shapes: Element[]): Block[] {
    const read = shapes.map((shape) => ({
      blocks: blocksOf(shape),
      box: [shape, ...ancestorsOf(shape)].map(boxOf).find(Boolean),
    }));
    return inReadingOrder(read.filter(({ blocks }) => blocks.length > 0)).flatMap(({ blocks }) => blocks);
  }

  const { title = [], footer = [], body = [] } = Object.groupBy(shapesOf(slide), (shape) => roleOf(shape) ?? 'body');
  return [
    ...title.flatMap((shape) => blockOf('heading', flattened(blocksOf(shape)), 1)),
    ...inOrder(body),
    ...recast('footer', footer.flatMap(blocksOf)),
  ];
}

function boxOf(shape: Element | undefined): Box | undefined {
  const frame = child(shape, 'spPr', 'xfrm') ?? child(shape, 'grpSpPr', 'xfrm') ?? child(shape, 'xfrm');
  if (!frame) return undefined;
  const { x, y, cx, cy } = { ...child(frame, 'off')?.attributes, ...child(frame, 'ext')?.attributes };
  const [left = 0, top = 0, width = 0, height = 0] = [x, y, cx, cy].map(integer);
  return [left, top, left + width, top + height];
}

function tableBlocks(table: Element, part: Part): Block[] {
  const rows = elements(table, 'tr').map((row) =>
    elements(row, 'tc')
      .filter(({ attributes }) => !isTrue(attributes.hMerge) && !isTrue(attributes.vMerge))
      .map((cell) => ({
        ...flattened(textBlocks(child(cell, 'txBody'), part)),
        columnSpan: integer(cell.attributes.gridSpan),
        rowSpan: integer(cell.attributes.rowSpan),
      })),
  );
  return tableOf(rows, part.options);
}

function notesOf(slide: Part): Block[] {
  const part = slide.byType('notesSlide');
  if (!part) return [];
  const shapes = shapesOf(part.xml()).filter((shape) => roleOf(shape) !== 'footer');
  return recast(
    'footnote',
    shapes.flatMap((shape) => textBlocks(child(shape, 'txBody'), part)),
  );
}
