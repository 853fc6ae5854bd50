import { gunzipSync } from 'node:zlib';
import { DigestMap, hold, holdingsIn, sha256, type Store } from '@pagelake/storage';

/** Where the page cache keeps its entries, each of which names the file that paid for it. */
const PAGE_CACHE = 'v1/';
const PAGE_ENTRY = /^v1\/[0-9a-f]{2}\/[0-9a-f]{64}\.json\.gz$/;

export interface Released {
  removed: number;
  /** Objects that stay, because another file uses them too. */
  kept: number;
}

export interface Users {
  /** False for a file that has been removed, and whose holdings no longer count. */
  isLive(fileId: string): Promise<boolean>;
  /** Files that use an object without holding it. */
  of(key: string): Iterable<string>;
}

/** Removes the objects that these files hold (see `hold`) and no other file uses. */
export async function release(store: Store, fileIds: ReadonlySet<string>, users: Users): Promise<Released> {
  const unused = new Set<string>();
  for (const fileId of fileIds) {
    for await (const { keys } of holdingsIn(store, fileId)) for (const key of keys) unused.add(key);
  }
  const held = unused.size;
  if (held === 0) return { removed: 0, kept: 0 };
  for await (const { fileId, keys } of holdingsIn(store)) {
    const shared = fileIds.has(fileId) ? [] : keys.filter((key) => unused.has(key));
    if (shared.length > 0 && (await users.isLive(fileId))) for (const key of shared) unused.delete(key);
  }
  for (const key of unused) {
    for (const fileId of users.of(key)) {
      if (fileIds.has(fileId) || !(await users.isLive(fileId))) continue;
      // It takes the object over, so that the object can be found when this file is forgotten in its turn.
      await hold(store, fileId, [key]);
      unused.delete(key);
    }
  }

  let removed = 0;
  for (const key of unused) {
    if (!(await store.stat(key))) continue;
    await store.delete(key);
    removed++;
  }
  return { removed, kept: held - unused.size };
}

export interface PaidEntry {
  key: string;
  fileId: string;
  page: number;
}

/** The page cache's entries that these files paid for. Release 0.1.0 recorded no holdings, so its entries are found this way. */
export async function* entriesPaidBy(cache: Store, fileIds: ReadonlySet<string>): AsyncIterable<PaidEntry> {
  const held = new DigestMap();
  for await (const { keys } of holdingsIn(cache)) for (const key of keys) held.set(sha256(key));
  for await (const { key } of cache.list(PAGE_CACHE)) {
    // A held entry goes with its last holder, and need not be opened.
    if (held.has(sha256(key)) || !PAGE_ENTRY.test(key)) continue;
    const payer = payerOf(await cache.get(key));
    if (payer && fileIds.has(payer.file_id)) yield { key, fileId: payer.file_id, page: payer.page_number };
  }
}

function payerOf(entry: Buffer | null): { file_id: string; page_number: number } | undefined {
  try {
    return (JSON.parse(String(gunzipSync(entry ?? ''))) as { payer?: { file_id: string; page_number: number } }).payer;
  } catch {
    return undefined;
  }
}
