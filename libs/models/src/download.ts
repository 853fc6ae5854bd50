import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { copyFile, mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, kindOf, PagelakeError } from '@pagelake/errors';
import { checksumOf, type Checksum } from './checksum.ts';
import { askHub } from './hub.ts';
import type { ModelFile } from './location.ts';

/** Tries in a row that bring no new byte. */
const TRIES = 3;
const RETRY_MS = 500;
/** A connection that is silent for this long is given up. */
const STALL_MS = 30_000;

/** `total` is undefined when the server does not state it. */
export type OnProgress = (bytes: number, total: number | undefined) => void;

/**
 * Fetches a file to `path`, where it appears whole and checked or not at all. Each process writes a part file of its
 * own, so replicas can share a folder. An unfinished part is kept, and the next download goes on from it.
 */
export async function download(model: ModelFile, path: string, onProgress: OnProgress): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const part = await startPart(path);
  const inherited = await sizeOf(part);
  let [failures, furthest] = [0, inherited];
  for (;;) {
    const resumed = (await sizeOf(part)) > 0;
    try {
      await verify(part, await append(model, part, onProgress), model, resumed);
      await rename(part, path);
      break;
    } catch (error) {
      // Another process finished first, and cleared the parts away.
      if (existsSync(path)) break;
      const size = await sizeOf(part);
      failures = size > furthest ? 0 : failures + 1;
      furthest = Math.max(furthest, size);
      if (failures >= TRIES || kindOf(error) !== 'transient' || isDiskFault(error)) {
        if (size <= inherited) await rm(part, { force: true });
        throw error;
      }
      await sleep(RETRY_MS * failures);
    }
  }
  for (const left of await partsOf(path)) await rm(left, { force: true });
}

export const isDiskFault = (error: unknown): boolean =>
  ['ENOSPC', 'EACCES', 'EROFS', 'EPERM', 'ENOTDIR', 'EDQUOT'].includes(codeOf(error) ?? '');

/** A new part file, which starts as a copy of the longest other one: that one's writer may be killed, or still alive. */
async function startPart(path: string): Promise<string> {
  const mine = `${path}.${randomUUID().slice(0, 8)}.part`;
  const others = await Promise.all((await partsOf(path)).map(async (part) => ({ part, size: await sizeOf(part) })));
  const [longest] = others.sort((a, b) => b.size - a.size);
  if (!longest) return mine;
  await copyFile(longest.part, mine).catch((error: unknown) => codeOf(error) === 'ENOENT' || Promise.reject(error));
  return mine;
}

async function partsOf(path: string): Promise<string[]> {
  const names = await readdir(dirname(path));
  return names
    .filter((name) => name.startsWith(`${basename(path)}.`) && name.endsWith('.part'))
    .map((name) => join(dirname(path), name));
}

/** Adds the rest of the file to the part, and returns the checksum that the hub states. */
async function append(model: ModelFile, part: string, onProgress: OnProgress): Promise<Checksum | undefined> {
  const stall = new AbortController();
  const timer = setTimeout(() => stall.abort(new Error(`no data came for ${STALL_MS / 1000} s`)), STALL_MS);
  try {
    const offset = await sizeOf(part);
    const { response, checksum } = await askHub(model, offset, stall.signal);
    if (response.status === 416) return await response.body?.cancel().then(() => checksum);
    // A server that ignores the range sends the whole file.
    let bytes = response.status === 206 ? offset : 0;
    const length = Number(response.headers.get('content-length'));
    const total = length ? bytes + length : undefined;
    await using file = await open(part, bytes > 0 ? 'a' : 'w');
    for await (const chunk of response.body ?? []) {
      await file.appendFile(chunk);
      timer.refresh();
      onProgress((bytes += chunk.length), total);
    }
    await file.sync();
    return checksum;
  } finally {
    clearTimeout(timer);
  }
}

async function verify(part: string, stated: Checksum | undefined, model: ModelFile, resumed: boolean): Promise<void> {
  const wanted: Checksum | undefined = model.sha256 ? { kind: 'sha256', hex: model.sha256 } : stated;
  if (!wanted) return;
  const found = await checksumOf(part, wanted.kind);
  if (found === wanted.hex) return;
  await rm(part);
  // The fault may lie in the bytes that were there before, so a fresh start can mend it.
  const message = `its checksum is ${found}, but must be ${wanted.hex}`;
  throw new PagelakeError(resumed ? 'transient' : 'usage', 'model_checksum', message);
}

const sizeOf = async (path: string): Promise<number> => (await stat(path).catch(() => undefined))?.size ?? 0;
