import type { Stats } from 'node:fs';
import { opendir, readFile, realpath, stat } from 'node:fs/promises';
import { basename, join, relative, sep } from 'node:path';
import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import { DigestMap, sha256 } from '@pagelake/storage';
import { PassedOver } from './passed-over.ts';
import { onDisk, spelled } from './raw-names.ts';
import type { FoundFile, Source, Wanted } from './source.ts';

const FILES_AT_ONCE = 64;
const ENTRIES_AT_ONCE = 1024;

export interface WalkOptions {
  /** Relative paths start here. */
  base: string;
  wanted: Wanted;
  /** The files that the input's glob matches. Only these can count as passed over. */
  matched?: Wanted;
  /** Folders never to enter. */
  excluded: readonly string[];
  /** With `folder_unreadable`, the listing is incomplete. */
  warn(message: string, code?: 'folder_unreadable'): void;
}

/** The file at this absolute path, or undefined when there is none. */
export async function localFile(path: string, relativePath: string): Promise<FoundFile | undefined> {
  const stats = await statOf(path);
  return stats?.isFile() ? describe(path, relativePath, stats) : undefined;
}

const statOf = async (path: string): Promise<Stats | undefined> => stat(await onDisk(path)).catch(() => undefined);

export function fileSource(path: string, base: string): Source {
  return {
    async *scan() {
      const file = await localFile(path, below(base, path));
      if (file) yield file;
    },
  };
}

export function folderSource(root: string, options: WalkOptions): Source {
  const covers = (path: string): boolean => path.startsWith(join(root, sep)) && options.wanted(below(root, path));
  let passed = new PassedOver();
  return { scan: () => walk(root, options, (passed = new PassedOver())), covers, passedOver: () => passed.counts };
}

async function* walk(root: string, options: WalkOptions, passed: PassedOver): AsyncIterable<FoundFile> {
  const { base, wanted, matched, excluded, warn } = options;
  const closed = await Promise.all(excluded.map((folder) => realpath(folder).catch(() => folder)));
  const entered = new DigestMap();
  const folders = [root];
  // Links wait for the real folders, so that a file that can be reached both ways keeps its own path.
  const links: string[] = [];

  while (folders.length + links.length > 0) {
    const folder = folders.pop() ?? links.shift()!;
    let names;
    try {
      const place = await onDisk(folder);
      const real = spelled(await realpath(place, 'buffer'));
      const isClosed = closed.some((path) => real === path || real.startsWith(path + sep));
      if (entered.has(sha256(real)) || (isClosed && folder !== root)) continue;
      entered.set(sha256(real));
      names = await namesIn(folder, place);
    } catch (error) {
      warn(`Skipped the folder ${folder}: ${messageOf(error)}`, 'folder_unreadable');
      continue;
    }

    for (const name of names.folders.reverse()) folders.push(join(folder, name));
    for (const name of names.linkedFolders) links.push(join(folder, name));
    const files = names.others.filter((name) => {
      const path = join(folder, name);
      if (wanted(below(root, path))) return true;
      if (matched?.(below(root, path)) ?? true) passed.add(path);
      return false;
    });

    for (let start = 0; start < files.length; start += FILES_AT_ONCE) {
      const paths = files.slice(start, start + FILES_AT_ONCE).map((name) => join(folder, name));
      const found = await Promise.all(paths.map((path) => localFile(path, below(base, path))));
      for (const [index, file] of found.entries()) {
        if (file) yield file;
        else warn(`Skipped ${paths[index]}: it is a broken link or not a regular file.`);
      }
    }
  }
}

/** Each list is sorted. Only the names are held, since one folder may have millions of entries. */
async function namesIn(
  folder: string,
  place: string | Buffer,
): Promise<Record<'folders' | 'linkedFolders' | 'others', string[]>> {
  const names = { folders: [] as string[], linkedFolders: [] as string[], others: [] as string[] };
  // Node takes this encoding here too, although its types do not say so.
  for await (const entry of await opendir(place, {
    encoding: 'buffer' as BufferEncoding,
    bufferSize: ENTRIES_AT_ONCE,
  })) {
    const name = spelled(entry.name as unknown as Buffer);
    if (entry.isDirectory()) names.folders.push(name);
    else if (entry.isSymbolicLink() && (await statOf(join(folder, name)))?.isDirectory())
      names.linkedFolders.push(name);
    else names.others.push(name);
  }
  for (const list of Object.values(names)) list.sort();
  return names;
}

const below = (base: string, path: string): string => relative(base, path).replaceAll(sep, '/');

function describe(path: string, relativePath: string, stats: Stats): FoundFile {
  return {
    path,
    name: basename(path),
    relativePath,
    size: stats.size,
    modifiedAt: Math.floor(stats.mtimeMs),
    changedAt: Math.floor(stats.ctimeMs),
    read: async () =>
      readFile(await onDisk(path)).catch((cause: unknown) => {
        if (codeOf(cause) === 'ENOENT') throw vanished(path);
        if (codeOf(cause) === 'EMFILE' || codeOf(cause) === 'ENFILE') {
          throw new PagelakeError('outage', 'no_file_handles', 'Too many files are open.', { cause });
        }
        const why = codeOf(cause) === 'EACCES' ? 'permission denied' : messageOf(cause);
        throw new PagelakeError('input', 'unreadable', `The file cannot be read: ${why}.`, { cause });
      }),
  };
}

export function vanished(path: string): PagelakeError {
  return new PagelakeError('input', 'vanished', `${path} is no longer there.`);
}
