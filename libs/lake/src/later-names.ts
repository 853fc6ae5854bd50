// Release 0.1.0 let processors take any name that pagelake did not use then. Where one took a name that pagelake has
// come to use since, the processor's column or table keeps it.
import type { Column, TableDefinition } from './lake.ts';

/** The tables of release 0.1.0. No processor may take these names. */
export const RESERVED_TABLES: readonly string[] = [
  'pdf_source',
  'pdf_profile',
  'pdf_ocr_results',
  'pdf_documents',
  'pdf_sections',
  'pdf_processing_state',
  'pdf_audit_log',
];

/** Whether the stored table of that name has pagelake's columns (all, or the named ones), and not a processor's. */
export function hasOwn(
  stored: readonly TableDefinition[],
  table: TableDefinition,
  names: readonly string[] = table.columns.map(({ name }) => name),
): boolean {
  const found = stored.find(({ name }) => name === table.name);
  const typeIn = (columns: readonly Column[], wanted: string): string | undefined =>
    columns.find(({ name }) => name === wanted)?.type;
  return !!found && names.every((name) => typeIn(found.columns, name) === typeIn(table.columns, name));
}
