import type { Add, Row } from '@pagelake/delta';

// Weight estimates the work of rewriting rows: about their bytes before compression.

/** A file of this weight is rewritten in a fraction of a second, which bounds what replacing one key costs. */
export const FULL_FILE = 16 << 20;

/** Holds a file to about 2,000 keys. Status rows are short but replaced often, and a key index should be small. */
export const KEY_WEIGHT = 8192;

export const WEIGHT_TAG = 'pagelake.weight';

const VALUE_WEIGHT = 8;

/** For another engine's files: text shrinks to about a quarter. */
const COMPRESSION_RATIO = 4;

export function weightOfFile(file: Add): number {
  return Number(file.tags?.[WEIGHT_TAG] ?? file.size * COMPRESSION_RATIO);
}

/** Too heavy to rewrite, or to hold in memory, for the sake of one key. Other engines' compaction makes such files. */
export function isOversized(file: Add): boolean {
  return weightOfFile(file) > 2 * FULL_FILE;
}

export function weightOfRow(row: Row): number {
  let weight = 0;
  for (const name in row) weight += weightOf(row[name]);
  return weight;
}

function weightOf(value: unknown): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return VALUE_WEIGHT + value.length;
  if (Array.isArray(value)) return value.reduce((sum: number, item) => sum + weightOf(item), VALUE_WEIGHT);
  return typeof value === 'object' && value !== null ? weightOfRow(value as Row) : VALUE_WEIGHT;
}
