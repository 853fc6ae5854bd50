import type { TableCell } from '@pagelake/document';
import { PDF_TABLE_CELLS } from '@pagelake/lake';
import type { Grid } from '../content-api.ts';
import { marksFor, type Tables } from './tables.ts';

/** What a table's Markdown cannot say of a cell. */
export type CellShape = Pick<TableCell, 'row_number' | 'column_number' | 'row_span' | 'column_span' | 'is_header'>;

export interface TablePlace {
  file_id: string;
  paragraph_number: number;
}

/** Markdown input keeps its emphasis in a table's cells. */
export const hasEmphasis = (fileName: string): boolean => /\.md$/i.test(fileName);

/** Reads the tables' headers and spans, and each first cell, which shows that the lake has the table's cells. */
export async function cellShapes(tables: Tables, places: TablePlace[]): Promise<(place: TablePlace) => CellShape[]> {
  if (places.length === 0 || !(await tables.has(PDF_TABLE_CELLS))) return () => [];
  const ids = [...new Set(places.map(({ file_id }) => file_id))];
  const cells = await tables.rows<CellShape & TablePlace>(
    `SELECT file_id, paragraph_number, row_number, column_number, row_span, column_span, is_header
     FROM pdf_table_cells
     WHERE file_id IN (${marksFor(ids)}) AND paragraph_number IN (${places.map((place) => place.paragraph_number).join()})
       AND (is_header OR row_span > 1 OR column_span > 1 OR (row_number = 1 AND column_number = 1))`,
    ids,
  );
  const keyOf = ({ file_id, paragraph_number }: TablePlace): string => `${file_id} ${paragraph_number}`;
  const byTable = Map.groupBy(cells, keyOf);
  return (place) => byTable.get(keyOf(place)) ?? [];
}

/** The rows `shown` of a table, counted from 0. Without shapes, as in a lake of release 0.1.0, the first row is the header. */
export function gridOf(texts: string[][], shapes: CellShape[], shown: number[] = [...texts.keys()]): Grid {
  const width = texts[0]?.length ?? 0;
  const owners = new Map<number, CellShape>();
  for (const shape of shapes) {
    const corner = (shape.row_number - 1) * width + shape.column_number - 1;
    for (let at = 0; at < shape.row_span * shape.column_span; at++) {
      owners.set(corner + Math.floor(at / shape.column_span) * width + (at % shape.column_span), shape);
    }
  }
  const drawn = new Set<CellShape>();
  return shown.map((row, position) =>
    (texts[row] ?? []).flatMap((text, column) => {
      const shape = owners.get(row * width + column);
      if (!shape) return { text, row_span: 1, column_span: 1, is_header: row === 0 && shapes.length === 0 };
      if (drawn.has(shape)) return [];
      drawn.add(shape);
      const end = shape.row_number - 1 + shape.row_span;
      const row_span = shown.slice(position, position + shape.row_span).filter((other) => other < end).length;
      return { text, row_span, column_span: shape.column_span, is_header: shape.is_header };
    }),
  );
}
