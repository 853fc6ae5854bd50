import type { Add, Column, Row, StagedFiles } from '@pagelake/delta';
import { KEYS_TAG, packFingerprints } from './fingerprints.ts';
import { FULL_FILE, KEY_WEIGHT, WEIGHT_TAG, weightOfRow } from './weight.ts';

export interface Destination {
  staged: StagedFiles;
  columns: readonly Column[];
  key: string;
}

/** Writes the rows, in order, as files of bounded weight that are tagged with their keys. */
export async function pack(
  { staged, columns, key }: Destination,
  batches: AsyncIterable<Iterable<Row>> | Iterable<Iterable<Row>>,
): Promise<Add[]> {
  const files: Add[] = [];
  let [rows, keys, weight] = [[] as Row[], new Set<string>(), 0];
  const flush = async (): Promise<void> => {
    const tags = { [KEYS_TAG]: packFingerprints(keys).toString('base64'), [WEIGHT_TAG]: String(weight) };
    files.push({ ...(await staged.write(columns, rows)), tags });
    [rows, keys, weight] = [[], new Set(), 0];
  };
  for await (const batch of batches) {
    for (const row of batch) {
      const rowKey = String(row[key]);
      weight += weightOfRow(row) + (keys.has(rowKey) ? 0 : KEY_WEIGHT);
      keys.add(rowKey);
      rows.push(row);
      if (weight >= FULL_FILE) await flush();
    }
  }
  if (rows.length > 0) await flush();
  return files;
}
