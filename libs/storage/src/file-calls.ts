import * as fs from 'node:fs';
import { mkdir, rename, stat, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';
import { codeOf } from '@pagelake/errors';

/** The calls that a store makes for every object. Those that always wait for the disk, such as syncs, are not among them. */
export interface FileCalls {
  /** Undefined or an `ENOENT` error when nothing is there. */
  stat(path: string): Promise<fs.Stats | undefined>;
  makeFolder(path: string): unknown;
  open(path: string, flags: string): number | Promise<number>;
  write(descriptor: number, bytes: Uint8Array): void | Promise<void>;
  close(descriptor: number): void | Promise<void>;
  rename(from: string, to: string): void | Promise<void>;
  /** Whether asking for a file's existence is cheaper than failing to open it. */
  readonly looksFirst: boolean;
}

/** Linux's numbers for ext2 to ext4, XFS, Btrfs, ZFS, tmpfs and overlayfs. */
const LOCAL_FILE_SYSTEMS = new Set([0xef53, 0x58465342, 0x9123683e, 0x2fc12fc1, 0x01021994, 0x794c7630]);
/** Copying more than this into the kernel's cache takes longer than handing the work to another thread. */
const SMALL_WRITE_BYTES = 256 << 10;
/** A long listing would otherwise keep timers and heartbeats waiting. */
const LOOKS_PER_TURN = 64;

/** Through Node's thread pool, so that a slow or hanging mount holds up nothing else. */
export const POOLED: FileCalls = {
  stat: (path) => stat(path),
  makeFolder: (path) => mkdir(path, { recursive: true }),
  open: promisify(fs.open),
  write: promisify(fs.writeFile),
  close: promisify(fs.close),
  rename,
  looksFirst: false,
};

let looks = 0;

/** On a local disk the kernel answers these from memory, in a fraction of the time of a trip to the thread pool. */
export const DIRECT: FileCalls = {
  async stat(path) {
    if (++looks % LOOKS_PER_TURN === 0) await nextTurn();
    return fs.statSync(path, { throwIfNoEntry: false });
  },
  makeFolder: (path) => fs.mkdirSync(path, { recursive: true }),
  open: fs.openSync,
  write: (descriptor, bytes) => (bytes.length > SMALL_WRITE_BYTES ? POOLED.write : fs.writeFileSync)(descriptor, bytes),
  close: fs.closeSync,
  rename: fs.renameSync,
  looksFirst: true,
};

/** The calls that suit the file system of a path, which need not exist yet. */
export async function fileCallsFor(path: string): Promise<FileCalls> {
  if (process.platform !== 'linux') return POOLED;
  try {
    return LOCAL_FILE_SYSTEMS.has((await statfs(path)).type) ? DIRECT : POOLED;
  } catch (error) {
    return codeOf(error) === 'ENOENT' && dirname(path) !== path ? fileCallsFor(dirname(path)) : POOLED;
  }
}
