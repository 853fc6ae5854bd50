import { linkTarget, type Block } from '@pagelake/document';
import { blockOf } from '../blocks.ts';
import { plain } from '../inline.ts';
import type { StructuredDocument } from '../model.ts';
import { graphicBlocks, wordsIn } from '../office/graphics.ts';
import type { Part } from '../office/package.ts';
import { child, descendants, elements, integer, type Element } from '../tree.ts';
import { cellReader, richText, type Value } from './cells.ts';
import { regionBlocks, type Placed } from './regions.ts';

/** A page for each sheet that is not hidden, under the sheet's name. */
export function readXlsx(workbook: Part, root: Element): StructuredDocument['pages'] {
  const valueOf = cellReader(workbook, root);
  const sheets = elements(child(root, 'sheets'));
  const visible = sheets.filter(({ attributes }) => (attributes.state ?? 'visible') === 'visible');
  const hidden = sheets.length - visible.length;
  const kind = hidden > 0 ? `sheet (the workbook also has ${hidden} hidden, not read)` : 'sheet';
  return visible.map(({ attributes: { name = '', 'r:id': id } }) => {
    const part = workbook.byId(id);
    if (!part) throw new Error('a sheet is missing');
    const blocks = [...cellBlocks(part, valueOf), ...drawingBlocks(part.byType('drawing')), ...noteBlocks(part)];
    return { kind, blocks: blocks.length > 0 ? [...blockOf('heading', plain(name), 1), ...blocks] : [] };
  });
}

function cellBlocks(part: Part, valueOf: (cell: Element) => Value): Block[] {
  const rows = new Map<number, Map<number, Placed>>();
  let row = 0;
  const take = (element: Element): void => {
    // A row or a cell without an address follows the one before it.
    row = integer(element.attributes.r) ?? row + 1;
    let column = 0;
    for (const cell of elements(element, 'c')) {
      column = placeOf(cell.attributes.r)?.column ?? column + 1;
      const value = cell.children.length > 0 ? valueOf(cell) : undefined;
      if (!value?.text) continue;
      if (!rows.has(row)) rows.set(row, new Map());
      rows.get(row)!.set(column, { ...value, row, column, lastRow: row, lastColumn: column });
    }
  };
  const sheet = part.requiredXml({ name: 'row', take });

  const rangesIn = (list: string): { cell: Placed; end: Place; attributes: Element['attributes'] }[] =>
    elements(child(sheet, list)).flatMap(({ attributes }) => {
      const [start, end = start] = (attributes.ref ?? '').split(':', 2).map(placeOf);
      const cell = start && rows.get(start.row)?.get(start.column);
      return cell && end ? [{ cell, end, attributes }] : [];
    });
  for (const { cell, end } of rangesIn('mergeCells')) {
    Object.assign(cell, { lastRow: Math.max(cell.row, end.row), lastColumn: Math.max(cell.column, end.column) });
  }
  for (const { cell, attributes } of rangesIn('hyperlinks')) {
    const address = part.url(attributes['r:id']);
    const url = address && linkTarget(attributes.location ? `${address}#${attributes.location}` : address);
    if (url) cell.links = [{ url, text: cell.text, start: 0 }];
  }
  const inOrder = <T>(map: Map<number, T>): T[] => [...map].sort(([a], [b]) => a - b).map(([, value]) => value);
  return regionBlocks(inOrder(rows).map(inOrder), part.options);
}

interface Place {
  row: number;
  column: number;
}

/** Of an address such as `B12`, counted from 1. */
function placeOf(address = ''): Place | undefined {
  const [, letters, digits] = /^\$?([A-Z]{1,3})\$?(\d{1,7})$/i.exec(address) ?? [];
  if (!letters) return undefined;
  const column = [...letters].reduce((sum, letter) => sum * 26 + Number.parseInt(letter, 36) - 9, 0);
  return { row: Number(digits), column };
}

/** Text boxes and diagrams. Charts are left out, as their values are in the cells. */
function drawingBlocks(part: Part | undefined): Block[] {
  if (!part) return [];
  return descendants(part.xml(), (element) => element.name === 'txBody' || !!child(element, 'relIds')).flatMap(
    (element) =>
      element.name === 'txBody' ? blockOf('paragraph', plain(wordsIn(element))) : graphicBlocks(element, part),
  );
}

function noteBlocks(sheet: Part): Block[] {
  return descendants(sheet.byType('comments')?.xml(), 'comment').flatMap((note) =>
    blockOf('footnote', plain(`${note.attributes.ref ?? ''}: ${richText(child(note, 'text')).text}`)),
  );
}
