import { randomUUID } from 'node:crypto';
import { fdatasync, fsync } from 'node:fs';
import { link, open, readdir, readFile, rm } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { promisify } from 'node:util';
import { codeOf, diskFull, messageOf, PagelakeError } from '@pagelake/errors';
import { fileCallsFor, type FileCalls } from './file-calls.ts';
import type { ByteRange, Store, StoredObject } from './store.ts';

/** Half-written files carry this prefix until they are renamed, and listings pass over them. */
export const DRAFT_PREFIX = '.draft-';

const syncData = promisify(fdatasync);
const syncAll = promisify(fsync);

export class FolderStore implements Store {
  readonly #root: string;
  /** How every path below the root begins. */
  readonly #inside: string;
  #chosenCalls: Promise<FileCalls> | undefined;

  /** Without `calls`, they are chosen by the kind of file system. */
  constructor(root: string, calls?: FileCalls) {
    this.#root = resolve(root);
    this.#inside = join(this.#root, sep);
    this.#chosenCalls = calls && Promise.resolve(calls);
  }

  uri(key: string): string {
    return this.localPath(key);
  }

  localPath(key: string): string {
    const path = resolve(this.#root, key);
    if (path !== this.#root && !path.startsWith(this.#inside)) {
      throw new PagelakeError('input', 'outside_store', `${key} lies outside ${this.#root}.`);
    }
    return path;
  }

  get(key: string, range?: ByteRange): Promise<Buffer | null> {
    const path = this.localPath(key);
    return this.#unlessMissing(
      this.#calls.then(async (calls) => {
        if (calls.looksFirst && !(await calls.stat(path))) return null;
        return range ? readRange(path, range) : readFile(path);
      }),
    );
  }

  async stat(key: string): Promise<StoredObject | null> {
    const path = this.localPath(key);
    const found = await this.#unlessMissing((await this.#calls).stat(path));
    return found?.isFile() ? { key, size: found.size, modifiedAt: Math.floor(found.mtimeMs) } : null;
  }

  async put(key: string, bytes: Uint8Array): Promise<void> {
    await this.#write(key, bytes, (await this.#calls).rename);
  }

  putIfAbsent(key: string, bytes: Uint8Array): Promise<boolean> {
    // Unlike rename, link refuses a name that exists.
    return this.#write(key, bytes, async (draft, path) => {
      await link(draft, path);
      await rm(draft);
    });
  }

  async *list(folder: string, startAfter = ''): AsyncIterable<StoredObject> {
    const entries = (await this.#unlessMissing(readdir(this.localPath(folder), { withFileTypes: true }))) ?? [];
    const keys = entries
      .filter((entry) => !entry.name.startsWith(DRAFT_PREFIX))
      .map((entry) => folder + entry.name + (entry.isDirectory() ? '/' : ''));
    for (const key of keys.sort()) {
      if (key.endsWith('/')) yield* this.list(key, startAfter);
      else if (key > startAfter) {
        const found = await this.stat(key);
        if (found) yield found;
      }
    }
  }

  async folders(folder: string): Promise<string[]> {
    const entries = (await this.#unlessMissing(readdir(this.localPath(folder), { withFileTypes: true }))) ?? [];
    return entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
  }

  async delete(key: string): Promise<void> {
    await this.#unlessMissing(rm(this.localPath(key)));
  }

  get #calls(): Promise<FileCalls> {
    return (this.#chosenCalls ??= fileCallsFor(this.#root));
  }

  async #write(key: string, bytes: Uint8Array, place: FileCalls['rename']): Promise<boolean> {
    const path = this.localPath(key);
    const draft = join(dirname(path), DRAFT_PREFIX + randomUUID());
    const calls = await this.#calls;
    try {
      await calls.makeFolder(dirname(path));
      await withOpen(calls, draft, 'wx', async (file) => {
        await calls.write(file, bytes);
        await syncData(file);
      });
      await place(draft, path);
      // A new name survives a power cut only once its folder is synced. Windows cannot sync a folder.
      if (process.platform !== 'win32') await withOpen(calls, dirname(path), 'r', syncAll);
      return true;
    } catch (error) {
      await rm(draft, { force: true }).catch(() => undefined);
      if (codeOf(error) === 'EEXIST' && (await this.stat(key))) return false;
      throw this.#classify(error);
    }
  }

  async #unlessMissing<T>(work: Promise<T>): Promise<T | null> {
    try {
      return await work;
    } catch (error) {
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return null;
      throw this.#classify(error);
    }
  }

  #classify(cause: unknown): PagelakeError {
    const code = codeOf(cause) ?? '';
    if (code === 'ENOSPC' || code === 'EDQUOT') return diskFull(this.#root, cause);
    const kind = ['EIO', 'ESTALE', 'ETIMEDOUT', 'EMFILE', 'ENFILE', 'ENOENT'].includes(code) ? 'outage' : 'halt';
    return new PagelakeError(kind, 'store_failed', `Cannot use ${this.#root}: ${messageOf(cause)}`, { cause });
  }
}

async function readRange(path: string, { start, end }: ByteRange): Promise<Buffer> {
  await using file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(end - start), 0, end - start, start);
  return buffer.subarray(0, bytesRead);
}

async function withOpen(
  calls: FileCalls,
  path: string,
  flags: string,
  work: (descriptor: number) => Promise<void>,
): Promise<void> {
  const descriptor = await calls.open(path, flags);
  try {
    await work(descriptor);
  } finally {
    await calls.close(descriptor);
  }
}
