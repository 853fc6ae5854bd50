import { settingsFrom } from '@pagelake/config';
import { openDeltaLake } from '@pagelake/lake/delta-lake';

/** A table's rows, read in this process, which is much quicker than starting `pagelake query`. */
export async function rowsIn(out: string, table: string) {
  const lake = await openDeltaLake(settingsFrom({ out }));
  return Array.fromAsync(lake.read(table)).finally(() => lake.close());
}
