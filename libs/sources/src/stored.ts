import { basename } from 'node:path/posix';
import type { Settings } from '@pagelake/config';
import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import { openStore, type Store, type StoredObject } from '@pagelake/storage';
import { vanished, type WalkOptions } from './local.ts';
import { PassedOver } from './passed-over.ts';
import type { FoundFile, Source } from './source.ts';
import { planGlob } from './wanted.ts';

/** An object, a prefix or a glob on S3 or in a volume that is not mounted. */
export async function storeSource(
  location: string,
  settings: Settings,
  { wanted, excluded }: Pick<WalkOptions, 'wanted' | 'excluded'>,
): Promise<Source> {
  const plan = (/[*?]/.test(location) ? planGlob(location, wanted) : undefined) ?? {
    folder: location,
    wanted,
    matched: () => true,
  };
  const store = await openStore(plan.folder, settings);
  const closed = excluded.map((folder) => `${folder}/`).filter((folder) => !`${plan.folder}/`.startsWith(folder));
  const top = `${store.uri('').replace(/\/$/, '')}/`;
  const isInside = (path: string): boolean => path.startsWith(top) && !closed.some((folder) => path.startsWith(folder));
  const covers = (path: string): boolean => isInside(path) && plan.wanted(path.slice(top.length));
  let passed = new PassedOver();
  return {
    covers,
    passedOver: () => passed.counts,
    async *scan() {
      passed = new PassedOver();
      // A location that names one object has it under the empty key.
      let refusal: unknown;
      const single = await store.stat('').catch((error: unknown) => {
        if (codeOf(error) !== 's3_refused') throw error;
        refusal = error;
      });
      if (single) return yield describe(store, single);
      for await (const object of store.list('')) {
        refusal = undefined;
        const path = store.uri(object.key);
        if (covers(path)) yield describe(store, object);
        else if (isInside(path) && !path.endsWith('/') && plan.matched(path.slice(top.length))) passed.add(path);
      }
      // It is no prefix, and the credentials may list, so it is one object that is denied.
      if (refusal) yield describe(store, { key: '', size: 0, modifiedAt: 0 });
    },
  };
}

function describe(store: Store, { key, size, modifiedAt }: StoredObject): FoundFile {
  const path = store.uri(key);
  const read = async (): Promise<Buffer> =>
    (await store.get(key).catch((error: unknown) => blame(store, error))) ?? Promise.reject(vanished(path));
  return { path, name: basename(path), relativePath: key || basename(path), size, modifiedAt, read };
}

/** A refusal is the object's own, as under another KMS key, if the same credentials can still list. */
async function blame(store: Store, cause: unknown): Promise<never> {
  if (codeOf(cause) !== 's3_refused') throw cause;
  await store.list('')[Symbol.asyncIterator]().next();
  throw new PagelakeError('input', 'object_denied', messageOf(cause), { cause });
}
