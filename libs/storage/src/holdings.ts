// How a store tells whose an object is, so that `pagelake forget` can find all that belongs to a document.
import { sha256 } from './blobs.ts';
import type { Store } from './store.ts';

export const HOLDINGS = 'holdings/v1';
const FILE_ID = /^[0-9a-f]{64}$/;

/**
 * The folder for what belongs to one file alone. `kind` has two parts, such as `v1/pages`. In the state store, the
 * blob store and the cache, `forget` empties every folder of this shape.
 */
export function fileFolder(kind: string, fileId: string): string {
  return `${kind}/${fileId.slice(0, 2)}/${fileId}/`;
}

/**
 * Records that a file uses objects which other files may share, as those named by their content. Call it before
 * writing them, and also when they are found there already. `forget` removes an object with its last holder.
 */
export async function hold(store: Store, fileId: string, keys: readonly string[]): Promise<void> {
  if (keys.length === 0) return;
  if (!(await isHeld(store, fileId, keys))) await store.put(recordOf(fileId, keys), Buffer.from(listOf(keys)));
}

/** Whether `hold` was called with just these keys, and the file has not been forgotten since. */
export async function isHeld(store: Store, fileId: string, keys: readonly string[]): Promise<boolean> {
  return (await store.stat(recordOf(fileId, keys))) !== null;
}

const listOf = (keys: readonly string[]): string => keys.toSorted().join('\n');

const recordOf = (fileId: string, keys: readonly string[]): string =>
  fileFolder(HOLDINGS, fileId) + sha256(listOf(keys));

export interface Holding {
  /** Where the record itself is. */
  key: string;
  fileId: string;
  keys: string[];
}

/** What one file holds in a store, or what all files do. */
export async function* holdingsIn(store: Store, fileId?: string): AsyncIterable<Holding> {
  for await (const { key } of store.list(fileId ? fileFolder(HOLDINGS, fileId) : `${HOLDINGS}/`)) {
    const holder = key.split('/').at(-2) ?? '';
    const list = await store.get(key);
    if (list && FILE_ID.test(holder)) yield { key, fileId: holder, keys: String(list).split('\n') };
  }
}
