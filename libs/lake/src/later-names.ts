// Release 0.1.0 let processors take any name that pagelake did not use then. Where one took a name that pagelake has
// come to use since, the processor's column or table keeps it. List every new table and new column of a phase here.
import { PDF_FIELD_EVIDENCE } from './field-evidence.ts';
import type { Column, TableDefinition } from './lake.ts';
import { BUILT_IN_TABLES, PDF_CHUNKS, PDF_FIGURES, PDF_SECTIONS, PDF_TABLE_CELLS } from './tables.ts';

export const LATER_TABLES = [PDF_TABLE_CELLS, PDF_FIGURES, PDF_CHUNKS, PDF_FIELD_EVIDENCE];

/** Of `pdf_sections`. The columns of a group mean nothing apart, so they give way together. */
const LATER_COLUMNS = [['section_path'], ['last_page_number'], ['links', 'link_texts', 'link_starts']];

/** The tables as release 0.1.0 had them. No processor may take their names, or those of their columns. */
export const FIRST_TABLES: readonly TableDefinition[] = BUILT_IN_TABLES.filter(
  (table) => !LATER_TABLES.includes(table),
).map((table) => (table === PDF_SECTIONS ? withoutColumns(table, LATER_COLUMNS.flat()) : table));

export function withoutColumns(table: TableDefinition, names: readonly string[]): TableDefinition {
  return { ...table, columns: table.columns.filter(({ name }) => !names.includes(name)) };
}

/** Whether the stored table of that name has pagelake's columns (the required or the named ones), not a processor's. */
export function hasOwn(
  stored: readonly TableDefinition[],
  table: TableDefinition,
  names: readonly string[] = table.columns.filter(({ nullable }) => !nullable).map(({ name }) => name),
): boolean {
  const found = stored.find(({ name }) => name === table.name);
  const typeIn = (columns: readonly Column[], wanted: string): string | undefined =>
    columns.find(({ name }) => name === wanted)?.type;
  return !!found && names.every((name) => typeIn(found.columns, name) === typeIn(table.columns, name));
}

/** Delta does not tell names apart by letter case. */
const groupsIn = (columns: readonly Column[]): string[][] =>
  LATER_COLUMNS.filter((group) => columns.some(({ name }) => group.includes(name.toLowerCase())));

/** The columns of `pdf_sections` that pagelake leaves to processors which declare these. */
export const takenBy = (declared: readonly Column[]): string[] => groupsIn(declared).flat();

/** The columns of `pdf_sections` that a processor has taken in this lake. */
export function takenIn(stored: readonly TableDefinition[]): string[] {
  const columns = stored.find(({ name }) => name === PDF_SECTIONS.name)?.columns ?? [];
  return groupsIn(columns).flatMap((group) => (hasOwn(stored, PDF_SECTIONS, group) ? [] : group));
}

/** For code that reads pagelake's own data: the stored tables, without what processors keep under pagelake's names. */
export function withoutTaken(stored: readonly TableDefinition[]): TableDefinition[] {
  return stored
    .filter(({ name }) => LATER_TABLES.every((later) => later.name !== name || hasOwn(stored, later)))
    .map((table) => (table.name === PDF_SECTIONS.name ? withoutColumns(table, takenIn(stored)) : table));
}
