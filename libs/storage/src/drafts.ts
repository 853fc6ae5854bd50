import { readdir } from 'node:fs/promises';
import { DRAFT_PREFIX } from './folder-store.ts';
import type { Store, StoredObject } from './store.ts';

/** No write takes this long. */
const ABANDONED_AFTER_MS = 3_600_000;

/** What killed writers left half-written directly in these folders. Listings hide it. */
export async function abandonedDrafts(store: Store, folders: readonly string[]): Promise<StoredObject[]> {
  const found: StoredObject[] = [];
  for (const folder of folders) {
    for (const name of store.localPath ? await readdir(store.localPath(folder)) : []) {
      const draft = name.startsWith(DRAFT_PREFIX) && (await store.stat(folder + name));
      if (draft && draft.modifiedAt < Date.now() - ABANDONED_AFTER_MS) found.push(draft);
    }
  }
  return found;
}
