import { PDF_SOURCE, type Lake, type Replacement } from '@pagelake/lake';
import type { Tombstone } from './tombstones.ts';

/** Removes the files' rows from every table that is keyed by file. Rows of a pass after the tombstone stay. */
export async function removeRows(
  lake: Lake,
  files: readonly Pick<Tombstone, 'file_id' | 'generation'>[],
): Promise<void> {
  const tables = (await lake.tables()).filter(({ key }) => key === 'file_id');
  // pdf_source goes last: while a file is in it, a command that was cut off finds the file again.
  for (const { name, columns } of tables.toSorted((a, b) => isSource(a.name) - isSource(b.name))) {
    const versioned = columns.some((column) => column.name === 'updated_at');
    const removals = files.map(({ file_id, generation }): Replacement => ({
      key: file_id,
      version: versioned ? [generation, generation] : undefined,
      rows: [],
    }));
    await lake.replace(name, removals);
  }
}

const isSource = (table: string): number => Number(table === PDF_SOURCE.name);
