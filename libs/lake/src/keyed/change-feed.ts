import { readDataFile, type Cdc, type Row } from '@pagelake/delta';
import type { Difference } from './difference.ts';
import { rowsHeld, type Holding } from './key-index.ts';
import { fileLoads } from './pack.ts';
import type { Target } from './target.ts';

/** What becomes of a key that has rows in the table. */
export interface Change {
  rows: Iterable<Row>;
  /** Missing where no row can have stayed the same. */
  difference?: Difference;
}

/** Writes the rows that leave and enter the table, and none that is only copied to another file. */
export async function writeChangeData(
  target: Target,
  holdings: readonly Holding[],
  changes: ReadonlyMap<string, Change>,
): Promise<Cdc[]> {
  const { store, snapshot, staged } = target;
  const { key } = target.index;
  const storedRows = new Map<string, number>();
  for (const [id, { rows }] of holdings.flatMap(({ held }) => [...held])) {
    storedRows.set(id, (storedRows.get(id) ?? 0) + rows.size);
  }
  // Where one row follows another, as in pdf_source, the key tells which row was updated.
  const updated = new Set(changes.keys().filter((id) => storedRows.get(id) === 1 && hasOneRow(changes.get(id)!)));

  function marker(type: string, ofUpdate: string): (row: Row) => Row[] {
    const filters = new Map(changes.entries().map(([id, { difference }]) => [id, difference?.changed()]));
    return (row) => {
      const id = String(row[key]);
      return filters.get(id)?.(row) === false ? [] : [{ ...row, _change_type: updated.has(id) ? ofUpdate : type }];
    };
  }
  async function* changed(): AsyncGenerator<Iterable<Row>> {
    const [leaving, entering] = [marker('delete', 'update_preimage'), marker('insert', 'update_postimage')];
    for (const holding of holdings) {
      const replaced = rowsHeld(holding, (id) => changes.has(id));
      for await (const rows of readDataFile(store, holding.file, snapshot.columns, replaced))
        yield rows.flatMap(leaving);
    }
    for (const { rows } of changes.values()) yield Iterator.from(rows).flatMap(entering);
  }

  const files: Cdc[] = [];
  for await (const { rows } of fileLoads(key, changed())) files.push(await staged.writeChanges(snapshot.columns, rows));
  return files;
}

function hasOneRow({ rows }: Change): boolean {
  return Iterator.from(rows).take(2).toArray().length === 1;
}
