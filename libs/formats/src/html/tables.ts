import type { Block } from '@pagelake/document';
import { flattened, recast, tableOf } from '../blocks.ts';
import type { ReadingOptions } from '../model.ts';
import { descendants, elements, integer, type Element } from '../tree.ts';
import { headingLevelOf, isUnread } from './roles.ts';

const GROUPS = ['thead', 'tbody', 'tfoot'];

const shown = (parent: Element, ...names: string[]): Element[] =>
  elements(parent).filter((element) => names.includes(element.name) && !isUnread(element));

const rankOf = ({ name }: Element): number => GROUPS.indexOf(name);

/** Undefined for a table that only arranges the page, as in most e-mail. `read` gives the blocks of a cell. */
export function dataTable(
  table: Element,
  read: (cell: Element) => Block[],
  options: ReadingOptions,
): Block[] | undefined {
  const rows = shown(table, ...GROUPS)
    .sort((a, b) => rankOf(a) - rankOf(b))
    .flatMap((group) =>
      shown(group, 'tr').map((row, at, all) => ({ group, left: all.length - at, cells: shown(row, 'td', 'th') })),
    );
  if (
    arrangesPage(
      table,
      rows.map(({ cells }) => cells),
    )
  )
    return undefined;
  const grid = rows.map(({ group, left, cells }) =>
    cells.map((cell) => ({
      ...flattened(read(cell)),
      header: cell.name === 'th' || group.name === 'thead',
      columnSpan: integer(cell.attributes.colspan),
      // A span of 0 means the rest of the group, and none goes past it.
      rowSpan: Math.min((integer(cell.attributes.rowspan) ?? 1) || left, left),
    })),
  );
  return [...recast('caption', shown(table, 'caption').flatMap(read)), ...tableOf(grid, options)];
}

function arrangesPage(table: Element, rows: Element[][]): boolean {
  if (table.attributes.role === 'presentation' || table.attributes.role === 'none') return true;
  if (rows.flat().some(({ name }) => name === 'th')) return false;
  if (rows.length < 2 || rows.every((cells) => cells.length < 2)) return true;
  return descendants(table, (element) => element.name === 'table' || !!headingLevelOf(element)).length > 0;
}
