import type { Column, ColumnType } from '@pagelake/lake/lake';
import { refusal, shapeOf, type Shape, type ValueSchema } from './schema.ts';

/** A column that the model fills. */
export interface Field {
  name: string;
  description?: string;
  value: ValueSchema;
  isList: boolean;
}

export interface FieldTable {
  name: string;
  description?: string;
  fields: Field[];
}

export interface Options {
  table: string;
  instructions?: string;
  part_characters: number;
  keep_unverified: boolean;
}

/** What one `extract.FieldExtractor` asks for, and where it goes. It is plain data, so that it can leave a thread. */
export interface Plan extends Omit<Options, 'table'> {
  /** It has a row for each document. */
  main: FieldTable;
  /** One for each array of objects. `key` names it in a reply. */
  items: (FieldTable & { key: string })[];
}

export const ITEM_NUMBER = 'item_number';
const FILLED_BY_THE_SINK = ['file_id', 'ingestion_timestamp', 'updated_at'];

/** Throws an error that gives the place in the schema and the reason. */
export function planOf(schema: unknown, { table, ...options }: Options): Plan {
  const root = shapeOf(schema);
  if (root.kind !== 'object')
    throw refusal([], 'it must be an object with "properties". Put an array into one of them.');
  const main: FieldTable = { name: table, description: root.description, fields: [] };
  const items: Plan['items'] = [];

  /** `from` is where the table's own names begin in the path. */
  function add(shape: Shape, path: string[], from: number, into: FieldTable, above?: string): void {
    const inner = shape.kind === 'list' ? shape.item : shape;
    const description =
      [...new Set([above, shape.description, inner.description])].filter(Boolean).join(': ') || undefined;
    if (shape.kind === 'object') {
      const shared = path.length > from ? description : undefined;
      for (const [name, one] of shape.properties) add(one, [...path, name], from, into, shared);
      return;
    }
    const name = path.slice(from).join('_').normalize('NFD').replace(/\p{M}/gu, '').replace(/\W+/g, '_');
    if (!/^[a-z]/i.test(name)) throw refusal(path, "a column's name must start with a letter from a to z.");
    const own = into.fields.map((field) => field.name);
    const taken = [...FILLED_BY_THE_SINK, ...own, ...(into === main ? items.map(({ key }) => key) : [ITEM_NUMBER])];
    if (taken.some((other) => other.toLowerCase() === name.toLowerCase())) {
      throw refusal(path, `the table ${into.name} has a column "${name}" already. Give this property another name.`);
    }
    if (inner.kind === 'value') {
      into.fields.push({ name, description, value: inner.value, isList: shape.kind === 'list' });
    } else if (inner.kind === 'list' || into !== main) {
      throw refusal(path, 'an array inside an array cannot be stored in a table. Move it to the top of the schema.');
    } else {
      const child = { name: `${table}_${name.toLowerCase()}`, key: name, description, fields: [] };
      items.push(child);
      add(inner, path, path.length, child);
    }
  }
  add(root, [], 0, main);
  return { ...options, main, items };
}

export const isTime = ({ value, isList }: Field): boolean =>
  !isList && (value.format === 'date' || value.format === 'date-time');

function typeOf(field: Field): ColumnType {
  const { type } = field.value;
  if (field.isList) return type === 'number' || type === 'integer' ? 'array<double>' : 'array<string>';
  if (isTime(field)) return 'timestamp';
  return type === 'number' ? 'double' : type === 'integer' ? 'long' : type;
}

export function columnsOf(table: FieldTable): Column[] {
  const own = table.fields.map((field): Column => ({ name: field.name, type: typeOf(field), nullable: true }));
  return 'key' in table ? [{ name: ITEM_NUMBER, type: 'integer', nullable: false }, ...own] : own;
}
