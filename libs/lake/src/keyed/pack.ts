import type { Add, Row } from '@pagelake/delta';
import { KEYS_TAG, packFingerprints } from './fingerprints.ts';
import type { Target } from './target.ts';
import { FULL_FILE, KEY_WEIGHT, WEIGHT_TAG, weightOfRow } from './weight.ts';

type Batches = AsyncIterable<Iterable<Row>> | Iterable<Iterable<Row>>;

/** Writes the rows, in order, as files of bounded weight that are tagged with their keys. */
export async function pack({ staged, snapshot, index }: Target, batches: Batches): Promise<Add[]> {
  const files: Add[] = [];
  for await (const { rows, keys, weight } of fileLoads(index.key, batches)) {
    const tags = { [KEYS_TAG]: packFingerprints(keys).toString('base64'), [WEIGHT_TAG]: String(weight) };
    files.push({ ...(await staged.write(snapshot.columns, rows, index.key)), tags });
  }
  return files;
}

/** The rows, one file's worth at a time. */
export async function* fileLoads(
  key: string,
  batches: Batches,
): AsyncGenerator<{ rows: Row[]; keys: Set<string>; weight: number }> {
  let [rows, keys, weight] = [[] as Row[], new Set<string>(), 0];
  for await (const batch of batches) {
    for (const row of batch) {
      const rowKey = String(row[key]);
      weight += weightOfRow(row) + (keys.has(rowKey) ? 0 : KEY_WEIGHT);
      keys.add(rowKey);
      rows.push(row);
      if (weight < FULL_FILE) continue;
      yield { rows, keys, weight };
      [rows, keys, weight] = [[], new Set(), 0];
    }
  }
  if (rows.length > 0) yield { rows, keys, weight };
}
