import { rm } from 'node:fs/promises';
import { fileFolder, type Store } from '@pagelake/storage';

/** Empties each of the files' own folders in a store (see `fileFolder`), except those of the kind `but`. */
export async function removeOwnObjects(store: Store, fileIds: Iterable<string>, but?: string): Promise<void> {
  const kinds: string[] = [];
  for (const outer of await store.folders('')) {
    kinds.push(...(await store.folders(`${outer}/`)).map((inner) => `${outer}/${inner}`));
  }
  for (const fileId of fileIds) {
    for (const folder of kinds.filter((kind) => kind !== but).map((kind) => fileFolder(kind, fileId))) {
      for await (const { key } of store.list(folder)) await store.delete(key);
      // On a disk, a writer that was killed leaves a draft, which listings hide.
      if (store.localPath) await rm(store.localPath(folder), { recursive: true, force: true }).catch(unlessInUse);
    }
  }
}

/** A stage is writing there at this moment. The sweep of `maintain` takes what it leaves. */
function unlessInUse(error: NodeJS.ErrnoException): void {
  if (error.code !== 'ENOTEMPTY' && error.code !== 'ENOTDIR') throw error;
}
